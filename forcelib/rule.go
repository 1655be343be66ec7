package forcelib

import "example.org/spikeforce/forcelib/internal/engine/learning"

// A Rule is a learning rule with its settings, which are plain data. Where it is nil, the paper's rule
// trains the decoders, as [RLS] describes. docs/architecture.md says how to add a rule.
type Rule interface {
	// validate checks the settings against the rest of the design.
	validate(d design) error
	// needs says what the rule asks of the engine. It is called before the design is known to be valid.
	needs(d design) needs
	// newRule makes the rule's part of one simulation.
	newRule(d design, parts learning.Parts) learning.Rule
}

// needs are what a rule asks of the engine.
type needs struct {
	// readout gives the network decoders and encoders for each component of the target.
	// A rule that does without must be [learning.Plastic].
	readout       bool
	maxSize       int     // of the network; at most mostNeurons
	bytes         float64 // of memory, at all times
	trainingBytes float64 // more, from the first update until EndTraining
}

// learningRule is the design's rule, or else the paper's.
func (d design) learningRule() Rule {
	if d.rule == nil {
		return sharedRLS{}
	}
	return d.rule
}

func (d design) needs() needs { return d.learningRule().needs(d) }

// decoded is the number of outputs that have decoders.
func (d design) decoded() int {
	if d.needs().readout {
		return d.outputs
	}
	return 0
}

// training reports whether the rule has begun to learn, and still holds what it needs for that.
func (s *Simulation) training() bool { return s.learner.Unallocated() == 0 }

// EndTraining drops RLS's matrix P, which is most of a trained simulation's memory and file.
// The network runs as before, and any later training starts from InitialP again.
func (s *Simulation) EndTraining() { s.learner.End() }
