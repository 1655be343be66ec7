package fit

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

const rateBin = 20 * time.Millisecond

// waves is made-up rates in two conditions. The last neuron is silent.
func waves() []forcelib.Series {
	const neurons, bins = 7, 30
	var conditions []forcelib.Series
	for c := range 2 {
		s := forcelib.Series{Start: -100 * time.Millisecond, Every: rateBin, Dim: neurons}
		s.Values = make([]float64, neurons*bins)
		for i := range bins {
			for j := range neurons - 1 {
				s.Row(i)[j] = 25 + 20*math.Sin(float64(i)/5+float64(j+3*c))
			}
		}
		conditions = append(conditions, s)
	}
	return conditions
}

// poissonTrials draws single trials from rates.
func poissonTrials(rates []forcelib.Series, count int, seed uint64) media.Data {
	d, source := media.Data{}, rand.NewPCG(seed, 0)
	for _, s := range rates {
		trials := slices.Repeat([]forcelib.Series{s}, count)
		for k := range trials {
			trials[k].Values = slices.Clone(s.Values)
			for i, rate := range s.Values {
				trials[k].Values[i] = distuv.Poisson{Lambda: rate * s.Every.Seconds(), Src: source}.Rand() / s.Every.Seconds()
			}
		}
		d.Trials, d.Conditions = append(d.Trials, trials), append(d.Conditions, meanOfTrials(trials))
	}
	return d
}

// The table is Siegert's formula without the correction for steps, for a time constant of 10 ms.
func TestTransferHasTheReferenceValues(t *testing.T) {
	for sigma, inputs := range map[float64][]float64{
		0.3:  {0.19298, 0.35330, 0.50993, 0.73675, 1.04598},
		0.65: {-0.74940, -0.40637, -0.08403, 0.33175, 0.79046},
	} {
		transfer := newTransfer(0.01, sigma, 0)
		for k, rate := range []float64{0.1, 1, 5, 20, 50} {
			if got := transfer.input(rate); math.Abs(got-inputs[k]) > 1e-4 {
				t.Errorf("σ = %v: %v Hz takes %.5f, want %.5f", sigma, rate, got, inputs[k])
			}
		}
	}
}

func TestSimulatedNeuronsFireAtTheTabulatedRates(t *testing.T) {
	e := (&circuit{size: 640, senders: 1, step: longestStep, pace: time.Second}).experiment()
	e.Settle, e.Test, e.Record = 100*time.Millisecond, 4*time.Second, forcelib.Nothing()
	transfer := newTransfer(membraneTime.Seconds(), voltageNoise, longestStep.Seconds())
	for _, rate := range []float64{2, 10, 50, 200} {
		e.Network.Bias = forcelib.Columns(slices.Repeat([]float64{transfer.input(rate)}, 640))
		if got := must(e.Run(t.Context())).TestRate; math.Abs(got/rate-1) > 0.15 {
			t.Errorf("neurons fire at %.1f Hz, want %v", got, rate)
		}
	}
}

func TestNeuronScores(t *testing.T) {
	recorded, means, flipped := waves(), waves(), waves()
	for j := range recorded[0].Dim {
		level := mean(column(j, smoothAll(recorded, scoreWindow)...))
		for c := range means {
			for i := range means[c].Len() {
				means[c].Row(i)[j], flipped[c].Row(i)[j] = level, 2*level-recorded[c].Row(i)[j]
			}
		}
	}
	for want, model := range map[NeuronScore][]forcelib.Series{{1, 1, 1}: recorded, {0, 0, 1}: means, {-3, -1, 1}: flipped} {
		got := must(ScoreNeurons(recorded, model))
		if math.Hypot(got.Explained-want.Explained, got.Correlation-want.Correlation) > 1e-9 || got.Constant != 1 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	for _, pair := range [][2][]forcelib.Series{{means, recorded}, {recorded, recorded[:1]}, {nil, nil}} {
		if _, err := ScoreNeurons(pair[0], pair[1]); err == nil {
			t.Error("constant or misshapen rates have a score")
		}
	}
}

func TestTheTrueRatesScoreAtTheCeiling(t *testing.T) {
	var scores, ceilings []float64
	for seed := range uint64(40) {
		d, r := poissonTrials(waves(), 8, seed), NeuronResult{Model: waves()}
		r.scoreHeldOut(d, splitTrials(d))
		scores, ceilings = append(scores, r.HeldOut.Explained), append(ceilings, r.Ceiling)
	}
	if math.Abs(mean(scores)-mean(ceilings)) > 0.03 || mean(ceilings) > 0.8 {
		t.Errorf("the true rates score %.3f, and the ceiling is %.3f", mean(scores), mean(ceilings))
	}
}

func TestNeuronsAreFittedSavedAndPerturbed(t *testing.T) {
	d := poissonTrials(waves(), 40, 1)
	r := must(Neurons(t.Context(), NeuronJob{Rates: d, Rounds: 8, Trials: 30, Size: 200, Seed: 3}))
	if r.Explained < 0.7 || r.Correlation < 0.85 || r.HeldOutTrials != 20 || r.HeldOut.Explained < 0.7*r.Ceiling {
		t.Errorf("the scores are %+v, and on %d held-out trials %+v under %.2f",
			r.NeuronScore, r.HeldOutTrials, r.HeldOut, r.Ceiling)
	}
	if reflect.DeepEqual(r.Recorded, d.Conditions) || r.Model[1].Start != d.Conditions[1].Start {
		t.Error("held-out trials were trained on, or the model has another clock")
	}
	must(r.Figure().PNG())

	path := filepath.Join(t.TempDir(), "net.force")
	must(0, r.Network.Save(path))
	network := must(Load(path))
	play := func(request Request) forcelib.Series {
		request.Trials, request.Condition = 6, 2
		return must(network.Play(t.Context(), request)).Output
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	if !reflect.DeepEqual(must(network.Play(t.Context(), Request{Trials: 30})).Conditions, r.Model) {
		t.Error("the saved network plays other PSTHs")
	}
	usual := play(Request{})
	if reflect.DeepEqual(play(Request{Seed: 1}), usual) {
		t.Error("the seed changes nothing")
	}
	if lesioned := play(Request{Lesion: []int{2}}); mean(lesioned.Column(2)) != 0 || mean(lesioned.Column(1)) < 10 {
		t.Error("a lesion does not silence its neuron alone")
	}
	// The stimulus covers bins 10 to 19.
	driven := play(Request{Stimulus: Stimulus{[]int{6}, 2, 5 * rateBin, 15 * rateBin}}).Column(6)
	if !slices.Equal(driven[:10], usual.Column(6)[:10]) || slices.Min(driven[10:20]) < 50 || mean(driven[21:]) > 5 {
		t.Errorf("a stimulus gives the silent neuron the rates %.0f", driven)
	}
	for _, bad := range []Request{
		{Lesion: []int{200}}, {Condition: 3}, {For: time.Second}, {Trials: -1}, {Stimulus: Stimulus{Current: 1}},
		{Stimulus: Stimulus{[]int{0}, 1, 0, time.Second}}, {Stimulus: Stimulus{Neurons: []int{0}, Current: math.NaN()}},
	} {
		if _, err := network.Play(t.Context(), bad); err == nil {
			t.Errorf("%+v was played", bad)
		}
	}
}

func TestBadRatesAreRefusedWithTheirPlace(t *testing.T) {
	for want, change := range map[string]func(*NeuronJob){
		"neuron 3 has the rate -1 at -80ms (sample 2) of condition 2": func(j *NeuronJob) {
			j.Rates.Conditions[1].Row(1)[2] = -1
		},
		"no neuron's rate changes": func(j *NeuronJob) {
			clear(j.Rates.Conditions[0].Values)
			clear(j.Rates.Conditions[1].Values)
		},
		"neuron 1 has the rate NaN":    func(j *NeuronJob) { j.Rates.Conditions[0].Values[0] = math.NaN() },
		"check the unit":               func(j *NeuronJob) { j.Rates.Conditions[0].Values[0] = 1e5 },
		"to hold the recorded neurons": func(j *NeuronJob) { j.Size = 6 },
		"from 1 to 1000000":            func(j *NeuronJob) { j.Size = 1_000_001 },
		"Rounds must be":               func(j *NeuronJob) { j.Rounds = -1 },
		"no samples":                   func(j *NeuronJob) { j.Rates = media.Data{} },
		"trials of condition 1":        func(j *NeuronJob) { j.Rates.Trials = [][]forcelib.Series{{{}}, {{}}} },
	} {
		job := NeuronJob{Rates: media.Data{Conditions: waves()}}
		change(&job)
		if _, err := Neurons(t.Context(), job); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
