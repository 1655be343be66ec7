package main

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/media"
)

// drawData draws a movie as some of its frames, a few channels as lines, and many as colours.
func drawData(d media.Data) *figure.Figure {
	const mostLines, mostConditions = 8, 6
	all := seriesOf(d)
	note := ""
	if len(all) > mostConditions {
		note = fmt.Sprintf("The first %d of %d conditions", mostConditions, len(all))
		all = all[:mostConditions]
	}
	condition := func(c int) string {
		if d.ConditionNames != nil {
			return d.ConditionNames[c]
		}
		return fmt.Sprint("Condition ", c+1)
	}
	first := all[0]
	if d.Height > 0 {
		return drawFrames(first, d.Width)
	}

	var panels []*figure.Figure
	if first.Dim > mostLines {
		for c, s := range all {
			panel := figure.Image(s, "Channel", 0.5, float64(s.Dim)+0.5)
			if d.Conditions != nil {
				panel.Title(condition(c))
			}
			panels = append(panels, panel)
		}
		return figure.Column(panels...).ColorBar("Value").Note(note)
	}
	for k := range first.Dim {
		name := fmt.Sprint("Channel ", k+1)
		if d.Names != nil && d.Names[k] != "" {
			name = fmt.Sprintf("%.24s", d.Names[k])
		}
		panel := figure.Timeline(name)
		for c, s := range all {
			var styles []figure.Style
			if len(all) > 1 {
				styles = append(styles, figure.Label(condition(c)))
			}
			panel.Series(forcelib.Series{Start: s.Start, Every: s.Every, Dim: 1, Values: s.Column(k)}, styles...)
		}
		panels = append(panels, panel)
	}
	return figure.Column(panels...).Note(note)
}

func drawFrames(movie forcelib.Series, width int) *figure.Figure {
	shown := min(movie.Len(), 5)
	var times []time.Duration
	for i := range shown {
		times = append(times, movie.Time(i*(movie.Len()-1)/(shown-1)))
	}
	black, white := min(0, floats.Min(movie.Values)), floats.Max(movie.Values)
	if white <= black {
		white = black + 1
	}
	return figure.Frames(movie, width, times...).ColorRange(black, white)
}
