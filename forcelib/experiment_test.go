package forcelib

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
)

func TestRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*Experiment){
		"Network.Neuron must be a model":                                                       func(e *Experiment) { e.Network.Neuron = nil },
		"Network.Size must be from 1 to 50000, but is 0":                                       func(e *Experiment) { e.Network.Size = 0 },
		"Network.G must be finite and at least 0, but is NaN":                                  func(e *Experiment) { e.Network.G = math.NaN() },
		"Network.Density must be from 0 to 1, but is 1.5":                                      func(e *Experiment) { e.Network.Density = 1.5 },
		"Network.Synapse.Decay must be positive":                                               func(e *Experiment) { e.Network.Synapse.Rise = ms },
		"Network.Step must be from 1ns to 1s, but is -1ms":                                     func(e *Experiment) { e.Network.Step = -ms },
		"Network.InputGain must be positive when":                                              func(e *Experiment) { e.Input, e.Network.InputGain = sines{1}, 0 },
		"Neuron.Bias must be finite, but is +Inf":                                              func(e *Experiment) { e.Network.Neuron = ThetaNeuron{math.Inf(1)} },
		"Neuron.Tau must be positive and finite, but is 0s":                                    func(e *Experiment) { e.Network.Neuron = LIFNeuron{} },
		"Neuron.C must be positive":                                                            func(e *Experiment) { e.Network.Neuron = IzhikevichNeuron{} },
		"RLS.Every must be from 40µs":                                                          func(e *Experiment) { e.RLS.Every = 1 },
		"RLS.InitialP must be positive and finite, but is -1":                                  func(e *Experiment) { e.RLS.InitialP = -1 },
		"Train must be from 0s":                                                                func(e *Experiment) { e.Train = -1 },
		"MaxRate must be":                                                                      func(e *Experiment) { e.MaxRate = math.NaN() },
		"Target must be set":                                                                   func(e *Experiment) { e.Target = nil },
		"Target.Dim() must be from 1":                                                          func(e *Experiment) { e.Target = sines{} },
		"Target.Dim() must be from 0 to 5368 (this would need 57.1 GB of memory), but is 9000": func(e *Experiment) { e.Network.Size, e.Target = 50000, make(sines, 9000) },
		"component 1 of the Target at 30.04ms must be finite":                                  func(e *Experiment) { e.Target = sines{1, math.NaN()} },
		"component 0 of the Input at 40µs must be finite":                                      func(e *Experiment) { e.Input = sines{math.NaN()} },
		"Record.Voltage.Neurons must be from 0 to 74, but is 9":                                func(e *Experiment) { e.Record.Voltage.Neurons = []int{99} },
		"Record.Output.Every must be long enough":                                              func(e *Experiment) { e.Test, e.Record.Output.Every = 1000*time.Hour, ms },
	} {
		e := small()["izhikevich"]
		spoil(&e)
		_, err := e.Run(t.Context())
		if _, ok := errors.AsType[*ParameterError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, err := must(small()["lif"].Start()).Advance(t.Context(), Phase{Duration: ms, Target: sines{1, 2}})
	if err == nil || !strings.Contains(err.Error(), "Phase.Target.Dim() must be 1") {
		t.Errorf("got %v for a target of the wrong dimension", err)
	}
}

// spy is a target that notes when it is read.
type spy struct{ times *[]float64 }

func (spy) Dim() int { return 1 }
func (s spy) At(t float64, dst []float64) {
	*s.times, dst[0] = append(*s.times, t), 1
}

func TestTargetIsReadOnlyInTraining(t *testing.T) {
	var times []float64
	e := small()["izhikevich"]
	e.Target = spy{&times}
	must(e.Run(t.Context()))
	if len(times) != 250 || slices.Min(times) <= e.Settle.Seconds() || slices.Max(times) > (e.Settle+e.Train).Seconds() {
		t.Errorf("%d reads, from %v s to %v s", len(times), slices.Min(times), slices.Max(times))
	}
}

func TestRecording(t *testing.T) {
	e := small()["izhikevich"]
	e.Target = sines{5, 3}
	window := Probe{Neurons: First(75), Every: 10 * ms, From: 100 * ms, To: 200 * ms}
	e.Record = Record{Spikes: window, Activity: window, Voltage: window, Rates: Probe{Neurons: First(75)}, Decoders: Probe{Neurons: []int{7, 2}}}
	r := must(e.Run(t.Context()))

	if v := r.Voltage; v.Start != 110*ms || v.Len() != 10 || v.Dim != 75 || slices.Max(v.Values) >= 30 {
		t.Errorf("voltage: %d samples of %d from %v", v.Len(), v.Dim, v.Start)
	}
	if got, want := stat.Mean(r.Activity.Values, nil), float64(len(r.Spikes))/75/0.1; want == 0 || math.Abs(got-want) > 1e-9 {
		t.Errorf("the activity is %v Hz, but the spikes make %v Hz", got, want)
	}
	if got := stat.Mean(r.Rates.Values, nil); math.Abs(got/r.MeanRate-1) > 0.2 {
		t.Errorf("the filtered rates average %v Hz, and the spikes %v Hz", got, r.MeanRate)
	}
	if got := (3*r.SettleRate + 20*r.TrainRate + 3*r.TestRate) / 26; math.Abs(got-r.MeanRate) > 1e-9 {
		t.Errorf("the phases average %v Hz, and the whole %v Hz", got, r.MeanRate)
	}
	if got, want := r.Decoders.Row(r.Decoders.Len()-1), slices.Concat(r.Learned.RawRowView(7), r.Learned.RawRowView(2)); !slices.Equal(got, want) {
		t.Errorf("last decoders %v, want %v", got, want)
	}
	if test := r.TestOutput(); test.Start != 231*ms || test.Len() != 30 {
		t.Errorf("test output: %d samples from %v", test.Len(), test.Start)
	}
}

func TestLongRecordingsAreThinned(t *testing.T) {
	e := small()["izhikevich"]
	e.Target = harmonics(1920)
	s := must(e.Start())
	r := must(s.newRecorder(Record{}, []Phase{{Duration: 2000 * time.Second}}))
	if n := cap(r.Output.Values); n > thinnedValues || n < thinnedValues/3 || r.Output.Every != time.Second {
		t.Errorf("room for %d values, every %v", n, r.Output.Every)
	}
}

func TestSeriesBetween(t *testing.T) {
	s := Series{Start: 10, Every: 10, Dim: 2, Values: []float64{1, -1, 2, -2, 3, -3}}
	for _, c := range []struct {
		from, to time.Duration
		want     []float64
	}{{0, 30, []float64{1, 2, 3}}, {10, 29, []float64{2}}, {-5, 5, nil}, {30, 99, nil}, {25, 15, nil}} {
		if got := s.Between(c.from, c.to); !slices.Equal(got.Column(0), c.want) || got.Len() > 0 && got.Start != time.Duration(10*c.want[0]) {
			t.Errorf("Between(%d, %d) = %+v", c.from, c.to, got)
		}
	}
}
