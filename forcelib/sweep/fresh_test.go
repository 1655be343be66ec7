package sweep

import (
	"reflect"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// alone is the table of one experiment.
func alone(t *testing.T, e forcelib.Experiment, dir string) Table {
	return must(Sweep{Points: Grid(e)}.Run(t.Context(), dir))
}

// flipped is a signal that is code. From one time to another it is 1 − s, and otherwise s.
func flipped(s forcelib.Signal, from, to time.Duration) forcelib.Signal {
	return signals.Func(1, func(t float64, dst []float64) {
		s.At(t, dst)
		if from.Seconds() < t && t <= to.Seconds() {
			dst[0] = 1 - dst[0]
		}
	})
}

func TestEachStretchOfEachSignalCounts(t *testing.T) {
	base := small()
	base.Network.Size, base.Network.InputGain = 20, 5
	base.Settle, base.Train, base.Test = 10*ms, 30*ms, 30*ms
	base.Target, base.Input = flipped(signals.Sine(50), 0, 0), flipped(signals.Sine(30), 0, 0)
	base.Mask = flipped(signals.Box(0, time.Hour, 1), 0, 0)
	dir := t.TempDir()
	original := alone(t, base, dir)
	for _, name := range []string{"Target", "Input", "Mask"} {
		differing := 0
		for from := time.Duration(0); from < 70*ms; from += 5 * ms {
			e := base
			field := reflect.ValueOf(&e).Elem().FieldByName(name)
			field.Set(reflect.ValueOf(flipped(field.Interface().(forcelib.Signal), from, from+5*ms)))
			got, want := alone(t, e, dir), alone(t, e, t.TempDir())
			if !reflect.DeepEqual(got, want) {
				t.Errorf("with the %s changed after %v, the row is %v, want %v", name, from, got.Rows, want.Rows)
			}
			if !reflect.DeepEqual(want, original) {
				differing++
			}
		}
		if differing < 10 {
			t.Errorf("only %d changes to the %s changed the row", differing, name)
		}
	}
}

// periodic is a user's signal that says what its period is.
type periodic struct {
	forcelib.Signal
	period time.Duration
}

func (p periodic) Period() time.Duration { return p.period }

func TestThePeriodCounts(t *testing.T) {
	e, dir := small(), t.TempDir()
	e.Record.Output.Every = ms
	seen := map[string]bool{}
	for _, period := range []time.Duration{50 * ms, 5 * ms, 0} {
		e.Target = periodic{signals.Sine(20), period}
		got, want := alone(t, e, dir), alone(t, e, t.TempDir())
		if !reflect.DeepEqual(got, want) {
			t.Errorf("with a period of %v the row is %v, want %v", period, got.Rows, want.Rows)
		}
		seen[want.Rows[0]["aligned_log_l2"]] = true
	}
	if len(seen) < 2 {
		t.Error("the period changed no score")
	}
}

func TestAMeasureIsNeverStale(t *testing.T) {
	factor, dir := 1.0, t.TempDir()
	scaled := Measure{"scaled", func(r *forcelib.Result) (float64, error) { return factor * r.TrainRate, nil }}
	s := Sweep{Grid(small()), []Measure{scaled}}
	rate := must(small().Run(t.Context())).TrainRate
	must(Sweep{Points: s.Points}.Run(t.Context(), dir))
	for _, table := range []func() (Table, error){
		func() (Table, error) { return s.Run(t.Context(), dir) },
		func() (Table, error) { return s.Run(t.Context(), dir) },
		func() (Table, error) { return s.Collect(t.Context(), dir) },
	} {
		factor++
		got := must(table()).Numbers("scaled")
		if rate == 0 || !reflect.DeepEqual(got, []float64{factor * rate}) {
			t.Errorf("got %v, want %g times %g", got, factor, rate)
		}
	}
}
