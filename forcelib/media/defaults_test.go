package media

import (
	"strings"
	"testing"
)

func TestWhatAZeroOrAnOmissionMeansIsSaid(t *testing.T) {
	for _, c := range []struct{ network, rest, want string }{
		{`, "synapse": {"decay": "20ms"}`, "", "network.synapse has no rise, so that is 0"},
		{`, "density": 0`, "", "network.density is 0, which stands for the default: 0.1"},
		{`, "synapse": {"rise": "0s", "decay": "0s"}`, "", "a rise of 2ms and a decay of 20ms"},
		{`, "step": "0s"`, "", "network.step is 0, which stands for the default: 50µs"},
		{"", `, "rls": {"initial_p": 0}`, "rls.initial_p is 0, which stands for the default: 5e-06"},
		{"", `, "rls": {"every": "0s"}`, "2.5ms"},
		{"", `, "rls": {"forgetting": 0}`, "nothing is forgotten"},
		{"", `, "max_rate": 0`, "400 Hz"},
		{`, "density": 0.5, "g": 0, "synapse": {"rise": "0s", "decay": "20ms"}`, `, "rls": {}`, ""},
	} {
		text := `{"version": 1, "experiment": {"network": {"neuron": {"model": "lif"}, "size": 1` +
			c.network + "}" + c.rest + "}}"
		e, notes, err := decodeExperiment(t.Context(), []byte(text), "")
		if err != nil || len(notes) != min(len(c.want), 1) || !strings.Contains(strings.Join(notes, ""), c.want) {
			t.Errorf("%s: got %q and the error %v, want %q", text, notes, err, c.want)
		}
		if strings.Contains(c.network, `"decay": "20ms"`) && e.WithDefaults().Network.Synapse.Rise != 0 {
			t.Errorf("%s: the rise is not 0", text)
		}
	}
}
