package figure

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
)

const (
	mostTraces    = 6  // components that an [Overview] gives panels of their own
	rasterNeurons = 50 // whose spikes it shows
)

// Overview sums up a test: the output over its target, and below them [SpikesAndError]. More than six
// components are drawn as images. The target has the output's times and components, or else is empty.
func Overview(target, output forcelib.Series, spikes []forcelib.Spike, names ...string) *Figure {
	if err := checkOverview(target, output); err != nil {
		return Column().fail("Overview: %v", err)
	}
	var top []*Figure
	switch {
	case output.Dim > mostTraces:
		top = images(target, output)
	case target.Len() > 0:
		top = append(top, Compare(target, output, names...))
	default:
		for k := range output.Dim {
			name := fmt.Sprint("Output ", k+1)
			if k < len(names) {
				name = names[k]
			}
			one := forcelib.Series{Start: output.Start, Every: output.Every, Dim: 1, Values: output.Column(k)}
			top = append(top, Timeline(name).Series(one).Height(2))
		}
	}
	return Column(append(top, SpikesAndError(target, output, spikes))...).Window(output.Start, output.Time(output.Len()))
}

func checkOverview(target, output forcelib.Series) error {
	if err := output.Validate(); err != nil {
		return fmt.Errorf("the output: %w", err)
	}
	if target.Len() > 0 && (target.Len() != output.Len() || target.Dim != output.Dim) {
		return fmt.Errorf("the target has %d samples of %d components, and the output %d of %d",
			target.Len(), target.Dim, output.Len(), output.Dim)
	}
	return nil
}

// images draws many components as colours, each in units of its own standard deviation.
func images(target, output forcelib.Series) (panels []*Figure) {
	reference := target
	if target.Len() == 0 {
		reference = output
	}
	means, sds := moments(reference)
	for k, s := range []forcelib.Series{target, output} {
		if s.Len() == 0 {
			continue
		}
		scaled := s
		scaled.Values = make([]float64, len(s.Values))
		for i, x := range s.Values {
			scaled.Values[i] = (x - means[i%s.Dim]) / cmp.Or(sds[i%s.Dim], 1)
		}
		label := []string{"Target channel", "Output channel"}[k]
		panels = append(panels, Image(scaled, label, 0.5, float64(s.Dim)+0.5).Height(2.8))
	}
	return []*Figure{Column(panels...).ColorRange(-3, 3).ColorBar("Standard deviations")}
}

// SpikesAndError draws the spikes of the first 50 neurons, and below them the error if there is a target.
// That is the root mean square over the components, in units of the target's standard deviation:
// each one's own for up to six components, and otherwise that of all together.
func SpikesAndError(target, output forcelib.Series, spikes []forcelib.Spike) *Figure {
	if err := checkOverview(target, output); err != nil {
		return Column().fail("SpikesAndError: %v", err)
	}
	from, to := output.Start, output.Time(output.Len())
	var shown []forcelib.Spike
	for _, spike := range spikes {
		if from <= spike.Time && spike.Time <= to && spike.Neuron < rasterNeurons {
			shown = append(shown, spike)
		}
	}
	raster := Timeline("Neuron").YRange(0, 1).YTicks([]float64{0}).Text((from+to).Seconds()/2, 0.5, "No spikes")
	if len(shown) > 0 {
		raster = Spikes(shown)
	}
	if target.Len() == 0 {
		return raster.Height(2.8).Window(from, to)
	}
	errors := Timeline("Error (SD)").Series(relativeError(target, output), Red).HLine(0, Grey)
	return Column(raster.Height(2.8), errors.Height(1.8)).Window(from, to)
}

func relativeError(target, output forcelib.Series) forcelib.Series {
	_, sds := moments(target)
	pooled := floats.Norm(sds, 2) / math.Sqrt(float64(len(sds)))
	errors := forcelib.Series{Start: output.Start, Every: output.Every, Dim: 1, Values: make([]float64, output.Len())}
	misses := make([]float64, output.Dim)
	for i := range errors.Values {
		floats.SubTo(misses, output.Row(i), target.Row(i))
		for k, sd := range sds {
			if len(sds) > mostTraces {
				sd = pooled
			}
			misses[k] /= cmp.Or(sd, pooled, 1)
		}
		errors.Values[i] = floats.Norm(misses, 2) / math.Sqrt(float64(len(misses)))
	}
	return errors
}

// moments gives each component's mean and standard deviation, which is exactly 0 for a constant.
func moments(s forcelib.Series) (means, sds []float64) {
	means, sds = make([]float64, s.Dim), make([]float64, s.Dim)
	for k := range s.Dim {
		column := s.Column(k)
		means[k], sds[k] = stat.PopMeanStdDev(column, nil)
		if floats.Min(column) == floats.Max(column) {
			sds[k] = 0
		}
	}
	return means, sds
}
