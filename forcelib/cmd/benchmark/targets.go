package main

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"time"
)

// A goal is the ratio of two times that must be reached, and the one that is aimed for.
// If the aim is the smaller, they are upper limits.
type goal struct{ must, aim float64 }

// row prints how a ratio stands to its goal: the other's time over ours, or the reverse for an upper limit.
func (g goal) row(work, against string, ours, other []report, measure func(report) float64) {
	got, limit := ratio(other, ours, measure), ""
	reaches := func(bound float64) bool { return got >= bound }
	if g.aim < g.must {
		got, limit = ratio(ours, other, measure), "at most "
		reaches = func(bound float64) bool { return got <= bound }
	}
	verdict := "neither"
	switch {
	case slices.ContainsFunc(slices.Concat(ours, other), func(r report) bool { return r.failed }):
		verdict = "a contestant failed"
	case other == nil:
		verdict = "not measured"
	case reaches(g.aim):
		verdict = "the aim"
	case reaches(g.must):
		verdict = "the must"
	}
	row(work, against, seconds(median(ours, measure)), seconds(median(other, measure)), cell("%.2f×", got),
		fmt.Sprintf("%s%v×", limit, g.must), fmt.Sprintf("%s%v×", limit, g.aim), verdict)
}

// goals prints a table whose rows come from each of the parts, and then the notes that they return.
func goals(parts ...func() (note string)) func() {
	return func() {
		table("The targets", "Work", "Against", "forcelib", "The other", "Ratio", "Must", "Aim", "Reaches")
		var notes []string
		for _, part := range parts {
			notes = append(notes, part())
		}
		fmt.Println()
		for _, note := range notes {
			fmt.Println("- " + note)
		}
	}
}

func againstRelease() (note string) {
	released := releasedContestant()
	for k, name := range names {
		r := contest(sine(name, paperPhase), *rounds, ours(), program(released))
		[]goal{{1.5, 2.5}, {1.5, 2.5}, {1.3, 1.8}}[k].row("`"+name+"`", release, r[0], r[1], total)
	}
	const oneCore = "GOMAXPROCS=1"
	for _, name := range names {
		r := contest(sine(name, paperPhase), *rounds, ours(oneCore), program(released, oneCore))
		goal{1.3, 1.8}.row("`"+name+"`, one core", release, r[0], r[1], total)
	}

	// Each stretch has at least 256 updates, and so several downdates of P.
	const settle, warm, stretch = time.Second, 40 * time.Millisecond, 1024 * time.Millisecond
	for _, figure := range []struct {
		name, title string
		timed       time.Duration
	}{{"ode-to-joy", "Ode to Joy", stretch}, {"theta-lorenz", "Lorenz", stretch / 2}, {movie, "The movie", 2 * stretch}} {
		t := task{figure.name, 0, []phase{{settle, false}, {warm, true}, {figure.timed, true}}}
		r := contest(t, *rounds, ours(), program(released))
		title := fmt.Sprintf("%s, %.1f s of training", figure.title, figure.timed.Seconds())
		goal{1.3, 2}.row(title, release, r[0], r[1], last)
	}
	return fmt.Sprintf("The figures' networks have the paper's size. They settle for %v and train for %v before they are "+
		"timed. The movie is the generated scene.", settle, warm)
}

func againstFirstFit() (note string) {
	const force = "forcelib/cmd/force"
	today, first := fitting(build(".", force, "today")), fitting(buildAt(firstFit, force, nil))
	r := contest(sine(names[0], paperPhase), *rounds, today, first, ours())
	goal{1.5, 3}.row("`force fit` of a 2 s signal", firstFit, r[0], r[1], total)
	return fmt.Sprintf("The fit is the whole command, on a synthetic pulse wave, with a new seed in each round. "+
		"It takes %s the time of `%s`, and must take at most 10×.", cell("%.1f×", ratio(r[0], r[2], total)), names[0])
}

// againstBrian tries Brian2 with and without threads on a short run, and takes the faster to one whole run.
func againstBrian() (note string) {
	const trial = 200 * time.Millisecond
	note = "Brian2 was not run."
	brian := withCompiler("CXX", "c++", func(string) contestant {
		alone, threaded := peer("brian.py", "0"), peer("brian.py", strconv.Itoa(runtime.GOMAXPROCS(0)))
		r := contest(sine(names[1], trial), 1, alone, threaded)
		without, with := median(r[0], total), median(r[1], total)
		note = fmt.Sprintf("Brian2 ran the whole task once, between forcelib's rounds, in the faster of its modes on "+
			"phases of %v (%s without threads, and %s with). Compiling is not timed.", trial, seconds(without), seconds(with))
		if without < with {
			return alone
		}
		return threaded
	})
	r := contest(sine(names[1], paperPhase), *rounds, ours(), brian.once())
	goal{60, 150}.row("`lif-sine`", "Brian2", r[0], r[1], total)
	return note + " " + described(r[1])
}

func equationsAndNoise() (note string) {
	r := contest(sine(names[0], paperPhase), *rounds, ours(), ours().doing(customSine), ours().doing(noisySine))
	goal{2.5, 1.3}.row("`izhikevich-sine` as a `CustomNeuron`", "Built in", r[1], r[0], total)
	goal{2, 1.3}.row("`izhikevich-sine` with noise", "Without", r[2], r[0], total)

	r = contest(sine(adexSine, paperPhase), *rounds, ours(), peer("openblas.py").shortened(shortening))
	goal{2, 5}.row("AdEx as a `CustomNeuron`", "Numba", r[0], r[1], total)
	return fmt.Sprintf("The Numba peer's time is %d times that for phases of %v. %s",
		shortening, paperPhase/shortening, described(r[1]))
}
