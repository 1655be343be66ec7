package forcelib

import (
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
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
