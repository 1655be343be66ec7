package main

// This file is forcelib as a contestant. It is also built against the first release, with a main of its own.
// So it stands alone, and uses only what that release exports.

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/paper"
)

// A task is an experiment, at some size and for some phases.
type task struct {
	Name   string // one of the paper's, or one of those below
	Size   int    // 0 for the experiment's own
	Phases []phase
}

const (
	movie      = "movie"
	noisySine  = "izhikevich-sine with noise"
	customSine = "izhikevich-sine as equations"
	adexSine   = "adex-sine"
)

type phase struct {
	Duration time.Duration
	Learning bool
}

var (
	// spelledOut is the neuron of izhikevich-sine.
	spelledOut = forcelib.CustomNeuron{
		Equations: `
			dv/dt = (k*(v - rest)*(v - onset) - u + I) / C
			du/dt = a*(b*(v - rest) - u)
			C = 250; k = 2.5; a = 0.01; b = -2; rest = -60; onset = -19.2`,
		Threshold: "v >= 30", Reset: "v = -65; u += 200", VMin: -60, VMax: 30, Bias: 1000,
	}
	// adex is the adaptive exponential neuron. The Numba peer reads its constants from the text.
	adex = forcelib.CustomNeuron{
		Equations: `
			dv/dt = (GL*(VRest - v) + GL*Slope*exp((v - VThreshold)/Slope) - w + I) / C
			dw/dt = (A*(v - VRest) - w) / TauW
			C = 200; GL = 10; Slope = 2; A = 2; D = 20; TauW = 100;
			VRest = -65; VThreshold = -50; VPeak = -40; VReset = -60`,
		Threshold: "v >= VPeak", Reset: "v = VReset; w += D", VMin: -65, VMax: -40, Bias: 160,
	}
)

func (t task) experiment() forcelib.Experiment {
	e := must(paper.Named("izhikevich-sine"))
	switch t.Name {
	case noisySine:
		e.Network.Noise = 20
	case customSine:
		e.Network.Neuron = spelledOut
	case adexSine:
		e.Network.Neuron, e.Network.G, e.Network.Q = adex, 1000, 1000
	case movie:
		scene := must(media.GeneratedScene(paper.MovieHeight, paper.MovieWidth))
		e = paper.Replay(paper.Loop(scene, 8*time.Second))
	default:
		e = must(paper.Named(t.Name))
	}
	if t.Size > 0 {
		e.Network.Size = t.Size
	}
	return e.WithDefaults()
}

// every is the time between samples of the output.
func (t task) every() time.Duration {
	if t.Name == movie {
		return 40 * time.Millisecond
	}
	return time.Millisecond
}

// A report is a contestant's answer; see scripts/peers/task.py.
type report struct {
	Seconds []float64 // per phase
	Output  []float64
	PeakMB  float64
	Note    string
	Rates   []float64 // per phase; only forcelib gives these two
	Digest  string

	failed bool // it did not learn
}

// contend does a task. Unlike its peers, forcelib is timed building the network too.
func contend(description string) {
	var t task
	var r report
	check(json.Unmarshal([]byte(description), &t))
	e := t.experiment()
	start := time.Now()
	sim := must(e.Start())
	for _, p := range t.Phases {
		next := forcelib.Phase{Duration: p.Duration, Input: e.Input}
		next.Record.Output.Every = t.every()
		if p.Learning {
			next.Target = e.Target
		}
		got := must(sim.Advance(context.Background(), next))
		r.Seconds = append(r.Seconds, time.Since(start).Seconds())
		r.Output, r.Rates, r.Digest = append(r.Output, got.Output.Values...), append(r.Rates, got.MeanRate), got.Digest
		start = time.Now()
	}
	status, _ := os.ReadFile("/proc/self/status") // without it, memory is reported as 0
	_, rest, found := bytes.Cut(status, []byte("VmHWM:"))
	if found {
		must(fmt.Sscan(string(rest), &r.PeakMB))
		r.PeakMB *= 1024 / 1e6
	}
	check(json.NewEncoder(os.Stdout).Encode(r))
}

func check(err error) {
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}
