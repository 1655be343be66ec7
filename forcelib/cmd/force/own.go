package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"strings"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

const ownUsage = `A network of your own:
  --static-weights FILE, --encoders FILE, --input-weights FILE
                 weights with a row for each neuron that receives, as --weights writes them;
                 they are used as given, in place of --g, --q and --input-gain
  --bias FILE    a column with each neuron's bias
  --feedback LIST
                 each output's strength, as 1,0.5,0; an output of strength 0 is only read out
  --learned-synapse RISE,DECAY
                 the synapse of the learned weights, such as 2ms,100ms
  --teach D      feed the target back in place of the output for so long, from time 0

`

// A matrixOption reads one of a network's matrices from a file.
type matrixOption struct {
	name string
	gain string // the option that it makes idle, if any
	set  func(n *forcelib.Network, m forcelib.Matrix)
}

var matrixOptions = []matrixOption{
	{"static-weights", "g", func(n *forcelib.Network, m forcelib.Matrix) { n.StaticWeights, n.G = m, 0 }},
	{"encoders", "q", func(n *forcelib.Network, m forcelib.Matrix) { n.Encoders, n.Q = m, 0 }},
	{"input-weights", "input-gain", func(n *forcelib.Network, m forcelib.Matrix) { n.InputWeights, n.InputGain = m, 0 }},
	{"bias", "", func(n *forcelib.Network, m forcelib.Matrix) { n.Bias = m }},
}

// ownFlags defines the options of ownUsage.
func (o *options) ownFlags(flags *flag.FlagSet) {
	o.matrixFiles = make([]string, len(matrixOptions))
	for k, option := range matrixOptions {
		fileFlag(flags, option.name, &o.matrixFiles[k])
	}
	override(o, flags, "feedback", "a number for each output, as in 1,0.5,0", parseColumn,
		func(e *forcelib.Experiment) *forcelib.Matrix { return &e.Network.Feedback })
	override(o, flags, "learned-synapse", "a rise and a decay, as in 2ms,100ms", parseSynapse,
		func(e *forcelib.Experiment) *forcelib.Synapse { return &e.Network.LearnedSynapse })
	override(o, flags, "teach", wantDuration, time.ParseDuration,
		func(e *forcelib.Experiment) *time.Duration { return &e.Teach })
}

// readMatrices reads the files that the options name. Their changes come after all others.
func (o *options) readMatrices() error {
	for k, option := range matrixOptions {
		if o.matrixFiles[k] == "" {
			continue
		}
		dense, err := media.ReadMatrix(context.Background(), o.matrixFiles[k])
		if err != nil {
			return fmt.Errorf("--%s: %w", option.name, err)
		}
		m := forcelib.MatrixOf(dense)
		o.changes = append(o.changes, func(e *forcelib.Experiment) { option.set(&e.Network, m) })
		if o.given[option.gain] {
			o.remark("--%s has no effect, as --%s are used as given", option.gain, option.name)
		}
	}
	return nil
}

func parseColumn(text string) (forcelib.Matrix, error) {
	var values []float64
	for word := range strings.SplitSeq(text, ",") {
		x, err := parseNumber(strings.TrimSpace(word))
		if err != nil {
			return forcelib.Matrix{}, err
		}
		values = append(values, x)
	}
	return forcelib.Columns(values), nil
}

func parseSynapse(text string) (forcelib.Synapse, error) {
	first, second, _ := strings.Cut(text, ",")
	rise, badRise := time.ParseDuration(strings.TrimSpace(first))
	decay, badDecay := time.ParseDuration(strings.TrimSpace(second))
	if rise < 0 || decay <= 0 {
		return forcelib.Synapse{}, errors.New("out of range")
	}
	return forcelib.Synapse{Rise: rise, Decay: decay}, cmp.Or(badRise, badDecay)
}
