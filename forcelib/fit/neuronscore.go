package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

// A NeuronScore compares a model's PSTHs with recorded ones, after both are smoothed over 100 ms.
type NeuronScore struct {
	// Explained is the share of the variance beyond each neuron's mean rate that the model explains, over all
	// neurons, conditions and times. It is 1 for a copy, and 0 for a model that has only the means right.
	Explained float64
	// Correlation is the median over neurons of Pearson's r. A constant neuron of the model scores 0.
	Correlation float64
	// Constant counts the recorded neurons that never change their rate, and so have no correlation.
	Constant int
}

const scoreWindow = 100 * time.Millisecond

var errConstant = errors.New("no neuron's rate changes, so there is nothing to fit or to score")

// ScoreNeurons compares PSTHs: one for each condition, with a component for each neuron.
func ScoreNeurons(recorded, model []forcelib.Series) (NeuronScore, error) {
	err := sameShapes(model, recorded)
	if err != nil {
		return NeuronScore{}, fmt.Errorf("scoring neurons: %w", err)
	}
	c := compare(recorded, model)
	if len(c.correlations) == 0 {
		return NeuronScore{}, errConstant
	}
	sorted := slices.Sorted(slices.Values(c.correlations))
	return NeuronScore{
		Explained:   1 - c.missed/c.total,
		Correlation: (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2,
		Constant:    recorded[0].Dim - len(sorted),
	}, nil
}

func sameShapes(got, want []forcelib.Series) error {
	if len(got) != len(want) || len(want) == 0 {
		return fmt.Errorf("there are %d series, and should be %d and at least one", len(got), len(want))
	}
	for k, s := range got {
		w := want[k]
		err := errors.Join(s.Validate(), w.Validate())
		if err != nil {
			return fmt.Errorf("series %d: %w", k+1, err)
		}
		if s.Dim != w.Dim || s.Dim != want[0].Dim || s.Len() != w.Len() || s.Every != w.Every {
			return fmt.Errorf("series %d has %d samples of %d neurons, %v apart, and should have %d of %d, %v apart",
				k+1, s.Len(), s.Dim, s.Every, w.Len(), want[0].Dim, w.Every)
		}
	}
	return nil
}

// A comparison has sums of squares over all smoothed values, and the correlation of each neuron that varies.
type comparison struct {
	missed, total float64
	correlations  []float64
}

func compare(recorded, model []forcelib.Series) comparison {
	recorded, model = smoothAll(recorded, scoreWindow), smoothAll(model, scoreWindow)
	var c comparison
	for j := range recorded[0].Dim {
		x, y := column(j, recorded...), column(j, model...)
		meanX, meanY := mean(x), mean(y)
		var xx, xy, yy float64
		for i := range x {
			dx, dy := x[i]-meanX, y[i]-meanY
			xx, xy, yy = math.FMA(dx, dx, xx), math.FMA(dx, dy, xy), math.FMA(dy, dy, yy)
			c.missed = math.FMA(x[i]-y[i], x[i]-y[i], c.missed)
		}
		c.total += xx
		if varies(x) && varies(y) {
			c.correlations = append(c.correlations, xy/math.Sqrt(xx*yy))
		} else if varies(x) {
			c.correlations = append(c.correlations, 0)
		}
	}
	return c
}

func mean(values []float64) float64 {
	sum := 0.0
	for _, x := range values {
		sum += x
	}
	return sum / float64(len(values))
}

// varies reports whether smoothed rates differ by more than the rounding of the smoothing.
func varies(rates []float64) bool {
	highest := slices.Max(rates)
	return highest-slices.Min(rates) > 1e-9*math.Abs(highest)
}

// smoothAll takes the mean over a window around the middle of each bin. At the ends the window is cut short.
func smoothAll(all []forcelib.Series, window time.Duration) []forcelib.Series {
	smooth := slices.Clone(all)
	for k, s := range all {
		half, bins := max(0.5, float64(window)/float64(2*s.Every)), s.Len()
		smooth[k].Values = make([]float64, len(s.Values))
		sums := make([]float64, bins+1)
		for j := range s.Dim {
			for i := range bins {
				sums[i+1] = sums[i] + s.Row(i)[j]
			}
			area := func(upTo float64) float64 {
				i := min(int(upTo), bins-1)
				return math.FMA(upTo-float64(i), s.Row(i)[j], sums[i])
			}
			for i := range bins {
				from, to := max(0, float64(i)+0.5-half), min(float64(bins), float64(i)+0.5+half)
				smooth[k].Row(i)[j] = (area(to) - area(from)) / (to - from)
			}
		}
	}
	return smooth
}

// A split has each condition's PSTH for the training, and the one of its held-out trials, if there are any.
type split struct {
	training, heldOut []forcelib.Series
	counts            []int // of held-out trials
}

func canHoldOut(d media.Data) bool {
	return len(d.Trials) > 0 && !slices.ContainsFunc(d.Trials, func(t []forcelib.Series) bool { return len(t) < 2 })
}

// splitTrials holds out every fourth trial, from the second on.
func splitTrials(d media.Data) split {
	if !canHoldOut(d) {
		return split{training: conditionsOf(d)}
	}
	var s split
	for _, trials := range d.Trials {
		var training, heldOut []forcelib.Series
		for k, trial := range trials {
			if k%4 == 1 {
				heldOut = append(heldOut, trial)
			} else {
				training = append(training, trial)
			}
		}
		s.training = append(s.training, meanOfTrials(training))
		s.heldOut = append(s.heldOut, meanOfTrials(heldOut))
		s.counts = append(s.counts, len(heldOut))
	}
	return s
}

func meanOfTrials(trials []forcelib.Series) forcelib.Series {
	psth := trials[0]
	psth.Values = make([]float64, len(psth.Values))
	for _, trial := range trials {
		for k, x := range trial.Values {
			psth.Values[k] += x / float64(len(trials))
		}
	}
	return psth
}

// noise is the sum of squares by which the held-out PSTHs are expected to miss the true rates.
// It follows from the variance among all trials.
func (s split) noise(d media.Data) (sum float64) {
	for c, trials := range d.Trials {
		psth := []forcelib.Series{meanOfTrials(trials)}
		for k := range trials {
			sum += compare(psth, trials[k:k+1]).missed / float64((len(trials)-1)*s.counts[c])
		}
	}
	return sum
}

func (r *NeuronResult) scoreHeldOut(d media.Data, s split) {
	if s.heldOut == nil {
		return
	}
	score, err := ScoreNeurons(s.heldOut, r.Model)
	if err != nil {
		r.Remarks = append(r.Remarks, "the held-out trials give no score: "+err.Error())
		return
	}
	r.HeldOut = score
	r.Ceiling = 1 - s.noise(d)/compare(s.heldOut, r.Model).total
	for _, count := range s.counts {
		r.HeldOutTrials += count
	}
}
