package paper

import (
	"context"
	"fmt"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/system/checkout"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// The size of the paper's movie, in pixels.
const MovieHeight, MovieWidth = 30, 64

// MovieWhite is the value of the brightest pixel in Figure 5. The paper does not state it, but the authors' script
// plots its pixels from 0 to 0.4. Scaling a movie scales its feedback, as Q does.
const MovieWhite = 0.4

// LoadClip reads a video at the given size. For the path "" it takes the clip of docs/recordings.md
// if that has been fetched, and otherwise [media.GeneratedScene], which it reports as generated.
func LoadClip(ctx context.Context, path string, height, width int) (clip media.Clip, generated bool, err error) {
	if path == "" {
		path, _ = checkout.Find("data/recordings/cityCC0.mpg")
	}
	if path == "" {
		clip, err = media.GeneratedScene(height, width)
		return clip, true, err
	}
	clip, err = media.ReadVideo(ctx, path, height, width)
	return clip, false, err
}

// Loop plays a clip over and over, at the speed at which a showing takes period. The paper's takes 8 s.
func Loop(clip media.Clip, period time.Duration) signals.Waveform {
	return signals.Speed(signals.Repeated(clip.Frames), clip.Duration().Seconds()/period.Seconds())
}

// Movie is [Replay] for frames played end to end, with the output recorded at their rate.
// White is 1 in the frames and in the output, and [MovieWhite] within the network.
func Movie(frames forcelib.Series) (forcelib.Experiment, error) {
	target := signals.Repeated(frames)
	if err := target.Validate(); err != nil {
		return forcelib.Experiment{}, fmt.Errorf("the movie: %w", err)
	}
	e := Replay(target)
	e.Units.Offset = make([]float64, frames.Dim)
	e.Units.Scale = slices.Repeat([]float64{1 / MovieWhite}, frames.Dim)
	e.Record.Output = forcelib.Probe{Every: frames.Every, From: e.Settle + e.Train}
	return e, nil
}

// Replay is the experiment of Figure 5 with an external HDTS: 1,000 Izhikevich
// neurons learn a periodic movie whose brightest pixel is about [MovieWhite].
//
// The HDTS has the whole number of pulses that brings each nearest to 250 ms.
// Training lasts the paper's 74 s, or nine repetitions if that is longer.
func Replay(movie forcelib.Signal) forcelib.Experiment {
	period := signals.Period(movie)
	network := forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 1000, G: 5e3, Q: 400, InputGain: 4e3}
	e := inSeconds(network, movie, 1, 74, 370)
	e.Train = max(e.Train, 9*period)
	e.Input = signals.HDTS(slots(period, 250*time.Millisecond), period)
	e.RLS.Every = 4 * time.Millisecond
	return e
}

// Clock is the network of Figure 5 that learns to make an HDTS, with pulses of about 125 ms.
func Clock(period time.Duration) forcelib.Experiment {
	network := forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 2000, G: 1e4, Q: 4e3}
	e := inSeconds(network, signals.HDTS(slots(period, 125*time.Millisecond), period), 1, 290, 0)
	e.RLS.Every = 4 * time.Millisecond
	return e
}

// slots is how many pulses of about the given length fill a period.
func slots(period, pulse time.Duration) int { return max(1, int(period.Round(pulse)/max(pulse, 1))) }
