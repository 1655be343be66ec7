package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

// A contestant does a task in a process of its own. One that this machine cannot run is nil.
type contestant func(t task) report

func ours(env ...string) contestant { return program(must(os.Executable()), env...) }

// program is a build of contestant.go, if there is one.
func program(path string, env ...string) contestant {
	if path == "" {
		return nil
	}
	return func(t task) report {
		cmd := exec.Command(path, "-work", string(must(json.Marshal(t))))
		cmd.Env = append(os.Environ(), env...)
		return t.ask(cmd)
	}
}

// peer is a Python script, which gets the phases and forcelib's own network in a file.
func peer(script string, options ...string) contestant {
	return func(t task) report {
		file := must(filepath.Abs(filepath.Join(*out, "task")))
		defer os.Remove(file)
		f := must(os.Create(file))
		w := bufio.NewWriter(f)
		check(json.NewEncoder(w).Encode(t.Phases))
		must(w.Write(must(must(t.experiment().Start()).MarshalBinary())))
		check(w.Flush())
		check(f.Close())
		return t.ask(exec.Command(*python, append([]string{"-B", filepath.Join(*peers, script), file}, options...)...))
	}
}

// withCompiler is a peer that needs the compiler that an environment variable names, or else the usual one.
func withCompiler(variable, usual string, c func(compiler string) contestant) contestant {
	compiler, err := exec.LookPath(cmp.Or(os.Getenv(variable), usual))
	if err != nil {
		log.Printf("bench: a peer is left out, as it needs a compiler (%s): %v", variable, err)
		return nil
	}
	return c(compiler)
}

// doing is a contestant that runs another experiment in place of the task's.
func (c contestant) doing(name string) contestant {
	return func(t task) report {
		t.Name = name
		return c(t)
	}
}

// shortened is a contestant that does one part in so many of each phase, and whose times are multiplied back.
func (c contestant) shortened(parts int) contestant {
	if c == nil {
		return nil
	}
	return func(t task) report {
		t.Phases = slices.Clone(t.Phases)
		for k := range t.Phases {
			t.Phases[k].Duration /= time.Duration(parts)
		}
		r := c(t)
		floats.Scale(float64(parts), r.Seconds)
		return r
	}
}

// once is a contestant that is too slow for every round, and so repeats its first report.
func (c contestant) once() contestant {
	if c == nil {
		return nil
	}
	var first *report
	return func(t task) report {
		if first == nil {
			first = new(c(t))
		}
		return *first
	}
}

// contest lets the contestants take turns at a task. It returns each one's reports.
func contest(t task, rounds int, contestants ...contestant) [][]report {
	reports := make([][]report, len(contestants))
	for range rounds {
		for k, c := range contestants {
			if c != nil {
				reports[k] = append(reports[k], c(t))
			}
		}
	}
	return reports
}

// failures counts the contestants that broke or did not learn. The others go on, and the program fails at its end.
var failures int

func failure(format string, args ...any) report {
	failures++
	log.Printf("bench: "+format, args...)
	return report{failed: true}
}

// answer runs a command that prints JSON.
func answer(cmd *exec.Cmd, into any) error {
	printed, err := cmd.Output()
	if exit, exited := errors.AsType[*exec.ExitError](err); exited {
		return fmt.Errorf("%v: %w\n%s", cmd.Args, err, exit.Stderr)
	}
	return cmp.Or(err, json.Unmarshal(printed, into))
}

// ask runs a contestant's command, and checks that it has learned.
func (t task) ask(cmd *exec.Cmd) report {
	var r report
	if err := answer(cmd, &r); err != nil {
		return failure("%v", err)
	}
	if err := t.learned(r.Output); err != nil {
		return failure("%v did not learn %s: %v", cmd.Args, t.Name, err)
	}
	return r
}

// learned judges a sine's test of seconds by the aligned error, which is −0.35 for silence. Shorter runs have not had
// time to learn for good, so they must follow the target while they train: the error must be under 0.19 of its size,
// which for the sine is a log error of −2.
func (t task) learned(values []float64) error {
	target := t.experiment().Target
	output := forcelib.Series{Start: t.every(), Every: t.every(), Dim: target.Dim(), Values: values}
	var trained, tested forcelib.Series
	var now time.Duration
	for _, p := range t.Phases {
		part := output.Between(now, now+p.Duration)
		now += p.Duration
		switch {
		case p.Learning:
			trained = part
		case trained.Len() > 0 && p.Duration > time.Second:
			tested = part
		}
	}
	if want := int(now/t.every()) * target.Dim(); len(values) != want {
		return fmt.Errorf("its output has %d values, and must have %d", len(values), want)
	}
	if tested.Len() > 0 {
		return under("log error in the test", must(analysis.AlignedLogL2(tested, target, signals.Period(target))), -2.6)
	}
	var missed, size float64
	x := make([]float64, target.Dim())
	for i := range trained.Len() {
		target.At(trained.Time(i).Seconds(), x)
		missed = math.Hypot(missed, floats.Distance(trained.Values[i*len(x):][:len(x)], x, 2))
		size = math.Hypot(size, floats.Norm(x, 2))
	}
	return under("relative error in training", missed/size, 0.19)
}

func under(name string, score, bound float64) error {
	if score < bound {
		return nil
	}
	return fmt.Errorf("its %s is %.2f, and must be under %v", name, score, bound)
}

// measures is a measure of each report. It is nothing if any of them failed.
func measures(reports []report, measure func(report) float64) (values []float64) {
	for _, r := range reports {
		if r.failed {
			return nil
		}
		values = append(values, measure(r))
	}
	return values
}

// median is the middle of a measure over reports.
func median(reports []report, measure func(report) float64) float64 {
	return middle(measures(reports, measure))
}

// ratio is the median over rounds of how many times longer theirs took than ours.
func ratio(theirs, ours []report, measure func(report) float64) float64 {
	above, below := measures(theirs, measure), measures(ours, measure)
	if len(above) != len(below) {
		return math.NaN()
	}
	floats.Div(above, below)
	return middle(above)
}

// middle is the median, or NaN if there are no numbers.
func middle(x []float64) float64 {
	if len(x) == 0 {
		return math.NaN()
	}
	slices.Sort(x)
	return (x[len(x)/2] + x[(len(x)-1)/2]) / 2
}
