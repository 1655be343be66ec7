package media

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

func TestSpikeTimesHoweverTheyAreListed(t *testing.T) {
	// One neuron fires at 0.05 s, 0.1 s and 0.15 s, and another at 0.25 s.
	want := []float64{10, 0, 20, 0, 0, 10}
	bin := Options{Bin: 100 * ms}
	times := doubles("4,", 0.05, 0.1, 0.15, 0.25)
	for name, c := range map[string]struct {
		file []byte
		o    Options
	}{
		"as saved":     {[]byte("time_s,neuron\n0.05,3\n0.1,3\n0.15,3\n0.25,12\n"), bin},
		"by name":      {[]byte("unit;spike time (ms)\nb;250\na;50\na;100\na;150\n"), bin},
		"no header":    {[]byte("3\t0.05\n3\t0.1\n12\t0.25\n3\t0.15\n"), bin},
		"side by side": {[]byte("a,b\n0.05,0.25\n0.1,\n0.15,\n"), bin},
		"chosen":       {[]byte("t,cell\n0.05,3\n0.1,3\n0.12,7\n0.15,3\n0.25,1\n"), Options{Bin: 100 * ms, Columns: "neuron 3,1"}},
		"npz":          {npz(map[string][]byte{"time_s": times, "neuron": doubles("4,", 0, 0, 0, 1)}), bin},
		"pairs":        {doubles("4, 2", 1, 0.05, 1, 0.1, 1, 0.15, 2, 0.25), bin},
		"samples": {
			npz(map[string][]byte{"spike_times": doubles("4,", 1500, 3000, 4500, 7500), "spike_clusters": doubles("4,", 0, 0, 0, 1)}),
			Options{Bin: 100 * ms, Rate: 30000},
		},
	} {
		d, err := readBytes(t, c.file, c.o)
		if !slices.Equal(d.Series.Values, want) || d.Rate != 10 {
			t.Errorf("%s: %v at %v Hz: %s", name, d.Series.Values, d.Rate, said(d, err))
		}
	}
	for text, want := range map[string]string{
		"time,x\n0,1\n0.1,4\n0.2,2\n":    "waveform",
		"a,b\n0.5,0.1\n0.2,0.3\n":        "waveform",
		"time,unit\n50,1\n900,2\n70,1\n": "--time-unit",
		"time_s,neuron\n0.01,1\n":        "shorter --bin",
		"time_s,neuron\n0.1,1\n1e9,1\n":  "longer --bin",
	} {
		if _, err := readBytes(t, text, bin); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q in it", text, err, want)
		}
	}
}

func TestPSTHsAreTheMeansOfTheirTrials(t *testing.T) {
	const trials, neurons, count = 9, 3, 5
	rng := rand.New(rand.NewPCG(11, 12))
	side := func(trial int) string { return []string{"left", "right"}[trial%2] }
	session, byTrial, table := "time_s,neuron\n", "trial,side,neuron,time_s\n", "start,go (ms),side\n"
	var want [trials][count * neurons]float64
	for _, trial := range rng.Perm(trials) {
		event := 3*float64(trial) + 1
		table += fmt.Sprintf("%v,%v,%s\n", event-1, 1000*event, side(trial))
		for range 40 {
			at, neuron := float64(rng.IntN(90)-30)/100, rng.IntN(neurons) // Some are at the edges of bins.
			session += fmt.Sprintf("%.2f,%d\n", event+at, neuron)
			byTrial += fmt.Sprintf("%d,%s,%d,%v\n", trial, side(trial), neuron, at)
			if bin := int(math.Floor(10*at+1e-9)) + 2; bin >= 0 && bin < count {
				want[trial][bin*neurons+neuron] += 10
			}
		}
	}
	path := filepath.Join(t.TempDir(), "trials.csv")
	must(0, os.WriteFile(path, []byte(table), 0o666))
	o := Options{Bin: 100 * ms, From: new(-200 * ms), To: new(300 * ms), Condition: "side"}
	own := must(readBytes(t, byTrial, o))
	o.Trials, o.Align = path, "go"
	for _, d := range []Data{own, must(readBytes(t, session, o))} {
		if !slices.Equal(d.ConditionNames, []string{"left", "right"}) || len(d.Trials[0]) != 5 || len(d.Trials[1]) != 4 {
			t.Fatalf("got %+v", d)
		}
		for c, psth := range d.Conditions {
			mean := make([]float64, count*neurons)
			for trial := c; trial < trials; trial += 2 {
				floats.AddScaled(mean, 1/float64(len(d.Trials[c])), want[trial][:])
				if !slices.ContainsFunc(d.Trials[c], func(s forcelib.Series) bool { return slices.Equal(s.Values, want[trial][:]) }) {
					t.Errorf("trial %d is missing", trial)
				}
			}
			if !floats.EqualApprox(psth.Values, mean, 1e-12) || psth.Start != -200*ms {
				t.Errorf("condition %d: %v, want %v", c, psth, mean)
			}
		}
	}

	saved := filepath.Join(t.TempDir(), "psths.npz")
	for _, n := range []int{1, 2} {
		must(0, SaveConditions(saved, own.Conditions[:n]))
		if d, err := Read(t.Context(), saved, Options{}); !reflect.DeepEqual(d.Conditions, own.Conditions[:n]) {
			t.Errorf("%d conditions came back as %+v, %v", n, d, err)
		}
	}
}

func TestARateIsNotRoundedToNanoseconds(t *testing.T) {
	dir := t.TempDir()
	ramp := make([]float64, 30000)
	floats.Span(ramp, 0, 29999)
	must(0, os.WriteFile(filepath.Join(dir, "ramp.npy"), doubles("30000,", ramp...), 0o666))
	d := must(Read(t.Context(), filepath.Join(dir, "ramp.npy"), Options{Rate: 30000}))
	text := strings.Replace(brief, `"wave.csv", "rate": 100`, `"ramp.npy", "rate": 30000`, 1)
	e, _, err := decodeExperiment(t.Context(), []byte(text), dir)
	again, _, againErr := decodeExperiment(t.Context(), must(EncodeExperiment(must(e, err))), "")
	for _, signal := range []forcelib.Signal{d.Repeated(), e.Target, must(again, againErr).Target} {
		value := []float64{0}
		signal.At(100.5, value)
		if signals.Period(signal) != time.Second || math.Abs(value[0]-15000) > 1e-3 {
			t.Errorf("the period is %v, and after 100.5 s it is at sample %v", signals.Period(signal), value[0])
		}
	}

	text = strings.Replace(text, "30000", `30000, "from": "0.1s", "to": "0.3s", "columns": "1", "time": "none", "fill": 2`, 1)
	if e, _, err := decodeExperiment(t.Context(), []byte(text), dir); err != nil || signals.Period(e.Target) != 200*ms {
		t.Errorf("a stretch has the period %v: %v", signals.Period(e.Target), err)
	}
}
