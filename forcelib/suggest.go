package forcelib

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

const (
	dominance = 2  // the feedback over the static current; the paper's sines have about 1 to 3
	briskRate = 60 // Hz; the paper's networks stay under this
)

// SuggestQ is a Q that suits the experiment's G and target, from 3 s of its untrained network.
//
// The paper's argument is that the feedback Qη·x must be of the order of the static current Gω⁰r.
// Feedback raises the rates, and the static current with them. So the network is driven with
// the feedback that a perfect output would give, and every half second Q is matched to it again.
// That stops where the network would fire at over 60 Hz, which means that G is large for it.
func (e Experiment) SuggestQ(ctx context.Context) (float64, error) {
	err := cmp.Or(e.Validate(), require(e.Target != nil, "Target", "set, to suggest a Q", nil),
		require(!e.Network.Encoders.given(), "Network.Encoders", "left out, to suggest a Q", e.Network.Encoders))
	if err == nil && e.design().decoded() == 0 {
		err = errors.New("no Q can be suggested for a rule that has no decoders")
	}
	if err != nil {
		return 0, err
	}
	target, feedback := e.Target, e.targetPower()/3 // η is uniform between ±1
	if feedback == 0 {
		return 0, errors.New("no Q can be suggested for a target that is zero throughout, or is not fed back")
	}

	// The drive is one more input, whose weights are set every millisecond.
	d := e.design()
	d.outputs, d.inputs, d.units, d.rule = 0, d.inputs+1, Units{}, nil
	if err := enoughMemory(e.Memory()); err != nil {
		return 0, err
	}
	w, n := d.wiring(), d.network
	s, drive := d.start(w), w.input.Rows[d.inputs-1]
	encoder, x, current := matrix.New(target.Dim(), n.Size), make([]float64, target.Dim()), make([]float64, len(drive))
	n.Q = 1
	n.setEncoders(encoder.Rows, count(target.Dim()))
	tick := Phase{Duration: max(time.Millisecond, n.Step), Input: withOne{e.Input}, MaxRate: e.MaxRate}
	q := 0.0
	for round := range time.Duration(6) {
		squares, samples, spikes := 0.0, 0.0, 0.0
		for s.Now() < (round+1)*time.Second/2 {
			if err := s.read("Target", target, s.Steps, x); err != nil {
				return 0, err
			}
			e.Units.toNetwork(x)
			kernel.Combine(drive, 0, encoder.Rows, x, 0)
			s.ops.Scale(drive, q)
			before := s.Spikes
			if err := s.run(ctx, tick, nobody{}, func() error { return nil }); err != nil {
				return 0, err
			}
			if s.Now() > round*time.Second/2+time.Second/5 { // once it has adjusted
				s.static.Values(current)
				squares += kernel.Dot(current, current)
				samples += float64(n.Size)
				spikes += s.Spikes - before
			}
		}
		rate := spikes / samples / s.timeOf(stepsIn(tick.Duration, n.Step)).Seconds()
		if rate > briskRate && q > 0 {
			return q * briskRate / rate, nil
		}
		q = dominance * math.Sqrt(squares/samples/feedback)
		if spikes == 0 || !(q > 0) {
			return 0, errors.New("the untrained network is silent, or has no static weights: " +
				"raise G or the neurons' bias first")
		}
	}
	return q, nil
}

// targetPower is the mean of a valid target's squared length as it is fed back, in the network's units.
func (e Experiment) targetPower() float64 {
	strengths := make([]float64, e.Target.Dim())
	for k := range strengths {
		strengths[k] = e.Network.strength(k)
	}
	squares, reads := 0.0, 0.0
	e.scanTarget(search, func(x []float64) {
		e.Units.toNetwork(x)
		floats.Mul(x, strengths)
		squares += kernel.Dot(x, x)
		reads++
	})
	return squares / reads
}

// withOne is a signal, which may be nil, and then a component that is always 1.
type withOne struct{ Signal }

func (w withOne) Dim() int { return dim(w.Signal) + 1 }

func (w withOne) At(t float64, dst []float64) {
	dst[len(dst)-1] = 1
	if w.Signal != nil {
		w.Signal.At(t, dst[:len(dst)-1])
	}
}
