package fit

import (
	"cmp"
	"fmt"
	"slices"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/figure"
)

// Figure draws the recorded and the model's activity side by side, four neurons from the best fitted to
// the worst quarter, and all neurons' correlations.
func (r *NeuronResult) Figure() *figure.Figure {
	if sameShapes(r.Model, r.Recorded) != nil {
		return figure.Timeline("Rate (Hz)")
	}
	recorded, model := endToEnd(smoothAll(r.Recorded, scoreWindow)), endToEnd(smoothAll(r.Model, scoreWindow))
	var varying []int
	for j := range recorded.Dim {
		if varies(recorded.Column(j)) {
			varying = append(varying, j)
		}
	}
	correlations := compare(r.Recorded, r.Model).correlations
	ranks := forcelib.First(len(varying))
	slices.SortStableFunc(ranks, func(a, b int) int { return cmp.Compare(correlations[b], correlations[a]) })

	var examples []*figure.Figure
	shown := min(4, len(ranks))
	for k := range shown {
		rank := ranks[k*len(ranks)/shown]
		j := varying[rank]
		examples = append(examples, figure.Timeline("Rate (Hz)").Height(3.5).
			Title(fmt.Sprintf("Neuron %d of %d, r = %.2f", j+1, recorded.Dim, correlations[rank])).
			Series(columns(recorded, j, 1), figure.Black).Series(columns(model, j, 1), figure.Red))
	}
	note := fmt.Sprintf("Black: recorded. Red: the model, in %d new trials with frozen weights. "+
		"Variance explained %.2f, median correlation %.2f.", r.Trials, r.Explained, r.Correlation)
	if len(r.Recorded) > 1 {
		note += fmt.Sprintf(" The %d conditions are set end to end.", len(r.Recorded))
	}
	return figure.Column(
		figure.Row(activity(recorded, recorded).Title("Recorded"), activity(model, recorded).Title("Model")),
		figure.Grid(2, examples...),
		figure.Plot("Correlation", "Neurons").Histogram(correlations, -1, 1.000001, 40).Height(3),
	).Note(note)
}

func endToEnd(conditions []forcelib.Series) forcelib.Series {
	all := conditions[0]
	all.Values = nil
	for _, s := range conditions {
		all.Values = append(all.Values, s.Values...)
	}
	return all
}

// activity draws rates as colours. Each neuron's scale, and their order, follow its peak in the reference.
// Of very many neurons it draws an even sample.
func activity(rates, reference forcelib.Series) *figure.Figure {
	peaks, moments := make([]float64, rates.Dim), make([]int, rates.Dim)
	for j := range peaks {
		values := reference.Column(j)
		moments[j] = slices.Index(values, slices.Max(values))
		peaks[j] = max(values[moments[j]], 1)
	}
	order := forcelib.First(rates.Dim)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(moments[a], moments[b]) })

	image := forcelib.Series{Start: rates.Start, Every: rates.Every, Dim: min(rates.Dim, 2000)}
	for i := range rates.Len() {
		for k := range image.Dim {
			j := order[k*rates.Dim/image.Dim]
			image.Values = append(image.Values, rates.Row(i)[j]/peaks[j])
		}
	}
	return figure.Image(image, "Neurons, by the time of their peak", 0, float64(rates.Dim)).
		ColorRange(0, 1).ColorBar("Rate over its peak").Height(6)
}
