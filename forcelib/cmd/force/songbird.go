package main

import (
	"context"

	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/paper"
)

func init() {
	tasks = append(tasks, task{"songbird", "Figure 4: RA neurons learn a song's spectrogram; --target takes a sound of 1 to 30 s", songbird})
}

// loadSong takes a table or an array for a spectrogram that has been computed already.
func loadSong(ctx context.Context, target source) (paper.Song, error) {
	if target.Options == (media.Options{}) && !hasExtension(target.path, ".csv", ".tsv", ".npz", ".mat", ".npy") {
		return paper.LoadSong(ctx, target.path)
	}
	d, err := target.readSignal(ctx)
	if d.Format == "audio" || d.Format == "video" {
		return paper.LoadSong(ctx, target.path)
	}
	return paper.Song{Spectrogram: d.Series, Source: target.describe(d)}, err
}

func songbird(ctx context.Context, target source) (job, error) {
	song, err := loadSong(ctx, target)
	if err != nil {
		return job{}, err
	}
	j := job{Experiment: paper.Songbird(song), source: song.Source}
	j.Record.Output.Every = song.Spectrogram.Every
	return j, nil
}
