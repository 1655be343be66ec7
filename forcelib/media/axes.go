package media

import (
	"fmt"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib"
)

// fillCube reads an array of three dimensions, as conditions or as a movie.
func (d *Data) fillCube(a array, o Options) error {
	shape := a.squeezed()
	axes := strings.Split(o.Axes, ",")
	if o.Axes == "" || o.Axes == "conditions" {
		axes = []string{"conditions", "time", "channels"}
		d.note("took it for conditions × time × channels; --axes says otherwise")
	}
	stride := []int{shape[1] * shape[2], shape[2], 1}
	if a.columnMajor {
		stride = []int{1, shape[0], shape[0] * shape[1]}
	}
	c, t, k := slices.Index(axes, "conditions"), slices.Index(axes, "time"), slices.Index(axes, "channels")
	if len(axes) != 3 || min(c, t, k) < 0 {
		return fmt.Errorf("--axes must name conditions, time and channels, not %q", o.Axes)
	}
	values, err := a.values()
	if err != nil {
		return err
	}
	for condition := range shape[c] {
		var ordered []float64
		for i := range shape[t] {
			for j := range shape[k] {
				ordered = append(ordered, values[condition*stride[c]+i*stride[t]+j*stride[k]])
			}
		}
		if err := d.atRate(o.Rate, shape[k], ordered); err != nil {
			return err
		}
		if err := d.Series.Validate(); err != nil {
			return err
		}
		d.Conditions = append(d.Conditions, d.Series)
	}
	d.Series = forcelib.Series{}
	return nil
}
