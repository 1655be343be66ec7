package paper

import (
	"fmt"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// frame is the time between the samples by which a replay is scored.
const frame = 40 * time.Millisecond

// ClockMaps is the sweep of Figure S18 A and B: [Replay] with an HDTS of each frequency, in pulses a second.
// Table 1's neurons are run at each amplitude, in units of 10⁴ pA of Network.InputGain, and two other
// kinds at 0.4. Its axes are "neurons", "amplitude" and "hdts_hz", and it measures the paper's "movie_score".
func ClockMaps(movie forcelib.Signal, hz, amplitudes []float64) sweep.Sweep {
	grid := func(c float64, decay time.Duration, amplitudes ...float64) []sweep.Point {
		e, neuron, period := Replay(movie), forcelib.Izhikevich(), signals.Period(movie)
		neuron.C = c
		e.Network.Neuron, e.Network.Synapse = neuron, forcelib.Synapse{Rise: 2 * time.Millisecond, Decay: decay}
		e.Test, e.Record.Output.Every = 45*time.Second, frame
		return sweep.Grid(e,
			labelled("neurons", fmt.Sprintf("C = %g, decay %d ms", c, decay.Milliseconds())),
			sweep.Vary("amplitude", func(e *forcelib.Experiment, a float64) { e.Network.InputGain = a * 1e4 }, amplitudes...),
			sweep.Vary("hdts_hz", func(e *forcelib.Experiment, hz float64) {
				e.Input = signals.HDTS(int(float64(hz*period.Seconds())+0.5), period)
			}, hz...))
	}
	score := func(r *forcelib.Result) (float64, error) {
		scores, err := analysis.ScoreMovie(r.Output, signals.Sample(movie, r.Output))
		return scores.Paper, err
	}
	return sweep.Sweep{
		Points:   slices.Concat(grid(250, 20*time.Millisecond, amplitudes...), grid(150, 20*time.Millisecond, 0.4), grid(250, 50*time.Millisecond, 0.4)),
		Measures: []sweep.Measure{{Name: "movie_score", Of: score}},
	}
}

// JointMap is the sweep of Figure S18 C and D: 2,000 Izhikevich neurons with no input learn the movie
// times λ₁ together with a Gaussian HDTS of 125 ms slots times λ₂. Its axes are "lambda1" and "lambda2".
// It measures "aligned_movie_score": the paper's score, with one shift allowed in each showing.
func JointMap(movie forcelib.Signal, lambda1, lambda2 []float64) sweep.Sweep {
	period := signals.Period(movie)
	pulses := slots(period, 125*time.Millisecond)
	clock := signals.GaussianHDTS(pulses, period, period/time.Duration(pulses))
	e := inSeconds(forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 2000, G: 6e3, Q: 6e3}, nil, 1, 74, 45)
	e.RLS.Every, e.Record.Output.Every = 4*time.Millisecond, frame
	score := func(r *forcelib.Result) (float64, error) {
		once := forcelib.Series{Every: frame, Dim: 1, Values: make([]float64, max(1, period/frame))}
		replay := forcelib.Series{Every: frame, Dim: movie.Dim()}
		for i := range r.Output.Len() / once.Len() * once.Len() {
			replay.Values = append(replay.Values, r.Output.Row(i)[:replay.Dim]...)
		}
		aligned, err := analysis.AlignMovie(replay, signals.Sample(movie, once))
		if err != nil {
			return 0, err
		}
		scores, err := analysis.ScoreMovie(replay, aligned)
		return scores.Paper, err
	}
	return sweep.Sweep{
		Points: sweep.Grid(e,
			sweep.Vary("lambda1", func(e *forcelib.Experiment, x float64) { e.Target = signals.Scale(movie, x) }, lambda1...),
			sweep.Vary("lambda2", func(e *forcelib.Experiment, x float64) {
				e.Target = signals.Stack(e.Target, signals.Scale(clock, x))
			}, lambda2...)),
		Measures: []sweep.Measure{{Name: "aligned_movie_score", Of: score}},
	}
}
