package figure_test

import (
	"fmt"

	"example.org/spikeforce/forcelib/figure"
)

// Calls chain without checks; drawing reports the first mistake and the panel that it is in.
func Example() {
	sizes := []float64{500, 1000, 2000}
	errors := func(y ...float64) *figure.Figure {
		return figure.Plot("Neurons", "Error").Line(sizes, y, figure.Marked).LogX().LogY()
	}
	fig := figure.Row(errors(0.4, 0.2, 0.1).Letter("A"), errors(0.2, 0.1, 0).Letter("B")).Note("Made-up numbers")
	_, err := fig.PNG()
	fmt.Println(err)
	// Output: figure: panel 2 "B": Line: y[2] is 0, and a log axis needs positive values
}
