package media

import (
	"encoding/json"
	"fmt"
	"strings"

	"example.org/spikeforce/forcelib"
)

// defaultsTaken says what was taken wherever an experiment's JSON could be read in two ways:
// a 0 that stands for a default, and a key whose absence stands for 0.
func defaultsTaken(text []byte, e forcelib.Experiment) (notes []string) {
	var file map[string]any
	if json.Unmarshal(text, &file) != nil || e.Network.Neuron == nil {
		return nil
	}
	written := func(path string) bool {
		value := file["experiment"]
		for key := range strings.SplitSeq(path, ".") {
			object, _ := value.(map[string]any)
			value = object[key]
		}
		return value != nil
	}

	n, taken := e.Network, e.WithDefaults()
	custom, isCustom := n.Neuron.(forcelib.CustomNeuron)
	for _, key := range []struct {
		path  string
		zero  bool
		taken any
	}{
		{"network.density", n.Density == 0, fmt.Sprint(taken.Network.Density, `; for no static weights, set "g" to 0`)},
		{"network.step", n.Step == 0, taken.Network.Step},
		{"network.synapse", n.Synapse == forcelib.Synapse{},
			fmt.Sprintf("a rise of %v and a decay of %v", taken.Network.Synapse.Rise, taken.Network.Synapse.Decay)},
		{"network.neuron.unit", isCustom && custom.Unit == 0, "1ms"},
		{"rls.every", e.RLS.Every == 0, taken.RLS.Every},
		{"rls.initial_p", e.RLS.InitialP == 0, taken.RLS.InitialP},
		{"rls.forgetting", e.RLS.Forgetting == 0, "1, with which nothing is forgotten"},
		{"max_rate", e.MaxRate == 0, fmt.Sprint(taken.MaxRate, ` Hz; for no limit, write "inf"`)},
	} {
		if key.zero && written(key.path) {
			notes = append(notes, fmt.Sprintf("%s is 0, which stands for the default: %v", key.path, key.taken))
		}
	}
	if n.Synapse.Decay > 0 && !written("network.synapse.rise") {
		notes = append(notes, `network.synapse has no rise, so that is 0 and the synapse is a single exponential; `+
			`for the default synapse's, write "rise": "2ms"`)
	}
	if n.LearnedSynapse.Decay > 0 && !written("network.learned_synapse.rise") {
		notes = append(notes, "network.learned_synapse has no rise, so that is 0 and it is a single exponential")
	}
	return notes
}
