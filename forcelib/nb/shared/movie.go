package shared

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/nb"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
)

const (
	frame = 40 * time.Millisecond
	lead  = time.Second // A network has this long to follow a changed clock, before it is recorded.
)

// A Movie is the target of Figures 5 and S18 to S21.
type Movie struct {
	Clip      media.Clip
	Generated bool            // whether the clip is the synthetic stand-in
	Period    time.Duration   // of one showing
	Target    forcelib.Signal // the clip played end to end, with white at [paper.MovieWhite]
}

// LoadMovie reads a video, or for the path "" the clip that [paper.LoadClip] gives. At the paper's size a showing has
// 30 × 64 pixels and lasts 8 s. Otherwise it has a quarter of the pixels, and of the time.
func LoadMovie(path string, paperSize bool) Movie {
	height, width, period := paper.MovieHeight, paper.MovieWidth, 8*time.Second
	if !paperSize {
		height, width, period = height/2, width/2, period/4
	}
	if path != "" {
		path = nb.Path(path)
	}
	clip, generated, err := paper.LoadClip(context.Background(), path, height, width)
	nb.Do(err)
	return Movie{clip, generated, period, signals.Scale(paper.Loop(clip, period), paper.MovieWhite)}
}

// Remark is [nb.Remark], and also says so if the movie is synthetic.
func (m Movie) Remark(reduced string) string {
	if m.Generated {
		return strings.TrimSpace(nb.Remark(reduced) + " Generated scene, not a recording.")
	}
	return nb.Remark(reduced)
}

// External is the experiment of Figure 5 with the external HDTS, up to its test. Reduced, it trains for nine showings.
func (m Movie) External() forcelib.Experiment {
	e := paper.Replay(m.Target)
	e.Network.Seed, e.Test = nb.Seed(), 0
	if !nb.Paper() {
		e.Train = 9 * m.Period
	}
	return e
}

// Play tests a copy of a trained network for the time of some showings, while its clock runs at the given speed.
// The clock may be nil. The output has a sample for each frame of so many showings, and the activity one every 2 ms.
// Rates have no limit, as a network without its clock can have seizures.
func (m Movie) Play(sim *forcelib.Simulation, clock forcelib.Signal, speed float64, showings int) *forcelib.Recording {
	if clock != nil {
		clock = signals.Speed(clock, speed)
	}
	faster := func(d time.Duration) time.Duration { return time.Duration(float64(d) / math.Abs(speed)) }
	from, span := sim.Now()+lead, time.Duration(showings)*m.Period
	return nb.Try(sim, forcelib.Phase{
		Duration: lead + span, Input: clock, MaxRate: math.Inf(1),
		Record: forcelib.Record{
			Output:   forcelib.Probe{Every: faster(frame), From: from, To: from + faster(span)},
			Activity: forcelib.Probe{Every: 2 * time.Millisecond, From: from},
		},
	})
}

// Score compares a replay with the movie at the same moments, played at the given speed.
func (m Movie) Score(replay *forcelib.Recording, speed float64) analysis.MovieScores {
	wanted := signals.Sample(signals.Speed(m.Target, speed), replay.Output)
	return nb.Must(analysis.ScoreMovie(replay.Output, wanted))
}

// AlignedScore is for a replay that keeps its own time. It allows one shift in each showing.
func (m Movie) AlignedScore(replay *forcelib.Recording) analysis.MovieScores {
	once := signals.Sample(m.Target, m.FirstShowing(replay))
	return nb.Must(analysis.ScoreMovie(replay.Output, nb.Must(analysis.AlignMovie(replay.Output, once))))
}

// FirstShowing is the frames of a replay's first period.
func (m Movie) FirstShowing(replay *forcelib.Recording) forcelib.Series {
	return replay.Output.Between(0, replay.Start+lead+m.Period)
}

// Stills draws four moments of the movie, and below them the same moments of each replay's first showing.
func (m Movie) Stills(names []string, replays ...*forcelib.Recording) *figure.Figure {
	row := func(name string, frames forcelib.Series, titled bool) *figure.Figure {
		var panels []*figure.Figure
		for k := range time.Duration(4) {
			moment := ((2*k+1)*m.Period/8 + 2*frame).Truncate(frame)
			sinceFirst := (moment - frames.Start%m.Period + m.Period) % m.Period
			panel := figure.Frame(frames.Row(int(sinceFirst/frame)), m.Clip.Width).ColorRange(0, paper.MovieWhite)
			if titled {
				panel.Title(fmt.Sprintf("%.2f s", moment.Seconds()))
			}
			panels = append(panels, panel)
		}
		return figure.Row(panels...).YLabel(name)
	}
	rows := []*figure.Figure{row("Target", signals.Sample(m.Target, m.FirstShowing(replays[0])), true)}
	for k, replay := range replays {
		rows = append(rows, row(names[k], m.FirstShowing(replay), false))
	}
	return figure.Column(rows...)
}

// Animate shows the movie beside the first showing of a replay.
func (m Movie) Animate(replay *forcelib.Recording) {
	named := func(name string, frames forcelib.Series) media.Clip {
		frames.Values = slices.Clone(frames.Values)
		floats.Scale(1/paper.MovieWhite, frames.Values)
		return media.Clip{Name: name, Height: m.Clip.Height, Width: m.Clip.Width, Frames: frames}
	}
	output := m.FirstShowing(replay)
	target := named("target", signals.Sample(m.Target, output))
	nb.Animation(nb.Must(media.GIF(128/m.Clip.Width, target, named("replay", output))))
}
