package paper

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

// TrialDuration is how long a classifier has for a point: the first half with the point as input, the second at rest.
const TrialDuration = 500 * time.Millisecond

// Classifier is the experiment of Figures S10 to S12: 2,000 Izhikevich neurons see each
// point once, and learn to answer with a half sine of height 0.5, upwards if its class
// is true and otherwise downwards. Points may have any number of coordinates, and need a class each.
func Classifier(points [][]float64, classes []bool) forcelib.Experiment {
	const settle = 2 * TrialDuration
	heights := forcelib.Series{Start: settle, Every: TrialDuration, Dim: 1}
	for _, class := range classes {
		height := -0.5
		if class {
			height = 0.5
		}
		heights.Values = append(heights.Values, height)
	}
	e := forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 2000, G: 6e3, Q: 5e3, InputGain: 500, InputSphere: true},
		Input:   Present(settle, points).Input,
		Target:  signals.Product(signals.Flashes(heights, TrialDuration/2), signals.Sine(1/TrialDuration.Seconds())),
		RLS:     forcelib.RLS{InitialP: 30},
		Settle:  settle, Train: time.Duration(len(points)) * TrialDuration,
	}
	if len(classes) != len(points) {
		e.Target = invalid{e.Target, fmt.Errorf("there are %d points, but %d classes", len(points), len(classes))}
	}
	return e
}

// An invalid signal keeps an experiment from starting, and says why.
type invalid struct {
	forcelib.Signal
	reason error
}

func (s invalid) Validate() error { return s.reason }

// Classes applies a rule to each point.
func Classes(points [][]float64, rule func(point []float64) bool) []bool {
	classes := make([]bool, len(points))
	for k, p := range points {
		classes[k] = rule(p)
	}
	return classes
}

// Present is the phase in which a classifier, now at the time start, sees the points with learning off.
func Present(start time.Duration, points [][]float64) forcelib.Phase {
	inputs := forcelib.Series{Start: start, Every: TrialDuration, Values: slices.Concat(points...)}
	if len(points) > 0 {
		inputs.Dim = len(points[0])
	}
	var input forcelib.Signal = signals.Flashes(inputs, TrialDuration/2)
	if k := slices.IndexFunc(points, func(p []float64) bool { return len(p) != inputs.Dim }); k >= 0 {
		input = invalid{input, fmt.Errorf("point %d has %d coordinates, but the first has %d", k, len(points[k]), inputs.Dim)}
	}
	return forcelib.Phase{
		Duration: time.Duration(len(points)) * TrialDuration,
		Input:    input,
		Record:   forcelib.Record{Output: forcelib.Probe{Every: 2 * time.Millisecond}, Activity: forcelib.Probe{Every: TrialDuration}},
	}
}

// Repeat is [Present] for one point shown so many times. It also records the voltages of the first 100 neurons.
func Repeat(start time.Duration, point []float64, times int) forcelib.Phase {
	p := Present(start, slices.Repeat([][]float64{point}, max(times, 0)))
	p.Record.Voltage = forcelib.Probe{Neurons: forcelib.First(100), Every: 2 * time.Millisecond}
	return p
}

// VoltageAcrossTrials gives each neuron's mean and variance over the trials of a [Repeat] phase, from 100 ms
// before the point comes on. Voltages are first averaged over 80 ms. The first and last trials are left out.
func VoltageAcrossTrials(r *forcelib.Recording) (mean, variance forcelib.Series, err error) {
	const lead = 100 * time.Millisecond
	smooth, err := analysis.Smooth(r.Voltage, 80*time.Millisecond)
	if err != nil {
		return mean, variance, err
	}
	var starts []time.Duration
	for t := r.Start + TrialDuration; t+2*TrialDuration <= r.End; t += TrialDuration {
		starts = append(starts, t-lead)
	}
	trials, err := analysis.CutTrials(smooth, starts, TrialDuration)
	if err != nil {
		return mean, variance, err
	}
	mean, variance, err = analysis.AcrossTrials(trials)
	mean.Start, variance.Start = mean.Start-lead, variance.Start-lead
	return mean, variance, err
}

// TrialStarts lists when each point of a [Present] phase came on.
func TrialStarts(r *forcelib.Recording) (starts []time.Duration) {
	for t := r.Start; t+TrialDuration <= r.End; t += TrialDuration {
		starts = append(starts, t)
	}
	return starts
}

// Answers gives the mean output while each point of a [Present] phase was on. Its sign is the class.
func Answers(r *forcelib.Recording) ([]float64, error) {
	trials, err := analysis.CutTrials(r.Output, TrialStarts(r), TrialDuration/2)
	answers := make([]float64, len(trials))
	for k, trial := range trials {
		answers[k] = stat.Mean(trial.Values, nil)
	}
	return answers, err
}

// UnitSquare draws n points uniformly from [0, 1]².
func UnitSquare(n int, seed uint64) [][]float64 {
	rng := rand.New(rand.NewChaCha8([32]byte(binary.LittleEndian.AppendUint64(make([]byte, 24), seed))))
	points := make([][]float64, max(n, 0))
	for k := range points {
		points[k] = []float64{rng.Float64(), rng.Float64()}
	}
	return points
}
