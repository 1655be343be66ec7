package nb

import (
	"fmt"
	"slices"
	"sync/atomic"
)

// Controls are the sliders and selectors of [Explore]. Each appears when it is first asked for, and is known by its label.
type Controls struct {
	panel   panel // nil without a browser
	all     []*control
	changed chan struct{}
}

// A panel shows controls to the user.
type panel interface {
	// add calls moved with the place of each option that is chosen.
	add(c *control, moved func(int))
	button(label string, pressed func())
	close()
}

type control struct {
	label   string
	options []string
	slider  bool
	place   atomic.Int64 // where the user has put it
	read    int          // the place that was last asked for
}

// Select is the option that the user has chosen from a list. At the start that is the first.
func (c *Controls) Select(label string, options ...string) string {
	if len(options) == 0 {
		fail(fmt.Errorf("the selector %q has no options", label))
	}
	return options[c.place(label, options, 0, false)]
}

// Slider is the value at which the user has put a slider. It stops at the given values, of which start must be one.
func (c *Controls) Slider(label string, start float64, values ...float64) float64 {
	first := slices.Index(values, start)
	if first < 0 {
		fail(fmt.Errorf("the slider %q starts at %v, which is not among its values %v", label, start, values))
	}
	options := make([]string, len(values))
	for k, x := range values {
		options[k] = format(x)
	}
	return values[c.place(label, options, first, true)]
}

// place reads a control, and adds it if it is new.
func (c *Controls) place(label string, options []string, start int, slider bool) int {
	k := slices.IndexFunc(c.all, func(known *control) bool { return known.label == label })
	if k < 0 {
		k = len(c.all)
		c.add(&control{label: label, options: options, slider: slider}, start)
	}
	known := c.all[k]
	if !slices.Equal(known.options, options) {
		fail(fmt.Errorf("the control %q had the options %v, and cannot change them to %v: give each list its own label", label, known.options, options))
	}
	known.read = int(known.place.Load())
	return known.read
}

func (c *Controls) add(added *control, start int) {
	added.place.Store(int64(start))
	if c.all = append(c.all, added); c.panel == nil {
		return
	}
	c.panel.add(added, func(place int) {
		if 0 <= place && place < len(added.options) && added.place.Swap(int64(place)) != int64(place) {
			select {
			case c.changed <- struct{}{}:
			default:
			}
		}
	})
}

// settings is what each control was last read as.
func (c *Controls) settings() Table {
	table := Table{nil, nil}
	for _, known := range c.all {
		table[0], table[1] = append(table[0], known.label), append(table[1], known.options[known.read])
	}
	return table
}
