package nb

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestSeedComesFromTheEnvironment(t *testing.T) {
	for text, want := range map[string]uint64{"": 0, "0": 0, "1000": 1000} {
		t.Setenv("FORCE_SEED", text)
		if Seed() != want {
			t.Errorf("FORCE_SEED=%q gave %d", text, Seed())
		}
	}
	for _, text := range []string{"-1", "1.5", "seven", "9223372036854775808"} {
		t.Setenv("FORCE_SEED", text)
		_, failure := cell(func() { Seed() })
		if !strings.Contains(failure, "FORCE_SEED") {
			t.Errorf("FORCE_SEED=%q gave the failure %q", text, failure)
		}
	}
}

func TestRunsTakeTheSeedsThatFollow(t *testing.T) {
	t.Setenv("FORCE_CACHE", t.TempDir())
	e := small()
	e.Network.Seed = 7
	runs := Runs(e, 2)
	e.Network.Seed = 8
	if len(runs) != 2 || runs[1].Digest != Run(e).Digest || runs[0].Digest == runs[1].Digest {
		t.Errorf("the second of %d runs is not that of seed 8", len(runs))
	}
}

func itself(x float64) float64 { return x }

func TestHalfOfTheValuesLieOnEachSideOfTheMedian(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 30; n++ {
		values := make([]float64, n)
		for k := range values {
			values[k] = rng.NormFloat64()
		}
		s, below, above := SpreadOf(values, itself), 0, 0
		for _, x := range values {
			switch {
			case x < s.Least || x > s.Greatest:
				t.Errorf("%v lies outside %v", x, s)
			case x < s.Median:
				below++
			case x > s.Median:
				above++
			}
		}
		if below != n/2 || above != n/2 || s.Seeds != n {
			t.Errorf("of %d values, %d lie below %v and %d above", n, below, s, above)
		}
	}
}

func TestAClaimJudgesTheMedianAndShowsTheRange(t *testing.T) {
	check := func(values ...float64) (shown, failure string) {
		outputs, failure := cell(func() { Check(Claim{Spread: SpreadOf(values, itself), Unit: "Hz", Want: Above(1)}) })
		return asHTML(outputs), failure
	}
	shown, failure := check(0, 2, 3)
	if failure != "" || !strings.Contains(shown, "2 Hz (0 to 3 over 3 seeds)") {
		t.Errorf("got %s and the failure %q", shown, failure)
	}
	for _, values := range [][]float64{{0, 1, 30}, {2, 3, math.NaN()}, {}} {
		_, failure := check(values...)
		if failure == "" {
			t.Errorf("%v passed", values)
		}
	}
}
