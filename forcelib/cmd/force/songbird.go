package main

import (
	"context"
	"fmt"
	"time"

	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
)

func init() {
	tasks = append(tasks, task{"songbird", "Figure 4: " +
		"RA neurons learn a song's spectrogram; --target takes a sound of 1 to 30 s", songbird})
}

// loadSong takes a table or an array for a spectrogram that has been computed already.
func loadSong(ctx context.Context, target source) (paper.Song, error) {
	isData := hasExtension(target.path, ".csv", ".tsv", ".xlsx", ".npz", ".npy", ".mat", ".h5", ".hdf5", ".nwb")
	if target.Options == (media.Options{}) && !isData {
		return paper.LoadSong(ctx, target.path)
	}
	d, err := target.readSignal(ctx)
	if d.Format != "audio" && d.Format != "video" {
		return paper.Song{Spectrogram: d.Series, Source: target.describe(d)}, err
	}
	if target.From == nil && target.To == nil && target.Columns == "" {
		return paper.LoadSong(ctx, target.path)
	}
	if d.Format == "video" {
		return paper.Song{}, fmt.Errorf("%s: to take a part of a video's sound, save that as a WAV file first",
			target.path)
	}
	sound := signals.Sound{Rate: int(d.Rate), Channels: d.Series.Dim, Values: d.Series.Values}
	if length := sound.Duration(); length < time.Second || length > 30*time.Second {
		return paper.Song{}, fmt.Errorf("that part of %s lasts %v, but a song must last from 1 s to 30 s",
			target.path, length)
	}
	spectrogram, err := signals.Spectrogram(sound)
	return paper.Song{Spectrogram: spectrogram, Source: target.describe(d)}, err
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
