package paper

import (
	"math"
	"strings"
	"testing"

	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

func TestEntriesAreValidAndFoundByName(t *testing.T) {
	for _, entry := range Entries() {
		exp, err := Named(entry.Name)
		if err != nil || exp.Validate() != nil || exp.Network != entry.Experiment.Network {
			t.Errorf("%s: error %v, validation %v, network %+v", entry.Name, err, exp.Validate(), exp.Network)
		}
	}
	if _, err := Named("sine"); err == nil || !strings.Contains(err.Error(), "lif-sine") {
		t.Errorf("error %v does not list the names", err)
	}
}

func TestSinesAreLearnedAtThePapersRates(t *testing.T) {
	if testing.Short() {
		t.Skip("three networks at the paper's size")
	}
	for name, rate := range map[string]float64{"izhikevich-sine": 36.7, "lif-sine": 22.9, "theta-sine": 26.1} {
		t.Run(name, func(t *testing.T) {
			exp, err := Named(name)
			if err != nil {
				t.Fatal(err)
			}
			run, err := exp.Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(run.TestRate/rate-1) > 0.05 {
				t.Errorf("fires at %.1f Hz, not within 5%% of %v", run.TestRate, rate)
			}
			if score, err := analysis.AlignedLogL2(run.TestOutput(), exp.Target, signals.Period(exp.Target)); err != nil || score >= -2.6 {
				t.Errorf("aligned log L2 error %.2f, want under −2.6; error %v", score, err)
			}
		})
	}
}
