package paper_test

import (
	"testing"

	"example.org/spikeforce/forcelib/paper"
)

func TestThePapersSettingsDrawNoWarning(t *testing.T) {
	for _, entry := range paper.Entries() {
		if text := entry.Experiment.Warning(); text != "" {
			t.Errorf("%s: %s", entry.Name, text)
		}
	}
}
