package fit_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// The suite is the table of docs/fit.md. Without -suite, only its quick cases run, on one seed.
var (
	seeds  = flag.String("suite", "", "run the whole suite, on these seeds, such as 0,1,2")
	neuron = flag.String("neuron", "lif", "the suite's neuron: lif, izhikevich, theta or adex")
)

var models = map[string]forcelib.Neuron{
	"lif": forcelib.LIF(), "izhikevich": forcelib.Izhikevich(), "theta": forcelib.Theta(),
	"adex": forcelib.CustomNeuron{
		Equations: "dv/dt = (-10*(v+65) + 20*exp((min(v, -40)+50)/2) - w + I) / 200; dw/dt = (2*(v+65) - w) / 100",
		Threshold: "v > -40", Reset: "v = -60; w += 20", Refractory: 2 * time.Millisecond, VMin: -65, VMax: -45, Bias: 150,
	},
}

// forSeeds runs one case of the suite.
func forSeeds(t *testing.T, name string, quick bool, test func(t *testing.T, job fit.Job)) {
	list := *seeds
	if list == "" && (!quick || testing.Short()) {
		return
	}
	if list == "" {
		list = "0"
	}
	for text := range strings.SplitSeq(list, ",") {
		t.Run(name+"/"+text, func(t *testing.T) {
			test(t, fit.Job{Neuron: models[*neuron], Seed: must(strconv.ParseUint(text, 10, 64))})
		})
	}
}

func mustFit(t *testing.T, job fit.Job) *fit.Result {
	t.Helper()
	r, err := fit.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("error %.3f, %s, drift %.1e, %.0f Hz, after %v", r.Error, r.Diagnosis.Verdict, r.Drift, r.Rate, r.Attempts)
	return r
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// synthetic samples functions of time.
func synthetic(seconds, hz float64, channels ...func(t float64) float64) media.Data {
	s := forcelib.Series{Every: time.Duration(math.Round(1e9 / hz)), Dim: len(channels)}
	for i := range int(math.Round(seconds * hz)) {
		for _, f := range channels {
			s.Values = append(s.Values, f(float64(i)/hz))
		}
	}
	return media.Data{Series: s, Rate: hz}
}

// sampled joins columns of real samples.
func sampled(hz float64, columns ...[]float64) media.Data {
	var channels []func(float64) float64
	for _, column := range columns {
		channels = append(channels, func(t float64) float64 { return column[int(math.Round(t*hz))] })
	}
	return synthetic(float64(len(columns[0]))/hz, hz, channels...)
}

// recording is the path of a real recording. CI must have them all.
func recording(t *testing.T, name string) string {
	path := filepath.Join("../../data/recordings", name)
	if _, err := os.Stat(path); err != nil && os.Getenv("CI") != "true" {
		t.Skipf("scripts/recordings.py has not fetched %s", name)
	}
	return path
}

func firstColumn(t *testing.T, name string) []float64 {
	return must(media.Read(t.Context(), recording(t, name), media.Options{Rate: 1})).Series.Column(0)
}

// numbersOfLine is the numbers on one line of a recording, counted from 1.
func numbersOfLine(t *testing.T, name string, line int) (numbers []float64) {
	text := strings.Split(string(must(os.ReadFile(recording(t, name)))), "\n")[line-1]
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(` ,'\n`+"\r", r) }) {
		if x, err := strconv.ParseFloat(word, 64); err == nil {
			numbers = append(numbers, x)
		}
	}
	return numbers
}

// watch is the first samples of a smart watch's six channels.
func watch(t *testing.T, line, samples int) media.Data {
	var columns [][]float64
	for column := range slices.Chunk(numbersOfLine(t, "watch.arff", line), 100) {
		columns = append(columns, column[:samples])
	}
	return sampled(10, columns...)
}

// loudness is the root mean square of a sound in each 10 ms.
func loudness(t *testing.T, name string) media.Data {
	sound := must(media.ReadSound(t.Context(), recording(t, name)))
	var envelope []float64
	for window := range slices.Chunk(sound.Values, sound.Rate/100) {
		sum := 0.0
		for _, x := range window {
			sum += x * x
		}
		envelope = append(envelope, math.Sqrt(sum/float64(len(window))))
	}
	return sampled(100, envelope)
}

func sine(hz float64) func(float64) float64 {
	return func(t float64) float64 { return math.Sin(2 * math.Pi * hz * t) }
}

func bump(at, width float64) func(float64) float64 {
	return func(t float64) float64 { return math.Exp(-(t - at) * (t - at) / (2 * width * width)) }
}

// smoothNoise has unit variance, and nothing above the given frequency.
func smoothNoise(seed uint64, top float64) func(float64) float64 {
	const count = 100
	rng := rand.New(rand.NewPCG(seed, 0))
	var hz, phase [count]float64
	for k := range count {
		hz[k], phase[k] = top*rng.Float64(), 2*math.Pi*rng.Float64()
	}
	return func(t float64) (sum float64) {
		for k := range count {
			sum += math.Sin(2*math.Pi*hz[k]*t + phase[k])
		}
		return sum * math.Sqrt(2.0/count)
	}
}

func TestSuiteOfSignals(t *testing.T) {
	made := func(d media.Data) func(*testing.T) media.Data { return func(*testing.T) media.Data { return d } }
	for _, c := range []struct {
		name  string
		quick bool
		data  func(t *testing.T) media.Data
	}{
		{"real_heartbeat", true, func(t *testing.T) media.Data { return sampled(360, firstColumn(t, "ecg.npz")[:330]) }},
		{"real_three_heartbeats", false, func(t *testing.T) media.Data { return sampled(360, firstColumn(t, "ecg.npz")) }},
		{"real_pulse", false, func(t *testing.T) media.Data { return sampled(100, firstColumn(t, "pulse.csv")[:400]) }},
		{"real_laser", false, func(t *testing.T) media.Data { return sampled(100, firstColumn(t, "laser.npy")[:200]) }},
		{"real_hand", false, func(t *testing.T) media.Data { return sampled(30, numbersOfLine(t, "hand.txt", 1)[1:]) }},
		{"real_venous_pressure", false, func(t *testing.T) media.Data {
			return sampled(250, numbersOfLine(t, "venous_pressure.txt", 1)[1:])
		}},
		{"real_walking", false, func(t *testing.T) media.Data { return watch(t, 132, 40) }},
		{"real_running", false, func(t *testing.T) media.Data { return watch(t, 122, 20) }},
		{"real_song_loudness", false, func(t *testing.T) media.Data { return loudness(t, "bells.wav") }},
		{"sine", false, made(synthetic(2, 100, sine(0.5)))},
		{"square", true, made(synthetic(0.2, 1000, func(t float64) float64 { return math.Floor(t*10 + 1e-9) }))},
		{"sawtooth", false, made(synthetic(1, 1000, func(t float64) float64 { return 3e4 + t }))},
		{"chirp", false, made(synthetic(3, 500, func(t float64) float64 { return math.Sin(2 * math.Pi * (t + 2*t*t)) }))},
		{"spikes", false, made(synthetic(0.5, 10_000, func(t float64) float64 {
			return -65 + 90*(bump(0.1, 0.004)(t)+bump(0.17, 0.004)(t)+bump(0.4, 0.004)(t))
		}))},
		{"large_and_small", true, made(synthetic(0.5, 1000,
			func(t float64) float64 { return 5e6 + 1e5*sine(2)(t) }, func(t float64) float64 { return 1e-7 * bump(0.3, 0.02)(t) }))},
		{"slow_noise", false, made(synthetic(8, 50, smoothNoise(1, 2), smoothNoise(2, 1), bump(5, 0.3)))},
		{"melody", false, made(fit.Melody(must(signals.ReadMelody("../../data/melodies/ode_to_joy.txt"))))},
	} {
		forSeeds(t, c.name, c.quick, func(t *testing.T, job fit.Job) {
			job.Target = c.data(t)
			r := mustFit(t, job)
			tenth := tenthPeriod(t.Context(), r.Network, job.Target)
			t.Logf("tenth period %.3f", tenth)
			if r.Error > 0.15 || tenth > 0.15 || r.Diagnosis.Verdict != analysis.Learned {
				t.Errorf("the error is %.3f, and %.3f in the tenth period: %v", r.Error, tenth, r.Diagnosis)
			}
		})
	}
}

// tenthPeriod is the worst channel's error then, by package analysis.
func tenthPeriod(ctx context.Context, n *fit.Network, target media.Data) float64 {
	period := target.Repeated().Period()
	output := must(n.Play(ctx, fit.Request{For: 10*period + time.Millisecond})).Output
	last := output.Between(9*period-output.Every, 11*period)
	return slices.Max(must(analysis.AlignedOutputErrors(last, target.Repeated(), period)))
}

func TestSuiteOfResponses(t *testing.T) {
	type channel = func(float64) float64
	for _, c := range []struct {
		name     string
		quick    bool
		inputs   int
		answer   func(a, b channel, t float64) float64
		isLinear bool
	}{
		{"delay", false, 1, func(a, _ channel, t float64) float64 { return a(t - 0.04) }, true},
		{"long_delay", false, 1, func(a, _ channel, t float64) float64 { return a(t - 0.15) }, true},
		{"rectifier", true, 1, func(a, _ channel, t float64) float64 { return max(0, a(t)) }, false},
		{"product", false, 2, func(a, b channel, t float64) float64 { return a(t) * b(t) }, false},
	} {
		data := func(seconds float64, seed uint64) (input, target media.Data) {
			a, b := smoothNoise(seed, 4), smoothNoise(seed+1, 4)
			raw := []channel{func(t float64) float64 { return 300 + 40*a(t) }, func(t float64) float64 { return b(t) / 1000 }}
			return synthetic(seconds, 200, raw[:c.inputs]...), synthetic(seconds, 200, func(t float64) float64 { return c.answer(a, b, t) })
		}
		forSeeds(t, c.name, c.quick, func(t *testing.T, job fit.Job) {
			job.Input, job.Target = data(30, 10*job.Seed)
			r := mustFit(t, job)
			input, target := data(10, 10*job.Seed+5)
			output := must(r.Network.Play(t.Context(), fit.Request{Input: input})).Output
			fresh := must(analysis.OutputErrors(output, target.Sampled()))[0]
			t.Logf("fresh input %.3f, linear filter %.3f", fresh, r.LinearErrors[0])
			if r.Error > 0.3 || fresh > 0.3 {
				t.Errorf("the error is %.3f, and %.3f on a fresh input", r.Error, fresh)
			}
			// A linear filter can delay a smooth signal exactly. It misses 27% of a rectifier's variance, and all of a product's.
			if linear := r.LinearErrors[0]; c.isLinear && linear > 0.05 || !c.isLinear && linear < 0.4 {
				t.Errorf("the linear filter's error is %.3f", linear)
			}
		})
	}
}

// reaches are synthetic bursts of three muscles, whose sizes and times depend on the direction.
func reaches(count int, seconds float64) (d media.Data) {
	for c := range count {
		muscle := func(preferred float64) func(float64) float64 {
			tuning := math.Cos(2*math.Pi*float64(c)/float64(count) - preferred)
			return func(t float64) float64 {
				t /= seconds
				return 5 + (1+tuning)*bump(0.3+0.05*tuning, 0.06)(t) + (1-tuning)*bump(0.65, 0.08)(t)
			}
		}
		d.Conditions = append(d.Conditions, synthetic(seconds, 100, muscle(0), muscle(2), muscle(4)).Series)
	}
	return d
}

func TestSuiteOfConditions(t *testing.T) {
	for _, c := range []struct {
		count   int
		seconds float64
	}{{2, 0.4}, {8, 1}} {
		forSeeds(t, fmt.Sprint(c.count, "_reaches"), c.count == 2, func(t *testing.T, job fit.Job) {
			job.Target = reaches(c.count, c.seconds)
			r := mustFit(t, job)
			if r.Error > 0.15 || r.Settings.ExternalClock {
				t.Errorf("the error is %.3f, with %v", r.Error, r.Settings)
			}
			last := must(r.Network.Play(t.Context(), fit.Request{Condition: c.count})).Output
			right := must(analysis.OutputErrors(last, signals.Sampled(job.Target.Conditions[c.count-1])))
			wrong := must(analysis.OutputErrors(last, signals.Sampled(job.Target.Conditions[0])))
			if slices.Max(right) > 0.15 || slices.Max(wrong) < 0.3 {
				t.Errorf("the last condition has errors of %.2f, and of %.2f against the first", right, wrong)
			}
		})
	}
}

func TestSuiteOfRecordings(t *testing.T) {
	forSeeds(t, "song", false, func(t *testing.T, job fit.Job) {
		job.Target = must(media.Read(t.Context(), recording(t, "bells.wav"), media.Options{}))
		for _, name := range []string{"samba.wav", "flashcam.wav", "bells.wav"} {
			more := must(media.ReadSound(t.Context(), recording(t, name)))
			job.Target.Series.Values = append(job.Target.Series.Values, more.Values...)
		}
		job.Target.Series.Values = job.Target.Series.Values[:5*44100]
		r := mustFit(t, job)
		correlation := must(analysis.Correlation(r.Output, signals.Sampled(r.Target)))
		t.Logf("correlation %.3f, less the mean %.3f", correlation, r.Correlation)
		if correlation < 0.95 {
			t.Errorf("the correlation is %.3f", correlation)
		}
	})
	forSeeds(t, "movie", false, func(t *testing.T, job fit.Job) {
		// The city has one cut of its own. Two stretches of a generated scene make three more.
		job.Target = must(media.Read(t.Context(), recording(t, "cityCC0.mpg"), media.Options{}))
		city, scene := job.Target.Series, must(media.GeneratedScene(30, 64)).Frames
		job.Target.Series.Values = slices.Concat(
			city.Between(-1, 3*time.Second).Values, scene.Between(0, 1400*time.Millisecond).Values,
			city.Between(3*time.Second, time.Minute).Values, scene.Between(5*time.Second, 8*time.Second).Values,
		)[:250*city.Dim]
		r := mustFit(t, job)
		output := must(r.Network.Play(t.Context(), fit.Request{})).Output
		scores := must(analysis.ScoreMovie(output, job.Target.Series))
		t.Logf("strict score %.4f", scores.Strict)
		if scores.Strict < 0.98 {
			t.Errorf("the strict score is %.3f", scores.Strict)
		}
	})
}
