package analysis

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/data/melodies"
	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
	"gonum.org/v1/gonum/floats"
)

// recordingOf samples s every millisecond for some seconds after the tenth.
func recordingOf(s forcelib.Signal, seconds float64) forcelib.Series {
	return signals.Sample(s, forcelib.Series{
		Start: 10001 * time.Millisecond, Every: time.Millisecond, Dim: 1, Values: make([]float64, int(1000*seconds)),
	})
}

func TestScoresOfKnownOutputs(t *testing.T) {
	target := signals.Sine(5)
	for name, c := range map[string]struct {
		output           forcelib.Signal
		rms, aligned, cc float64
	}{
		"half the size": {signals.Scale(target, 0.5), math.Sqrt(0.125), math.Sqrt(0.125), 1},
		"upside down":   {signals.Scale(target, -1), math.Sqrt2, 0, -1},
		"a quarter off": {signals.Shift(target, 50*time.Millisecond), 1, 0, 0},
		"twice as fast": {signals.Sine(10), 1, 1, 0},
	} {
		output := recordingOf(c.output, 5)
		plain, err1 := LogL2(output, target)
		aligned, err2 := AlignedLogL2(output, target, target.Period())
		cc, err3 := Correlation(output, target)
		got, want := []float64{math.Exp(plain), math.Exp(aligned), cc}, []float64{c.rms, c.aligned, c.cc}
		if err := errors.Join(err1, err2, err3); err != nil || !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%s: %v, want %v; error %v", name, got, want, err)
		}
	}
	if got, _ := LogL2(recordingOf(signals.Scale(target, 0), 5), target); math.Abs(got+0.3466) > 1e-4 {
		t.Errorf("silence scores %v", got)
	}
}

func TestAlignedLogL2EqualsASearchOverShifts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		hz := 5 + 60*rng.Float64()
		target := signals.Stack(signals.Sine(hz), signals.Triangle(hz))
		output := recordingOf(signals.Noisy(signals.Speed(target, 1.03), 0.1, 1), 0.7)
		n := target.Period().Seconds() * 1000
		sum, count := 0.0, 0
		for k := 0.0; math.Round((k+1)*n) <= 700; k++ {
			piece := output.Between(output.Time(int(math.Round(k*n))-1), output.Time(int(math.Round((k+1)*n))-1))
			best := math.Inf(1)
			for shift := time.Duration(0); shift < target.Period(); shift += time.Millisecond {
				best = min(best, floats.Distance(piece.Values, signals.Sample(signals.Shift(target, -shift), piece).Values, 2))
			}
			sum, count = sum+best*best, count+len(piece.Values)
		}
		got, err := AlignedLogL2(output, target, target.Period())
		if want := math.Log(math.Sqrt(sum / float64(count))); err != nil || math.Abs(got-want) > 1e-9 {
			t.Errorf("%v Hz: %v, want %v; error %v", hz, got, want, err)
		}
	}
}

func TestScoresRefuseWhatTheyCannotMeasure(t *testing.T) {
	sine := signals.Sine(5)
	good, silent := recordingOf(sine, 1), signals.Scale(sine, 0)
	broken := signals.Func(1, func(_ float64, dst []float64) { dst[0] = math.NaN() })
	second := func(_ any, err error) error { return err }
	for _, c := range []struct {
		err       error
		want      string
		undefined bool
	}{
		{second(LogL2(forcelib.Series{}, sine)), "no samples", true},
		{second(Correlation(recordingOf(silent, 1), sine)), "output is constant", true},
		{second(Correlation(good, silent)), "target is constant", true},
		{second(AlignedLogL2(good, sine, 0)), "no period", true},
		{second(AlignedLogL2(good, sine, 2*time.Second)), "shorter than", true},
		{second(AlignedLogL2(good, sine, time.Millisecond)), "cannot resolve", true},
		{second(Replays(good, silent, time.Second)), "target is silent", true},
		{second(StdDevs(forcelib.Series{})), "no samples", true},
		{second(LogL2(good, signals.Lorenz())), "target has 3", false},
		{second(LogL2(good, nil)), "is nil", false},
		{second(LogL2(good, signals.Sine(0))), "frequency", false},
		{second(LogL2(good, broken)), "target: component 0 is NaN at 10.001s", false},
		{second(LobeChanges(recordingOf(broken, 1))), "is NaN", false},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) || errors.Is(c.err, ErrUndefined) != c.undefined {
			t.Errorf("error %v, want %q in it, undefined: %v", c.err, c.want, c.undefined)
		}
	}
}

func TestReplays(t *testing.T) {
	parse := func(text string) signals.Melody {
		m, err := signals.ParseMelody(text)
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	tune := parse(melodies.OdeToJoy)
	const right, oneWrongNote = "E E F G G F E D C C D E E D D- ", "E E F G G F E D C C D E E C D- "
	played := signals.Shift(parse("C D E "+right+right+oneWrongNote+"E E F G "+right+"C C C C"), 10*time.Second)
	starts, err := Replays(recordingOf(signals.Noisy(played, 0.03, 1), 18.75), tune, tune.Period())
	near := func(got time.Duration, want float64) bool { return math.Abs(got.Seconds()-want) < 0.002 }
	if want := []float64{10.75, 14.75, 23.75}; err != nil || !slices.EqualFunc(starts, want, near) {
		t.Errorf("replays at %v, want %v s; error %v", starts, want, err)
	}

	// A tune that repeats within itself counts once a period.
	twice := parse("C D C D")
	if starts, _ := Replays(recordingOf(twice, 10), twice, time.Second); len(starts) != 10 {
		t.Errorf("%d replays of one second in ten", len(starts))
	}
	// A copy at gain g has an error of (1 − g)² of the energy.
	for gain, want := range map[float64]int{0: 0, 0.68: 0, 0.69: 2} {
		if starts, _ := Replays(recordingOf(signals.Scale(tune, gain), 12), tune, tune.Period()); len(starts) != want {
			t.Errorf("gain %v: %d replays, want %d", gain, len(starts), want)
		}
	}
}

func TestAttractorMeasures(t *testing.T) {
	// The attractor's standard deviations are known to be 7.9, 9.0 and 8.6.
	sds, err := StdDevs(recordingOf(signals.Scale(signals.Lorenz(), 70), 300))
	if err != nil || floats.Distance(sds, []float64{7.9, 9.0, 8.6}, math.Inf(1)) > 0.3 {
		t.Errorf("standard deviations %v, error %v", sds, err)
	}
	if n, err := LobeChanges(recordingOf(signals.Noisy(signals.Sine(1), 0.05, 1), 10)); n != 19 || err != nil {
		t.Errorf("%d changes among 20 noisy half waves, error %v", n, err)
	}
}
