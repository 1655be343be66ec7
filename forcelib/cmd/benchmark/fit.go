package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/media"
)

// pulseWave is 2 s of a synthetic signal with two sharp beats, a slow swell and an offset.
func pulseWave() media.Data {
	s := forcelib.Series{Every: 2 * time.Millisecond, Dim: 1, Values: make([]float64, 1000)}
	for i := range s.Values {
		t := s.Time(i).Seconds()
		beat := func(at, width float64) float64 { return math.Exp(-math.Pow((t-at)/width, 2)) }
		s.Values[i] = 80 + 5*math.Sin(math.Pi*t) + 40*beat(0.3, 0.03) + 15*beat(0.55, 0.08) + 35*beat(1.2, 0.03)
	}
	return media.Data{Series: s}
}

// fits times a whole fit, with its checks and its test, on a new seed in each round.
func fits() {
	table("A fit of a 2 s signal, against `izhikevich-sine`", "Fit", "`izhikevich-sine`", "Ratio", "Worst error")
	var fitTimes, sineTimes, ratios []float64
	worst := 0.0
	for seed := range uint64(*rounds) {
		start := time.Now()
		result := must(fit.Run(context.Background(), fit.Job{Target: pulseWave(), Seed: seed}))
		fitTime := time.Since(start).Seconds()
		sineTime := total(contest(sine(names[0], 5*time.Second), 1, ours())[0][0])
		fitTimes, sineTimes, ratios = append(fitTimes, fitTime), append(sineTimes, sineTime), append(ratios, fitTime/sineTime)
		worst = max(worst, result.Error)
	}
	if worst > 0.15 {
		check(fmt.Errorf("a fit has an error of %.2f, and must have at most 0.15", worst))
	}
	fmt.Printf("| %.2f s | %.2f s | %.1f× | %.3f |\n", middle(fitTimes), middle(sineTimes), middle(ratios), worst)
}
