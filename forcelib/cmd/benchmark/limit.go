package main

import (
	"runtime"
	"sync"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// peakRate is the most multiply-adds a second that all cores reach, on data in their first-level caches.
func peakRate() (peak float64) {
	const terms, repeats = 64, 10000
	cores := runtime.GOMAXPROCS(0)
	for range 5 {
		var all sync.WaitGroup
		start := time.Now()
		for range cores {
			all.Go(func() {
				m, a := make([]float64, kernel.Block*kernel.Block), make([]float64, kernel.Block*terms)
				for range repeats {
					kernel.Tile(m, kernel.Block, a, a, 1, m, m)
				}
			})
		}
		all.Wait()
		peak = max(peak, float64(cores*repeats*terms*kernel.Block*kernel.Block)/time.Since(start).Seconds())
	}
	return peak
}

// multiplyAdds counts the arithmetic of docs/engine.md, given each phase's firing rate.
func (t task) multiplyAdds(rates []float64) (count float64) {
	e, n := t.experiment(), float64(t.Size)
	perNeuron := 3 + map[string]float64{"izhikevich-sine": 5, "lif-sine": 1, "theta-sine": 12}[t.Name]
	for k, p := range t.Phases {
		spikes := rates[k] * n * p.Duration.Seconds()
		count += float64(p.Duration/e.Network.Step)*n*perNeuron + spikes*2*n*e.Network.Density
		if p.Learning { // two sums of rows, half of P, and on average 32 held vectors twice
			count += spikes*2*n + float64(p.Duration/e.RLS.Every)*(n*n/2+64*n)
		}
	}
	return count
}
