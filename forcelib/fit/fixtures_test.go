package fit_test

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"slices"
	"testing"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/media"
)

var addFixtures = flag.Bool("add-fixtures", false, "make the saved fits that testdata lacks; none is ever rewritten")

// Each kind of saved fit must open in every later release, and still play what it learned.
func TestSavedFitsStillPlay(t *testing.T) {
	wave := synthetic(0.4, 500, func(t float64) float64 { return 50 + 3*sine(2.5)(t) })
	movie := synthetic(0.2, 50, bump(0.05, 0.03), bump(0.15, 0.03))
	movie.Height, movie.Width = 1, 2
	falling := synthetic(0.1, 100, func(t float64) float64 { return -t })
	conditions := media.Data{Conditions: []forcelib.Series{synthetic(0.1, 100, func(t float64) float64 { return t }).Series, falling.Series}}
	slow, fresh := smoothNoise(1, 2), smoothNoise(2, 2)
	doubled := func(f func(float64) float64) func(float64) float64 {
		return func(t float64) float64 { return 2 * f(t) }
	}
	for name, c := range map[string]struct {
		job     fit.Job
		request fit.Request
		want    media.Data
	}{
		"signal":     {fit.Job{Target: wave}, fit.Request{}, wave},
		"movie":      {fit.Job{Target: movie}, fit.Request{}, movie},
		"conditions": {fit.Job{Target: conditions}, fit.Request{Condition: 2}, falling},
		"response": {
			fit.Job{Input: synthetic(20, 50, slow), Target: synthetic(20, 50, doubled(slow))},
			fit.Request{Input: synthetic(2, 50, fresh)}, synthetic(2, 50, doubled(fresh)),
		},
	} {
		path := "testdata/v1/" + name + ".force"
		if _, err := os.Stat(path); *addFixtures && errors.Is(err, fs.ErrNotExist) {
			c.job.Size = 128
			if err := mustFit(t, c.job).Network.Save(path); err != nil {
				t.Fatal(err)
			}
		}
		n, err := fit.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		output := must(n.Play(t.Context(), c.request)).Output
		if errs := must(analysis.OutputErrors(output, c.want.Sampled())); slices.Max(errs) > 0.3 {
			t.Errorf("%s has errors of %.2f", name, errs)
		}
	}
}
