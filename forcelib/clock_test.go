package forcelib_test

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

const milli = time.Millisecond

func ok[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func tiny() forcelib.Experiment {
	return forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 32, G: 5e3, Q: 5e3, InputGain: 2e3},
		Target:  signals.Sine(5), Settle: 20 * milli, Train: 100 * milli, Test: 20 * milli,
	}
}

func reloaded(sim *forcelib.Simulation) *forcelib.Simulation {
	loaded := new(forcelib.Simulation)
	ok(0, loaded.UnmarshalBinary(ok(sim.MarshalBinary())))
	return loaded
}

// someTrials is n trials of 20 ms, each with a pulse of a random height to be repeated.
func someTrials(n int, seed uint64) (trials []signals.Trial) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for range n {
		pulse := signals.Box(2*milli, 12*milli, rng.Float64())
		trials = append(trials, signals.Trial{Duration: 20 * milli, Input: pulse, Target: pulse})
	}
	return trials
}

func TestRoundingDoesNotAddUp(t *testing.T) {
	e, rng := tiny(), rand.New(rand.NewPCG(1, 2))
	for name, next := range map[string]func() time.Duration{
		"0.1 ms":            func() time.Duration { return 100 * time.Microsecond },
		"under half a step": func() time.Duration { return 10 * time.Microsecond },
		"random":            func() time.Duration { return time.Duration(rng.IntN(12)) * 10 * time.Microsecond },
	} {
		sim, total := ok(e.Start()), time.Duration(0)
		for k := range 1000 {
			p := forcelib.Phase{Duration: next(), Target: e.Target}
			total += p.Duration
			ok(sim.Advance(t.Context(), p))
			if sim.Now() != total.Round(sim.Step()) {
				t.Fatalf("%s: after phases of %v in all, the time is %v", name, total, sim.Now())
			}
			if k%37 == 0 {
				sim = reloaded(sim).Clone()
			}
		}
		whole := ok(ok(e.Start()).Advance(t.Context(), forcelib.Phase{Duration: total, Target: e.Target}))
		if whole.Digest != sim.Digest() {
			t.Errorf("%s: splitting the phase changed its result", name)
		}
	}
}

func TestNewTrialsAreNeverSkipped(t *testing.T) {
	train, test := someTrials(4, 1), someTrials(2, 2)
	trained := ok(signals.Trials(tiny(), train, test).Trained(t.Context()))
	settled := ok(signals.Trials(tiny(), train, test).Start())
	ok(settled.Advance(t.Context(), forcelib.Phase{Duration: 30 * milli}))
	oneChanged := append(someTrials(3, 1), someTrials(1, 3)...)
	for name, e := range map[string]forcelib.Experiment{
		"a few to test":      signals.Trials(tiny(), nil, someTrials(2, 3)),
		"many to test":       signals.Trials(tiny(), nil, someTrials(9, 3)),
		"others to learn":    signals.Trials(tiny(), someTrials(4, 3), test),
		"others and no test": signals.Trials(tiny(), someTrials(4, 3), nil),
		"one other to learn": signals.Trials(tiny(), oneChanged, test),
	} {
		sims := []*forcelib.Simulation{trained.Clone(), reloaded(trained)}
		if name != "one other to learn" {
			sims = append(sims, settled.Clone())
		}
		for _, sim := range sims {
			_, continued := sim.Continue(t.Context(), e)
			_, advanced := sim.Advance(t.Context(), forcelib.Phase{Duration: 40 * milli, Input: e.Input})
			for _, err := range []error{continued, advanced} {
				if err == nil || !strings.Contains(err.Error(), "Rewind") {
					t.Errorf("%s: got %v, want advice to rewind", name, err)
				}
			}
		}
	}
}

func TestTrialsThatWereFollowedGoOn(t *testing.T) {
	train := someTrials(4, 1)
	train[3].Duration += 30 * time.Microsecond // The training now ends between two steps.
	trained := ok(signals.Trials(tiny(), train, someTrials(2, 2)).Trained(t.Context()))
	e := signals.Trials(tiny(), train, someTrials(3, 3))
	want := ok(e.Run(t.Context())).Digest
	if ok(reloaded(trained).Continue(t.Context(), e)).Digest != want {
		t.Error("other test trials after the same training give another result")
	}
	sim := trained.Clone()
	for range 6 {
		ok(sim.Advance(t.Context(), forcelib.Phase{Duration: 10 * milli, Input: e.Input, Resets: e.Resets}))
	}
	if sim.Digest() != want {
		t.Error("the test trials in six phases give another result")
	}
	e.Input = signals.Noisy(e.Input, 0.1, 1)
	ok(trained.Continue(t.Context(), e))
}

func TestRewindPlaysSignalsFromTheirStart(t *testing.T) {
	for _, neuron := range []forcelib.Neuron{forcelib.Izhikevich(), forcelib.LIF()} {
		base := tiny()
		base.Network.Neuron, base.Network.Noise = neuron, 1
		if neuron == forcelib.Neuron(forcelib.LIF()) {
			base.Network.G, base.Network.Q, base.Network.InputGain = 0.04, 10, 5
		}
		running := ok(signals.Trials(base, someTrials(4, 1), nil).Trained(t.Context()))
		rewound, now := running.Clone(), running.Now()
		rewound.Rewind()
		rewound = reloaded(rewound)

		// The same trials, moved by hand to where the running clock is. The first has no reset.
		e := signals.Trials(base, nil, someTrials(3, 2))
		e.Resets = e.Resets[1:]
		moved := forcelib.Phase{Duration: e.Test, Input: signals.Shift(e.Input, now)}
		moved.Resets = []time.Duration{now + 20*milli, now + 40*milli}
		want, got := ok(running.Advance(t.Context(), moved)), ok(rewound.Continue(t.Context(), e))
		same := reflect.DeepEqual(got.Output.Values, want.Output.Values)
		if got.Start != 0 || got.End != e.Test || len(got.Spikes) == 0 || !same {
			t.Errorf("%T: the rewound run, from %v to %v, has another output", neuron, got.Start, got.End)
		}

		rewound.Rewind()
		scaled := rewound.Clone()
		ok(0, scaled.ScaleExcitation(1))
		if !mat.EqualApprox(scaled.Weights(), rewound.Weights(), 1e-6) {
			t.Errorf("%T: a rewound network forgets its decoders when its weights are made dense", neuron)
		}
		more := ok(rewound.Continue(t.Context(), signals.Trials(base, someTrials(2, 3), nil)))
		if mat.Equal(more.Learned, got.Learned) {
			t.Errorf("%T: new training trials taught nothing", neuron)
		}
	}
}

func TestFilesHaveTheEarliestVersionThatHoldsThem(t *testing.T) {
	e := tiny()
	e.Train += 10 * time.Microsecond
	sim := ok(e.Trained(t.Context()))
	for _, want := range []string{"spikeforce simulation 1\n", "spikeforce simulation 2\n"} {
		if !bytes.HasPrefix(ok(sim.MarshalBinary()), []byte(want)) {
			t.Errorf("the file does not start with %q", want)
		}
		sim.Rewind()
	}
}
