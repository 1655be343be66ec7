package main

import (
	"context"

	"example.org/spikeforce/forcelib/paper"
)

func init() {
	tasks = append(tasks, task{"songbird", "Figure 4: RA neurons learn a song's spectrogram; --target takes a WAV file of 1 to 30 s", songbird})
}

func songbird(_ context.Context, target string) (job, error) {
	song, err := paper.LoadSong(target)
	if err != nil {
		return job{}, err
	}
	j := job{Experiment: paper.Songbird(song), source: song.Source}
	j.Record.Output.Every = song.Spectrogram.Every
	return j, nil
}
