package forcelib

import (
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

// paperSine is the experiment of Figure 2C.
func paperSine(model string) Experiment {
	e := small()[model]
	e.Network.Size, e.Settle, e.Train, e.Test = 2000, 5*time.Second, 5*time.Second, 5*time.Second
	switch n := e.Network.Neuron.(type) {
	case IzhikevichNeuron:
		n.B, n.VThreshold = -2, -19.2
		e.Network.Neuron = n
	case ThetaNeuron:
		e.Network.Neuron = Theta()
	}
	return e
}

func BenchmarkSine(b *testing.B) {
	for _, model := range []string{"izhikevich", "lif", "theta"} {
		b.Run(model, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(must(paperSine(model).Run(b.Context())).TestRate, "Hz")
			}
		})
	}
}

// BenchmarkAgainstGonum times the whole Izhikevich sine, and then its 6,250 RLS updates alone with gonum.
func BenchmarkAgainstGonum(b *testing.B) {
	e := paperSine("izhikevich").WithDefaults()
	e.Record.Rates = Probe{Neurons: First(e.Network.Size), Every: e.RLS.Every, From: e.Settle, To: e.Settle + e.Train}
	rates := must(e.Run(b.Context())).Rates
	e.Record = Record{}
	var ours, theirs time.Duration
	for b.Loop() {
		start := time.Now()
		must(e.Run(b.Context()))
		ours += time.Since(start)

		start = time.Now()
		p, q := mat.NewSymDense(rates.Dim, nil), mat.NewVecDense(rates.Dim, nil)
		for i := range rates.Dim {
			p.SetSym(i, i, e.RLS.InitialP)
		}
		for k := range rates.Len() {
			r := mat.NewVecDense(rates.Dim, rates.Row(k))
			q.MulVec(p, r)
			p.SymRankOne(p, -1/(1+mat.Dot(r, q)), q)
		}
		theirs += time.Since(start)
	}
	b.ReportMetric(ours.Seconds()/float64(b.N), "s-forcelib")
	b.ReportMetric(theirs.Seconds()/float64(b.N), "s-gonum")
	b.ReportMetric(float64(rates.Len()), "updates")
	b.ReportMetric(theirs.Seconds()/ours.Seconds(), "times-faster")
}

// BenchmarkSilence times a second of training after 80 s, by when a silent network's traces would be subnormal.
func BenchmarkSilence(b *testing.B) {
	for name, bias := range map[string]float64{"active": 1000, "silent": 0} {
		b.Run(name, func(b *testing.B) {
			n := Izhikevich()
			n.Bias = bias
			e := Experiment{Network: Network{Neuron: n, Size: 1000, G: 5 * bias, Q: 5e3}, Target: sines{5}, Settle: 80 * time.Second}
			s := must(e.Trained(b.Context()))
			for b.Loop() {
				b.ReportMetric(must(s.Advance(b.Context(), Phase{Duration: time.Second, Target: e.Target})).MeanRate, "Hz")
			}
		})
	}
}

// BenchmarkFigures times a second of training and of testing for the networks of the long figures.
func BenchmarkFigures(b *testing.B) {
	slow := RLS{Every: 4 * ms}
	for name, e := range map[string]Experiment{
		"ode-to-joy": {Network: Network{Neuron: Izhikevich(), Size: 5000, G: 1e4, Q: 2e3}, Target: harmonics(5), RLS: slow},
		"lorenz":     {Network: Network{Neuron: Theta(), Size: 5000, G: 15, Q: 5e3}, Target: harmonics(3)},
		"movie": {Network: Network{Neuron: Izhikevich(), Size: 1000, G: 5e3, Q: 200, InputGain: 4e3},
			Target: pixels(1920), Input: pulses{32, 8}, RLS: slow},
	} {
		e.Settle, e.Train = 500*ms, 500*ms
		trained := sync.OnceValue(func() *Simulation { return must(e.Trained(b.Context())) })
		for phase, target := range map[string]Signal{"train": e.Target, "test": nil} {
			b.Run(name+"/"+phase, func(b *testing.B) {
				s := trained()
				p := Phase{Duration: 1024 * ms, Target: target, Input: e.Input, Record: Record{Output: Probe{Every: 40 * ms}}}
				for b.Loop() {
					b.ReportMetric(must(s.Advance(b.Context(), p)).MeanRate, "Hz")
				}
			})
		}
	}
}

// pixels is a wide target that costs next to nothing to read.
type pixels int

func (p pixels) Dim() int { return int(p) }
func (p pixels) At(t float64, dst []float64) {
	for k := range dst {
		dst[k] = float64((k+int(10*t))%10) / 10
	}
}

// BenchmarkWideTextbook is what the movie's 1,024 ms would cost with E·z and φᵀr at every step, on the same kernels and cores.
func BenchmarkWideTextbook(b *testing.B) {
	e, phi, ops := matrix.New(1920, 1000), matrix.New(1000, 1920), matrix.NewOps()
	for k := range e.Data {
		e.Data[k], phi.Data[k%len(phi.Data)] = 1, 1
	}
	z, r, current := make([]float64, 1920), make([]float64, 1024), make([]float64, 1024)
	ops.Acquire()
	defer ops.Release()
	for b.Loop() {
		ops.AddRows(current, e.Rows, z)
		ops.AddRows(z, phi.Rows, r)
	}
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)*25600, "s/1024ms")
}
