package main

import (
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

// pulseWave is 2 s of a synthetic signal with two sharp beats, a slow swell and an offset.
func pulseWave() forcelib.Series {
	s := forcelib.Series{Every: 2 * time.Millisecond, Dim: 1, Values: make([]float64, 1000)}
	for i := range s.Values {
		t := s.Time(i).Seconds()
		beat := func(at, width float64) float64 { return math.Exp(-math.Pow((t-at)/width, 2)) }
		s.Values[i] = 80 + 5*math.Sin(math.Pi*t) + 40*beat(0.3, 0.03) + 15*beat(0.55, 0.08) + 35*beat(1.2, 0.03)
	}
	return s
}

// fitting is a build of force, if there is one, timed as a whole while it fits the pulse wave from a CSV file.
// It ignores its task, and takes a new seed in each round.
func fitting(force string) contestant {
	if force == "" {
		return nil
	}
	file := filepath.Join(*out, "pulse.csv")
	check(media.SaveSeries(file, pulseWave()))
	seed := 0
	return func(task) report {
		cmd := exec.Command(force, "fit", file, "--json", "--seed", strconv.Itoa(seed))
		seed++
		result := struct{ Error float64 }{math.NaN()}
		start := time.Now()
		if err := answer(cmd, &result); err != nil {
			return failure("%v", err)
		}
		if err := under("error", result.Error, 0.15); err != nil {
			return failure("%v did not learn: %v", cmd.Args, err)
		}
		return report{Seconds: []float64{time.Since(start).Seconds()}}
	}
}
