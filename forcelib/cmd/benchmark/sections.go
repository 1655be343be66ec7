package main

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

var names = []string{"izhikevich-sine", "lif-sine", "theta-sine"}

const (
	paperPhase = 5 * time.Second // each of the three
	shortening = 5               // of the phases, for a slow contestant
)

// sine has three phases of the given length.
func sine(name string, each time.Duration) task {
	return task{name, 2000, []phase{{each, false}, {each, true}, {each, false}}}
}

func total(r report) float64  { return floats.Sum(r.Seconds) }
func last(r report) float64   { return r.Seconds[len(r.Seconds)-1] }
func memory(r report) float64 { return r.PeakMB }

func table(title string, headings ...string) {
	fmt.Printf("\n%s\n\n| %s |\n|%s\n", title, strings.Join(headings, " | "), strings.Repeat(" --- |", len(headings)))
}

func row(cells ...string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

// cell is a number, or a dash if it was not measured.
func cell(format string, x float64) string {
	if math.IsNaN(x) {
		return "–"
	}
	return fmt.Sprintf(format, x)
}

func seconds(x float64) string { return cell("%.2f s", x) }

func megabytes(reports []report) string { return cell("%.0f MB", median(reports, memory)) }

// described is what a peer says that it is.
func described(reports []report) string {
	if len(reports) == 0 || reports[0].failed {
		return "It gave no result."
	}
	return "It is " + reports[0].Note + "."
}

func compiledPeer() contestant {
	return withCompiler("CC", "cc", func(compiler string) contestant { return peer("compiled.py", compiler) })
}

func sines() {
	peak, compiled := peakRate(), compiledPeer()
	table("The paper's sines, against C and Numba with OpenBLAS",
		"Work", "forcelib", "The limit", "C", "Ratio", "Numba", "Ratio", "Memory", "C's", "Numba's")
	var r [][]report
	for _, name := range names {
		t := sine(name, paperPhase)
		r = contest(t, *rounds, ours(), compiled.shortened(shortening), peer("openblas.py").shortened(shortening).once())
		limit := median(r[0], func(r report) float64 { return t.multiplyAdds(r.Rates) / peak })
		row("`"+name+"`", seconds(median(r[0], total)), seconds(limit),
			seconds(median(r[1], total)), cell("%.1f×", ratio(r[1], r[0], total)),
			seconds(median(r[2], total)), cell("%.1f×", ratio(r[2], r[0], total)),
			megabytes(r[0]), megabytes(r[1]), megabytes(r[2]))
	}
	fmt.Printf("\n- The peers' times are %d times those for phases of %v.\n", shortening, paperPhase/shortening)
	fmt.Printf("- C ran in every round. %s\n- Numba ran once. %s\n", described(r[1]), described(r[2]))
	fmt.Printf("- The peak is %.1f billion multiply-adds a second.\n", peak/1e9)
}

// sizes times 128 updates with their steps, or more where they are quick. One update before them brings P into memory.
func sizes() {
	name, other := "C", compiledPeer()
	if other == nil {
		name, other = "Numba", peer("openblas.py")
	}
	table("Izhikevich training, per simulated second, one run each", "N", "forcelib", name, "Ratio", "Memory", name+"'s")
	var ns, us, them []float64
	for _, n := range []int{500, 1000, 2000, 5000, 10000} {
		const every = 800 * time.Microsecond
		timed := time.Duration(128*max(1, 5000/n)) * every
		t := task{names[0], n, []phase{{200 * time.Millisecond, false}, {every, true}, {timed, true}}}
		r := contest(t, 1, ours(), other)
		pace := func(r report) float64 { return last(r) / timed.Seconds() }
		ns, us, them = append(ns, float64(n)), append(us, median(r[0], pace)), append(them, median(r[1], pace))
		row(strconv.Itoa(n), seconds(median(r[0], pace)), seconds(median(r[1], pace)),
			cell("%.1f×", ratio(r[1], r[0], pace)), megabytes(r[0]), megabytes(r[1]))
	}
	check(figure.Plot("Neurons, N", "Time per simulated second of training (s)").LogX().LogY().Width(12).Height(7).
		Line(ns, them, figure.Marked, figure.Red, figure.Label(name+" and OpenBLAS")).
		Line(ns, us, figure.Marked, figure.Blue, figure.Label("forcelib")).
		Save(filepath.Join(*out, "speed.png")))
}

func numpy() {
	table("Plain NumPy, extrapolated from phases of 0.2 s, one run each",
		"Work", "forcelib", "NumPy", "Ratio", "NumPy's memory")
	for _, name := range names {
		r := contest(sine(name, paperPhase), 1, ours(), peer("plain.py").shortened(25))
		row("`"+name+"`", seconds(median(r[0], total)), cell("%.0f s", median(r[1], total)),
			cell("%.0f×", ratio(r[1], r[0], total)), megabytes(r[1]))
	}
}

// conditions compares short sines on each of the other tiers, and beside a busy process, with the best tier alone.
func conditions() {
	headings, all := []string{"Work"}, []contestant{ours()}
	for _, tier := range kernel.Tiers()[1:] {
		headings, all = append(headings, "Kernels: "+tier), append(all, ours("FORCE_KERNEL="+tier))
	}
	headings, all = append(headings, "One core taken by another process"), append(all, besideBusyCore)
	table("Other conditions, as multiples of the usual time, with phases of 1 s and one run each", headings...)
	for _, name := range names {
		cells, reports := []string{"`" + name + "`"}, contest(sine(name, time.Second), 1, all...)
		for _, r := range reports[1:] {
			cells = append(cells, cell("%.1f×", ratio(r, reports[0], total)))
			if r[0].Digest != reports[0][0].Digest {
				failure("%s: the digests differ", name)
			}
		}
		row(cells...)
	}
}

// besideBusyCore spins in this process while forcelib runs in another.
func besideBusyCore(t task) report {
	var stop atomic.Bool
	defer stop.Store(true)
	go func() {
		for !stop.Load() {
			runtime.KeepAlive(&stop)
		}
	}()
	return ours()(t)
}
