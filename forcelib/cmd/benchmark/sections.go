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

// sine has three phases of the given length, which in the paper is 5 s.
func sine(name string, each time.Duration) task {
	return task{name, 2000, []phase{{each, false}, {each, true}, {each, false}}}
}

func total(r report) float64  { return floats.Sum(r.Seconds) }
func last(r report) float64   { return r.Seconds[len(r.Seconds)-1] }
func memory(r report) float64 { return r.PeakMB }

func table(title string, headings ...string) {
	fmt.Printf("\n%s\n\n| %s |\n|%s\n", title, strings.Join(headings, " | "), strings.Repeat(" --- |", len(headings)))
}

func sines() {
	peak, note := peakRate(), ""
	table("The paper's sines, against Numba and OpenBLAS", "Work", "forcelib", "Peer", "Ratio", "The limit", "Memory", "Peer's memory")
	for _, name := range names {
		t := sine(name, 5*time.Second)
		r := contest(t, *rounds, ours(), peer("openblas.py"))
		fmt.Printf("| `%s` | %.2f s | %.1f s | %.1f× | %.2f s | %.0f MB | %.0f MB |\n", name, median(r[0], total), median(r[1], total),
			ratio(r[1], r[0], total), t.multiplyAdds(r[0][0].Rates)/peak, median(r[0], memory), median(r[1], memory))
		note = r[1][0].Note
	}
	fmt.Printf("\nPeer: %s. Peak: %.1f billion multiply-adds a second.\n", note, peak/1e9)
}

// sizes times 128 updates with their steps, or more where they are quick. One update before them brings P into memory.
func sizes() {
	table("Izhikevich training, per simulated second", "N", "forcelib", "Peer", "Ratio", "Memory", "Allowed", "Peer's memory")
	var ns, us, them []float64
	for _, n := range []int{500, 1000, 2000, 5000, 10000, 20000} {
		const every = 800 * time.Microsecond
		timed := time.Duration(128*max(1, 5000/n)) * every
		t := task{names[0], n, []phase{{200 * time.Millisecond, false}, {every, true}, {timed, true}}}
		r := contest(t, *rounds, ours(), peer("openblas.py"))
		pace := func(r report) float64 { return last(r) / timed.Seconds() }
		ns, us, them = append(ns, float64(n)), append(us, median(r[0], pace)), append(them, median(r[1], pace))
		allowed := 1.5*(8+0.1*10)*float64(n*n)/1e6 + 100 // P, and ten bytes a weight
		fmt.Printf("| %d | %.2f s | %.1f s | %.1f× | %.0f MB | %.0f MB | %.0f MB |\n", n, median(r[0], pace), median(r[1], pace),
			ratio(r[1], r[0], pace), median(r[0], memory), allowed, median(r[1], memory))
	}
	check(figure.Plot("Neurons, N", "Time per simulated second of training (s)").LogX().LogY().Width(12).Height(7).
		Line(ns, them, figure.Marked, figure.Red, figure.Label("Numba and OpenBLAS")).
		Line(ns, us, figure.Marked, figure.Blue, figure.Label("forcelib")).
		Save(filepath.Join(*out, "speed.png")))
}

// brian tries each mode on a short run, and takes the fastest to the full one.
func brian() {
	table("Brian2's modes, on a short `lif-sine`", "Mode", "Time")
	best, least := "", math.Inf(1)
	for _, mode := range []string{"cython", "0", strconv.Itoa(runtime.GOMAXPROCS(0))} {
		r := contest(sine(names[1], 200*time.Millisecond), 1, peer("brian.py", mode))[0][0]
		fmt.Printf("| %s | %.2f s |\n", r.Note, total(r))
		if total(r) < least {
			best, least = mode, total(r)
		}
	}
	table("`lif-sine`, against Brian2", "forcelib", "Brian2", "Ratio", "Brian2's memory", "Mode")
	r := contest(sine(names[1], 5*time.Second), *rounds, ours(), peer("brian.py", best))
	fmt.Printf("| %.2f s | %.1f s | %.0f× | %.0f MB | %s |\n", median(r[0], total), median(r[1], total), ratio(r[1], r[0], total), median(r[1], memory), r[1][0].Note)
}

func numpy() {
	table("Plain NumPy, extrapolated from phases of 0.2 s", "Work", "forcelib", "NumPy", "Ratio", "NumPy's memory")
	for _, name := range names {
		us := total(contest(sine(name, 5*time.Second), 1, ours())[0][0])
		r := contest(sine(name, 200*time.Millisecond), 1, peer("plain.py"))[0][0]
		fmt.Printf("| `%s` | %.2f s | %.0f s | %.0f× | %.0f MB |\n", name, us, 25*total(r), 25*total(r)/us, r.PeakMB)
	}
}

func tiers() {
	table("Kernel tiers, one run each", append([]string{"Work"}, kernel.Tiers()...)...)
	var all []contestant
	for _, tier := range kernel.Tiers() {
		all = append(all, ours("FORCE_KERNEL="+tier))
	}
	for _, name := range names {
		fmt.Printf("| `%s` |", name)
		reports := contest(sine(name, 5*time.Second), 1, all...)
		for _, r := range reports {
			fmt.Printf(" %.2f s |", total(r[0]))
			if r[0].Digest != reports[0][0].Digest {
				check(fmt.Errorf("%s: the tiers' digests differ", name))
			}
		}
		fmt.Println()
	}
}

// busy spins in this process while forcelib runs in another.
func busy() {
	table("With one core taken by another process", "Work", "Idle", "Busy", "Slowdown")
	for _, name := range names {
		var idle, taken []report
		for range *rounds {
			idle = append(idle, contest(sine(name, 5*time.Second), 1, ours())[0]...)
			var stop atomic.Bool
			go func() {
				for !stop.Load() {
					runtime.KeepAlive(&stop)
				}
			}()
			taken = append(taken, contest(sine(name, 5*time.Second), 1, ours())[0]...)
			stop.Store(true)
		}
		fmt.Printf("| `%s` | %.2f s | %.2f s | %.2f× |\n", name, median(idle, total), median(taken, total), ratio(taken, idle, total))
	}
}
