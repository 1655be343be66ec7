package nb

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/signals"
)

const (
	errorBins     = 100
	samplesPerBin = 50
	leastHorizon  = 15 * time.Second
)

// A live plot follows a run as it goes: the latest output over its target, and the error so far.
// It reads the signals between the engine's steps, as a user's signal may not bear two readers.
// The zero value, which has no target, shows nothing.
type live struct {
	target, mask          forcelib.Signal
	start, end            time.Duration // of the run
	trainFrom, trainUntil time.Duration

	began, due time.Time
	markup     string
	component  int           // the one that is drawn
	horizon    time.Duration // how much of the run the error's axis spans
	bins       int           // that have been scored
	times, rms []float64     // of those among them that have an error
}

func liveRun(e forcelib.Experiment) live {
	if len(e.Record.Outputs) > 0 { // The output does not match the target.
		return live{}
	}
	trained := e.Settle + e.Train
	return live{target: e.Target, mask: e.Mask, end: trained + e.Test, trainFrom: e.Settle, trainUntil: trained}
}

func livePhase(sim *forcelib.Simulation, p forcelib.Phase) live {
	if len(p.Record.Outputs) > 0 {
		return live{}
	}
	end := sim.Now() + p.Duration
	return live{target: p.Target, mask: p.Mask, start: sim.Now(), end: end, trainFrom: sim.Now(), trainUntil: end}
}

// update is the plot as HTML. It is drawn anew only so often that it takes
// at most a seventh of the time, and less and less as a run goes on.
func (l *live) update(output forcelib.Series) string {
	now := time.Now()
	if l.began.IsZero() {
		l.began, l.due = now, now.Add(redrawEvery/2)
	}
	if l.target == nil || output.Len() < 2 || now.Before(l.due) {
		return l.markup
	}
	if png, err := l.figure(output).PNG(); err == nil { // What is wrong with a run is for the run to say.
		l.markup = "<br>" + imageTag("image/png", png, "live plot")
	}
	l.due = time.Now().Add(max(redrawEvery, 6*time.Since(now), min(now.Sub(l.began)/30, 5*time.Second)))
	return l.markup
}

func (l *live) figure(output forcelib.Series) *figure.Figure {
	if l.markup == "" {
		l.component = l.liveliest()
	}
	now, span := output.Time(output.Len()-1), min(max(signals.Period(l.target), time.Second), 8*time.Second)
	from := max(l.start, now-span)
	latest := output.Between(from, now)
	one := func(s forcelib.Series) forcelib.Series {
		return forcelib.Series{Start: s.Start, Every: s.Every, Dim: 1, Values: s.Column(l.component)}
	}
	name := "Output"
	if output.Dim > 1 {
		name = fmt.Sprintf("Output %d of %d", l.component+1, output.Dim)
	}
	trace := figure.Compare(one(signals.Sample(l.target, latest)), one(latest), name).Window(from, from+span)

	shaded := func(f *figure.Figure) *figure.Figure {
		return f.Shade(l.trainFrom, l.trainUntil, figure.Label("Training"))
	}
	errors := figure.Diagram() // a space, until there is an error to draw
	if l.score(output); len(l.rms) > 0 {
		errors = shaded(figure.Timeline("RMS error").Line(l.times, l.rms, figure.Red).LogY().Window(l.start, l.start+l.horizon))
	}
	return figure.Row(shaded(trace), errors).Height(3)
}

// liveliest is the component of the target that varies most.
func (l *live) liveliest() int {
	const n = 197 // a prime, to keep out of step with the target
	times := forcelib.Series{Start: l.start, Every: (l.end - l.start) / n, Dim: 1, Values: make([]float64, n)}
	spreads, err := analysis.StdDevs(signals.Sample(l.target, times))
	if err != nil {
		return 0
	}
	return floats.MaxIdx(spreads)
}

// score adds the root-mean-square error of each bin that has filled since the last call.
// A long run starts with a short horizon, which doubles whenever the run reaches it.
func (l *live) score(output forcelib.Series) {
	done, horizon := output.Time(output.Len()-1)-l.start, l.end-l.start
	for horizon/2 > max(done, leastHorizon) {
		horizon /= 2
	}
	if horizon != l.horizon {
		l.horizon, l.bins, l.times, l.rms = horizon, 0, nil, nil
	}
	width := max(output.Every, horizon/errorBins)
	for ; time.Duration(l.bins+1)*width <= done; l.bins++ {
		from := l.start + time.Duration(l.bins)*width
		bin := thinned(output.Between(from, from+width), samplesPerBin)
		logError, err := analysis.LogL2(analysis.Masked(bin, l.target, l.mask))
		if rms := math.Exp(logError); err == nil && rms > 0 {
			l.times, l.rms = append(l.times, (from+width/2).Seconds()), append(l.rms, rms)
		}
	}
}

// thinned is at most n of the samples, evenly spaced.
func thinned(s forcelib.Series, n int) forcelib.Series {
	stride := 1 + s.Len()/n
	thin := forcelib.Series{Start: s.Start, Every: s.Every * time.Duration(stride), Dim: s.Dim}
	for i := 0; i < s.Len(); i += stride {
		thin.Values = append(thin.Values, s.Row(i)...)
	}
	return thin
}
