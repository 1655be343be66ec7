package fit

import (
	"fmt"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/signals"
)

// Figure draws the end of the test: the target, the output, the spikes of some neurons, and the error.
func (r *Result) Figure() *figure.Figure {
	if r.Network == nil {
		return figure.Overview(forcelib.Series{}, forcelib.Series{}, nil)
	}
	l := r.Network.layout
	f := l.draw(r.Target, r.Output, r.Spikes)
	note := fmt.Sprintf("Learning is off. Error %.2g: %s.", r.Error, r.Diagnosis.Verdict)
	switch {
	case l.Kind == cuedKind:
		note += fmt.Sprintf(" The %d conditions are set end to end.", l.Conditions)
	case l.Kind == repeatedKind && !l.ExternalClock:
		note += " The last period of the test, with the target shifted to match."
	}
	if l.ExternalClock {
		note += " An external clock keeps time."
	}
	return f.Note(note)
}

// Figure draws the output, and the spikes that were kept.
func (p *Playback) Figure() *figure.Figure {
	if p.layout.Kind == neuronsKind {
		smooth := endToEnd(smoothAll(p.psths(), scoreWindow))
		return activity(smooth, smooth)
	}
	return p.layout.draw(forcelib.Series{}, p.Output, p.Spikes)
}

// draw shows a movie by some of its frames, and a song by its spectrogram. The target may be empty.
func (l layout) draw(target, output forcelib.Series, spikes []forcelib.Spike) *figure.Figure {
	var pictures []*figure.Figure
	for k, s := range []forcelib.Series{target, output} {
		name := []string{"Target", "Output"}[k]
		switch {
		case s.Len() == 0:
		case l.Height > 0:
			var times []time.Duration
			for frame := range 6 {
				times = append(times, s.Time((2*frame+1)*s.Len()/12))
			}
			pictures = append(pictures, figure.Frames(l.grey(s), l.Width, times...).YLabel(name))
		case l.Format == spectrogramFormat:
			image := figure.Image(s, name+" (kHz)", 0, signals.SpectrogramTop/1000)
			pictures = append(pictures, image.ColorRange(0, 0.5).Height(2.5))
		}
	}
	if pictures == nil {
		return figure.Overview(target, output, spikes, l.Names...)
	}
	whole := figure.Column(append(pictures, figure.SpikesAndError(target, output, spikes))...)
	if l.Height == 0 {
		whole.Window(output.Start, output.Time(output.Len()))
	}
	return whole
}

// grey brings a movie's frames to the range from 0 to 1.
func (l layout) grey(frames forcelib.Series) forcelib.Series {
	black, span := []float64{l.Black}, []float64{max(l.White-l.Black, 1e-300)}
	return standardised(frames, slices.Repeat(black, frames.Dim), slices.Repeat(span, frames.Dim))
}
