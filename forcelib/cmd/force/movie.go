package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
)

func init() {
	tasks = append(tasks, task{"movie", "Figure 5: Izhikevich neurons replay a clip; --target takes a video of 1 to 30 s", prepareMovie})
}

func prepareMovie(ctx context.Context, target source) (job, error) {
	clip, err := loadClip(ctx, target)
	if err != nil {
		return job{}, err
	}
	return movieJob(clip)
}

// loadClip takes an array of three dimensions for frames, and the components of any other for one row of pixels.
func loadClip(ctx context.Context, target source) (media.Clip, error) {
	if target.path != "" {
		target.Height, target.Width = cmp.Or(target.Height, paper.MovieHeight), cmp.Or(target.Width, paper.MovieWidth)
		d, err := target.readSignal(ctx)
		if d.Format == "audio" {
			err = fmt.Errorf("%s: it holds no moving picture", target.path)
		}
		height, width := cmp.Or(d.Height, 1), cmp.Or(d.Width, d.Series.Dim)
		return media.Clip{Name: filepath.Base(target.path), Height: height, Width: width, Frames: d.Series}, err
	}
	clip, generated, err := paper.LoadClip(ctx, "", paper.MovieHeight, paper.MovieWidth)
	if generated {
		clip.Name += " (synthetic; scripts/recordings.py fetches a real clip)"
	}
	return clip, err
}

func movieJob(clip media.Clip) (job, error) {
	if length := clip.Duration(); length < time.Second/2 || length > time.Minute {
		return job{}, fmt.Errorf("%s lasts %v: a movie must last from 0.5 to 60 s, and should last from 1 to 30 s", clip.Name, length)
	}
	// A clip that has no score is refused before the training, not after it.
	if _, err := analysis.ScoreMovie(clip.Frames, clip.Frames); err != nil {
		return job{}, fmt.Errorf("%s: %w", clip.Name, err)
	}
	e, err := paper.Movie(clip.Frames)
	if err != nil {
		return job{}, err
	}
	return job{
		Experiment: e,
		source:     fmt.Sprintf("%s: %v at %d×%d pixels, with %d HDTS pulses", clip.Name, clip.Duration(), clip.Height, clip.Width, e.Input.Dim()),
		score: func(r *report, output forcelib.Series) {
			scores, err := analysis.ScoreMovie(output, signals.Sample(e.Target, output))
			if r.add("paper_score", scores.Paper, err); err == nil {
				r.add("mean_frame_baseline", scores.Baseline, nil)
				r.add("strict_score", scores.Strict, nil)
			}
		},
	}, nil
}
