package fit_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

func constant(x float64) func(float64) float64 { return func(float64) float64 { return x } }

func whiteNoise(seed uint64) func(float64) float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	return func(float64) float64 { return rng.NormFloat64() }
}

func smallJob() fit.Job {
	d := synthetic(0.2, 500, func(t float64) float64 { return 1e4 + 300*sine(5)(t) }, constant(7), bump(0.05, 0.02))
	d.Names = []string{"force", "supply", "burst"}
	return fit.Job{Target: d, Size: 200, Seed: 3}
}

var small = sync.OnceValue(func() *fit.Result { return must(fit.Run(context.Background(), smallJob())) })

func TestPlayGivesTheUsersChannelsFromTimeZero(t *testing.T) {
	r := small()
	output := must(r.Network.Play(t.Context(), fit.Request{})).Output
	if output.Start != 0 || output.Dim != 3 || output.Time(output.Len()) != 200*time.Millisecond {
		t.Fatalf("%d samples of %d channels, %v apart, from %v", output.Len(), output.Dim, output.Every, output.Start)
	}
	// No shift is allowed here, so the first period must start where the data does.
	if errs := must(analysis.OutputErrors(output, smallJob().Target.Repeated())); slices.Max(errs) > 0.15 || errs[1] != 0 {
		t.Errorf("errors of %.3f", errs)
	}
	want := []analysis.Verdict{analysis.Learned, fit.Constant, analysis.Learned}
	if !slices.Equal(r.Verdicts, want) || !strings.Contains(strings.Join(r.Remarks, ""), `"supply" is constant`) {
		t.Errorf("verdicts %q, remarks %q", r.Verdicts, r.Remarks)
	}
}

func TestTheExperimentTrainsTheSameNetwork(t *testing.T) {
	r := small()
	rebuilt := must(smallJob().Experiment(t.Context(), r.Settings))
	if !reflect.DeepEqual(rebuilt, r.Experiment) || r.Experiment.Input != nil {
		t.Errorf("the experiments differ, or have an input")
	}
	path := filepath.Join(t.TempDir(), "e.json")
	if err := media.SaveExperiment(path, r.Experiment); err != nil {
		t.Fatal(err)
	}
	e, _, err := media.LoadExperiment(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := must(e.Trained(t.Context())).Digest(), r.Network.Simulation.Digest(); got != want {
		t.Errorf("digest %s, want %s", got, want)
	}
}

func TestDriftIsThatOfTheOutput(t *testing.T) {
	const periods = 50
	r := small()
	output := must(r.Network.Play(t.Context(), fit.Request{For: periods * 200 * time.Millisecond})).Output
	// The phase of the sine in the last period says how late the network has become.
	var along, across float64
	last := output.Between(output.Time(output.Len()-1)-200*time.Millisecond, time.Hour)
	for i, z := range last.Column(0) {
		sin, cos := math.Sincos(2 * math.Pi * 5 * last.Time(i).Seconds())
		along, across = along+(z-1e4)*sin, across+(z-1e4)*cos
	}
	drift := -math.Atan2(across, along) / (2 * math.Pi) / (periods - 0.5)
	if math.Abs(drift-r.Drift) > 1e-3 || r.Drift == 0 {
		t.Errorf("a drift of %.2g was reported, and the output's is %.2g", r.Drift, drift)
	}
}

func TestASavedNetworkPlaysTheSame(t *testing.T) {
	n, path := small().Network, filepath.Join(t.TempDir(), "net.force")
	if err := n.Save(path); err != nil {
		t.Fatal(err)
	}
	request := fit.Request{For: 300 * time.Millisecond, Neurons: []int{1, 5}}
	loaded := must(fit.Load(path))
	got, want := must(loaded.Play(t.Context(), request)), must(n.Play(t.Context(), request))
	if !reflect.DeepEqual(got, want) || len(got.Spikes) == 0 || !slices.Equal(loaded.Names(), smallJob().Target.Names) {
		t.Errorf("the loaded network plays differently, or has the names %q", loaded.Names())
	}
	if must(forcelib.Load(path)).Digest() != n.Simulation.Digest() {
		t.Error("forcelib.Load gives another simulation")
	}
	data := must(os.ReadFile(path))
	data[len(data)-20] ^= 1
	if err := new(fit.Network).UnmarshalBinary(data); err == nil {
		t.Error("a damaged file was opened")
	}
}

func TestAReleasedSimulationPlaysAsItWouldGoOn(t *testing.T) {
	for _, name := range []string{"custom", "dale", "wide"} {
		path := "../testdata/v1/" + name + ".force"
		sim := must(forcelib.Load(path))
		var request fit.Request
		phase := forcelib.Phase{Duration: 50 * time.Millisecond}
		if _, inputs := sim.Dims(); inputs > 0 {
			request.Input = synthetic(0.05, 100, slices.Repeat([]func(float64) float64{constant(0.5)}, inputs)...)
			phase.Input = request.Input.Sampled()
		}
		request.For = phase.Duration
		got := must(must(fit.Load(path)).Play(t.Context(), request)).Output
		sim.Rewind()
		want := must(sim.Advance(t.Context(), phase)).Output
		if got.Start != 0 || got.Len() != 50 || !slices.Equal(got.Values, want.Values) {
			t.Errorf("%s: %d samples from %v, unlike the %d of Advance", name, got.Len(), got.Start, want.Len())
		}
	}
}

func TestWhatCannotBeLearnedIsNamed(t *testing.T) {
	slow := smoothNoise(1, 4)
	for want, job := range map[analysis.Verdict]fit.Job{
		fit.Noise:        {Target: synthetic(0.3, 1000, sine(10), whiteNoise(1))},
		analysis.TooFast: {Target: synthetic(0.2, 20_000, func(t float64) float64 { return sine(5)(t) + sine(1000)(t) })},
		fit.Unrelated:    {Target: synthetic(20, 100, slow), Input: synthetic(20, 100, smoothNoise(2, 4))},
		fit.NotLearned:   {Target: synthetic(3, 200, smoothNoise(3, 40))},
	} {
		job.Size = 100
		r := mustFit(t, job)
		if r.Diagnosis.Verdict != want || r.Error < 0.3 {
			t.Errorf("got an error of %.2f and %q, want %q", r.Error, r.Diagnosis, want)
		}
	}
}

func TestTheTestStretchChoosesNothing(t *testing.T) {
	a := smoothNoise(1, 4)
	job := fit.Job{Input: synthetic(20, 100, a), Target: synthetic(20, 100, a), Size: 100}
	honest := mustFit(t, job)
	job.Target = synthetic(20, 100, func(t float64) float64 { return math.Copysign(1, 16.005-t) * a(t) })
	flipped := mustFit(t, job)
	if honest.Network.Simulation.Digest() != flipped.Network.Simulation.Digest() || !reflect.DeepEqual(honest.Attempts, flipped.Attempts) {
		t.Error("the last fifth of the target changed the training")
	}
	if honest.Error > 0.3 || flipped.Error < 1.5 || flipped.Diagnosis.Verdict == analysis.Learned {
		t.Errorf("errors of %.2f, and of %.2f for an inverted answer", honest.Error, flipped.Error)
	}
}

func TestANewInputIsMatchedByNameAndSize(t *testing.T) {
	a, b := smoothNoise(1, 2), smoothNoise(2, 2)
	named := func(d media.Data, names ...string) media.Data {
		d.Names = names
		return d
	}
	n := mustFit(t, fit.Job{Input: named(synthetic(20, 50, a, b), "a", "b"), Target: synthetic(20, 100, a), Size: 100}).Network
	straight := must(n.Play(t.Context(), fit.Request{Input: named(synthetic(2, 50, a, b), "a", "b")}))
	swapped := must(n.Play(t.Context(), fit.Request{Input: named(synthetic(2, 50, b, a), "b", "a")}))
	if !reflect.DeepEqual(straight, swapped) || straight.Remarks != nil || straight.Output.Len() != 2000 {
		t.Errorf("swapped columns play differently, or there are remarks: %q", straight.Remarks)
	}
	tiny := must(n.Play(t.Context(), fit.Request{Input: synthetic(2, 50, a, func(t float64) float64 { return b(t) / 1000 })}))
	if len(tiny.Remarks) != 1 || !strings.Contains(tiny.Remarks[0], "channel 2") {
		t.Errorf("remarks on an input in other units: %q", tiny.Remarks)
	}
	if _, err := n.Play(t.Context(), fit.Request{}); err == nil || !strings.Contains(err.Error(), "input of 2 channels") {
		t.Errorf("without an input: %v", err)
	}
}

func TestOtherModelsGetTheirOwnGains(t *testing.T) {
	for _, name := range []string{"izhikevich", "adex"} {
		job := fit.Job{Target: synthetic(0.1, 500, sine(10)), Neuron: models[name], Size: 200}
		if r := mustFit(t, job); r.Diagnosis.Verdict != analysis.Learned || r.Settings.ExternalClock {
			t.Errorf("%s: %v", name, r.Diagnosis)
		}
	}
}

func TestBadJobsAreRefused(t *testing.T) {
	good := synthetic(1, 100, sine(1))
	uneven := media.Data{Conditions: []forcelib.Series{good.Series, synthetic(2, 100, sine(1)).Series}}
	deaf := forcelib.CustomNeuron{Equations: "dv/dt = -v", Threshold: "v > 1", Reset: "v = 0"}
	for want, job := range map[string]fit.Job{
		"no samples":         {},
		"is NaN":             {Target: synthetic(1, 100, constant(math.NaN()))},
		"constant":           {Target: synthetic(1, 100, constant(3))},
		"at least 100ms":     {Target: synthetic(0.05, 100, sine(1))},
		"--from and --to":    {Target: synthetic(40, 10, sine(1))},
		"1e100":              {Target: synthetic(1, 100, func(t float64) float64 { return 1e200 * t })},
		"condition 2":        {Target: uneven},
		"equally long":       {Target: synthetic(10, 100, sine(1)), Input: synthetic(5, 100, sine(1))},
		"held out":           {Target: good, Input: good},
		"the input, in":      {Target: synthetic(5, 100, sine(1)), Input: synthetic(5, 100, constant(1))},
		"Size":               {Target: good, Size: -1},
		"Network.Size":       {Target: good, Size: 1e7},
		"does not spike":     {Target: good, Neuron: forcelib.TanhRate()},
		"equations use I":    {Target: good, Neuron: deaf},
		"1 names for 2":      {Target: media.Data{Series: synthetic(1, 100, sine(1), sine(2)).Series, Names: []string{"a"}}},
		"its rate is 100 Hz": {Target: media.Data{Series: synthetic(1, 50, sine(1)).Series, Rate: 100}},
	} {
		if _, err := fit.Run(t.Context(), job); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAFitCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := fit.Run(ctx, smallJob(), func(fit.Progress) { cancel() })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Units and offsets are the user's business: they change the numbers of the output, and not its error.
func TestUnitsDoNotMatter(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 0))
	var first float64
	for k := range 3 {
		scale, offset := math.Pow(10, 20*rng.Float64()-10), 1000*rng.NormFloat64()
		target := synthetic(0.1, 500, func(t float64) float64 { return scale * (offset + sine(10)(t)) })
		r := mustFit(t, fit.Job{Target: target, Size: 150})
		if k == 0 {
			first = r.Error
		}
		if r.Error > 0.15 || math.Abs(r.Error-first) > 1e-6 {
			t.Errorf("a scale of %g gives an error of %g, and the first gave %g", scale, r.Error, first)
		}
	}
}

func TestSongsAndMoviesAreWrittenAsSuch(t *testing.T) {
	chirp := synthetic(0.3, 22050, func(t float64) float64 { return math.Sin(2 * math.Pi * (1000*t + 3000*t*t)) })
	chirp.Format = "audio"
	movie := synthetic(0.4, 30, bump(0.1, 0.05), bump(0.2, 0.05), bump(0.3, 0.05), constant(0))
	movie.Height, movie.Width = 2, 2
	tune := fit.Melody(must(signals.ParseMelody("slot 100ms\nE C G")))
	for _, c := range []struct {
		data         media.Data
		errors       int
		right, wrong string
	}{{chirp, 1, "a.wav", "a.gif"}, {movie, 1, "a.gif", "a.wav"}, {tune, 3, "a.wav", "a.gif"}} {
		r := mustFit(t, fit.Job{Target: c.data, Size: 250})
		played, dir := must(r.Network.Play(t.Context(), fit.Request{Neurons: []int{0}})), t.TempDir()
		if len(r.Errors) != c.errors || r.Error > 0.3 || r.Settings.ExternalClock != (c.data.Height > 0) {
			t.Errorf("%s: errors of %.2f with %v", c.right, r.Errors, r.Settings)
		}
		err := errors.Join(played.Save(t.Context(), filepath.Join(dir, c.right)),
			r.Figure().Save(filepath.Join(dir, "fit.svg")), played.Figure().Save(filepath.Join(dir, "play.svg")))
		if err != nil || played.Save(t.Context(), filepath.Join(dir, c.wrong)) == nil {
			t.Errorf("%s gave %v, or %s was written", c.right, err, c.wrong)
		}
	}
}
