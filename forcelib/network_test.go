package forcelib

import (
	"math"
	"runtime"
	"testing"
)

func TestInputSphere(t *testing.T) {
	e := Experiment{Network: Network{Neuron: LIF(), Size: 2000, InputGain: 5, InputSphere: true}, Input: harmonics(2)}
	w, quadrants := e.design().wiring().input.Rows, map[[2]bool]int{}
	for i := range e.Network.Size {
		if length := math.Hypot(w[0][i], w[1][i]); math.Abs(length-5) > 1e-12 {
			t.Fatalf("neuron %d's input weights have length %g, want 5", i, length)
		}
		quadrants[[2]bool{w[0][i] > 0, w[1][i] > 0}]++
	}
	for quadrant, n := range quadrants {
		if n < 420 || n > 580 { // four standard deviations
			t.Errorf("%d of 2,000 directions lie in quadrant %v", n, quadrant)
		}
	}
}

func TestMemoryIsNearWhatIsHeld(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for _, outputs := range []int{1, 300} {
		e := Experiment{Network: Network{Neuron: Izhikevich(), Size: 1200, G: 5e3}, Target: harmonics(outputs), Train: 60 * ms}
		before := heap()
		sim := must(e.Trained(t.Context()))
		if ratio := float64(e.Memory()) / (heap() - before); ratio < 0.85 || ratio > 1.3 {
			t.Errorf("with %d outputs the estimate is %.2f times the memory held", outputs, ratio)
		}
		runtime.KeepAlive(sim)
	}
}
