package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
)

// A task is one of the paper's sines, at some size and for some phases.
type task struct {
	Name   string
	Size   int
	Phases []phase
}

type phase struct {
	Duration time.Duration
	Learning bool
}

func (t task) experiment() forcelib.Experiment {
	e := must(paper.Named(t.Name))
	e.Network.Size = t.Size
	return e.WithDefaults()
}

// A report is a contestant's answer; see scripts/peers/task.py.
type report struct {
	Seconds []float64 // per phase
	Output  []float64 // each millisecond
	PeakMB  float64
	Note    string
	Rates   []float64 // per phase; only forcelib gives these two
	Digest  string
}

// A contestant makes the command that does a task, which is also in a file.
type contestant func(t task, file string) *exec.Cmd

func ours(env ...string) contestant {
	return func(t task, _ string) *exec.Cmd {
		cmd := exec.Command(must(os.Executable()), "-work", string(must(json.Marshal(t))))
		cmd.Env = append(os.Environ(), env...)
		return cmd
	}
}

func peer(script string, options ...string) contestant {
	return func(_ task, file string) *exec.Cmd {
		return exec.Command(*python, append([]string{"-B", filepath.Join(*peers, script), file}, options...)...)
	}
}

// contend is forcelib as a contestant. Unlike its peers it is timed building the network too.
func contend(description string) {
	var t task
	var r report
	check(json.Unmarshal([]byte(description), &t))
	start, e := time.Now(), t.experiment()
	sim := must(e.Start())
	for _, p := range t.Phases {
		next := forcelib.Phase{Duration: p.Duration}
		if p.Learning {
			next.Target = e.Target
		}
		got := must(sim.Advance(context.Background(), next))
		r.Seconds, start = append(r.Seconds, time.Since(start).Seconds()), time.Now()
		r.Output, r.Rates, r.Digest = append(r.Output, got.Output.Values...), append(r.Rates, got.MeanRate), got.Digest
	}
	status, _ := os.ReadFile("/proc/self/status") // without it, memory is reported as 0
	if _, rest, ok := bytes.Cut(status, []byte("VmHWM:")); ok {
		must(fmt.Sscan(string(rest), &r.PeakMB))
		r.PeakMB *= 1024 / 1e6
	}
	check(json.NewEncoder(os.Stdout).Encode(r))
}

// contest lets the contestants take turns at a task, each in a process of its own. It returns each one's reports.
func contest(t task, rounds int, contestants ...contestant) [][]report {
	file := must(filepath.Abs(filepath.Join(*out, "task")))
	defer os.Remove(file)
	f := must(os.Create(file))
	w := bufio.NewWriter(f)
	check(json.NewEncoder(w).Encode(t.Phases))
	must(w.Write(must(must(t.experiment().Start()).MarshalBinary())))
	check(w.Flush())
	check(f.Close())

	reports := make([][]report, len(contestants))
	for range rounds {
		for k, contestant := range contestants {
			cmd := contestant(t, file)
			cmd.Stderr = os.Stderr
			var r report
			check(json.Unmarshal(must(cmd.Output()), &r))
			if score, bound := t.score(r); !(score < bound) {
				log.Fatalf("bench: %v did not learn %s: its log error is %.2f, and must be under %.1f", cmd.Args, t.Name, score, bound)
			}
			reports[k] = append(reports[k], r)
		}
	}
	return reports
}

// score judges a test of seconds by the aligned error. Shorter runs have not had time to
// learn for good, so they must follow the target while they train. Silence scores −0.35.
func (t task) score(r report) (score, bound float64) {
	output := forcelib.Series{Start: time.Millisecond, Every: time.Millisecond, Dim: 1, Values: r.Output}
	var now time.Duration
	for _, p := range t.Phases {
		part := output.Between(now, now+p.Duration)
		if now += p.Duration; p.Learning && part.Len() > 0 {
			score, bound = must(analysis.LogL2(part, signals.Sine(5))), -2
		} else if bound != 0 && p.Duration > time.Second {
			score, bound = must(analysis.AlignedLogL2(part, signals.Sine(5), time.Second/5)), -2.6
		}
	}
	return score, bound
}

// median is the middle of a measure over reports.
func median(reports []report, measure func(report) float64) float64 {
	var values []float64
	for _, r := range reports {
		values = append(values, measure(r))
	}
	return middle(values)
}

// ratio is the median over rounds of how many times longer theirs took than ours.
func ratio(theirs, ours []report, measure func(report) float64) float64 {
	var ratios []float64
	for k := range ours {
		ratios = append(ratios, measure(theirs[k])/measure(ours[k]))
	}
	return middle(ratios)
}

func middle(x []float64) float64 {
	slices.Sort(x)
	return (x[len(x)/2] + x[(len(x)-1)/2]) / 2
}
