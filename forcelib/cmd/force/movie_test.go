package main

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib/media"
)

func TestMovieIsLearnedAndScored(t *testing.T) {
	scene, err := media.GeneratedScene(4, 8)
	if err != nil {
		t.Fatal(err)
	}
	scene.Frames.Every = 5 * time.Millisecond // the whole scene in 1 s
	scores := func(train time.Duration) map[string]any {
		j, err := movieJob(scene)
		if err != nil {
			t.Fatal(err)
		}
		j.Network.Size, j.Train, j.Test = 300, train, time.Second
		if err := j.recordTest(false); err != nil {
			t.Fatal(err)
		}
		result, err := j.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return j.report("movie", result, 0).values
	}
	trained, untrained := scores(5*time.Second), scores(0)
	baseline := trained["mean_frame_baseline"].(float64)
	if trained["paper_score"].(float64) <= baseline || trained["strict_score"].(float64) < 0.5 || !strings.Contains(trained["target"].(string), "generated") {
		t.Errorf("trained: %v", trained)
	}
	if untrained["paper_score"].(float64) >= baseline || untrained["strict_score"].(float64) > 0.1 {
		t.Errorf("untrained: %v", untrained)
	}
}

func TestUnusableMoviesAreRefusedBeforeTraining(t *testing.T) {
	scene, _ := media.GeneratedScene(2, 4)
	short, long, still := scene, scene, scene
	short.Frames.Every, long.Frames.Every = time.Millisecond, time.Second
	still.Frames.Values = make([]float64, len(scene.Frames.Values))
	for want, clip := range map[string]media.Clip{"lasts 200ms": short, "lasts 3m20s": long, "still picture": still} {
		if _, err := movieJob(clip); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one naming %q", err, want)
		}
	}
	absent := filepath.Join(t.TempDir(), "absent.mp4")
	if code, _, stderr := force(t.Context(), "run", "movie", "--target", absent); code == 0 || !strings.Contains(stderr, absent) {
		t.Errorf("exit code %d and %q for a missing file", code, stderr)
	}
}
