package forcelib

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/engine/part"
)

// step takes one step of the model, or if it may, a pair of them. The numbers are those of the list in
// docs/concepts.md. The observer sees each step.
func (s *Simulation) step(p *Phase, mayPair bool, o observer) error {
	// 1. The current comes from the pathways as the last step left them, and from the input.
	err := s.prepareCurrent(p)
	if err != nil {
		return err
	}
	if mayPair && s.canPair(p) {
		s.prepareNextCurrent(p)
	}

	// 2. The neurons step, and some fire.
	s.ops.Repeated(&s.timing, len(s.shards), s.stepJob)
	for k := range s.orders.Steps {
		s.advanceClock(p)
		var finite bool
		s.spikes, finite = s.neurons.Fired(s.spikes[:0], k)
		if !finite {
			return s.notFinite(p)
		}
		s.countSpikes()

		// 3. The spikes enter the filters.
		s.send(part.Volley{Spikes: s.spikes, MidPair: s.filters.MidPair()})

		// 4. The output is decoded.
		s.readout.Decode()

		// 5. The rule learns, if an update is due.
		err = s.learn(p)
		if err != nil {
			return err
		}

		o.observe()
		err = s.limitRate(p.MaxRate)
		if err != nil {
			return err
		}
	}
	return nil
}

// prepareCurrent lists the terms of this step's current.
func (s *Simulation) prepareCurrent(p *Phase) error {
	if p.Input != nil {
		err := s.read("Input", p.Input, s.Steps+1, s.in)
		if err != nil {
			return err
		}
	}
	if p.teaches(s.Now()) {
		err := s.read("Teacher", p.Teacher, s.Steps, s.target)
		if err != nil {
			return err
		}
		s.units.toNetwork(s.target)
		s.readout.Force(s.target)
	}
	s.orders.Now, s.orders.Steps = s.age()+1, 1
	current := &s.orders.Currents[0]
	current.Clear()
	current.Second = s.filters.MidPair()
	s.neurons.Prepare(current)
	for _, pathway := range s.pathways {
		pathway.Prepare(current)
	}
	if p.Input != nil {
		s.input.AddTo(current, s.in)
	}
	return nil
}

// canPair reports whether the next two steps are a pair, and nothing can come between them.
// Taking them together changes no bit of the result.
func (s *Simulation) canPair(p *Phase) bool {
	learns := p.Target != nil && s.UntilUpdate <= 0
	mayRunAway := s.tooMany(s.Spikes+float64(s.network.Size), p.MaxRate)
	return s.filters.BeforePair() && !learns && !mayRunAway && !p.teaches(s.Now())
}

// prepareNextCurrent lists the terms of the current in the second step of a pair.
func (s *Simulation) prepareNextCurrent(p *Phase) {
	if p.Input != nil && s.read("Input", p.Input, s.Steps+2, s.in) != nil {
		return // The step will be taken alone, and will report the error.
	}
	s.orders.Steps = 2
	current := &s.orders.Currents[1]
	current.Clear()
	s.neurons.Prepare(current)
	for _, pathway := range s.paired {
		pathway.PrepareNext(current)
	}
	if p.Input != nil {
		s.input.AddTo(current, s.in)
	}
}

// stepShards is one worker's share of step 2.
func (s *Simulation) stepShards(worker, workers int) {
	if worker > 0 {
		kernel.PrefetchAll(&s.orders)
	}
	n := len(s.shards)
	for _, shard := range s.shards[n*worker/workers : n*(worker+1)/workers] {
		for _, pathway := range s.pathways {
			pathway.Deliver(shard)
		}
		s.neurons.Step(shard, &s.orders)
	}
}

// advanceClock lets a step pass, and does the housekeeping that comes at fixed steps.
func (s *Simulation) advanceClock(p *Phase) {
	s.Steps++
	s.filters.Advance()
	s.Moment = int64(s.static.Filter().Age())
	if s.static.Filter().Tidying() {
		s.neurons.DropTiny()
	}
	if p.Target == nil {
		s.readout.Rest()
	}
}

// countSpikes adds this step's spikes to the count and the hash.
func (s *Simulation) countSpikes() {
	for _, spike := range s.spikes {
		if s.model.rateScale != 0 {
			s.Spikes = math.FMA(math.Abs(spike.Size), s.Step().Seconds(), s.Spikes)
		} else {
			s.Spikes++
		}
		mixed := s.Hash ^ uint64(s.Steps<<20^spike.Neuron) ^ math.Float64bits(spike.Size)
		s.Hash = bits.RotateLeft64(mixed*0x9e3779b97f4a7c15, 29)
	}
}

// send gives spikes to every part that takes them.
func (s *Simulation) send(v part.Volley) {
	s.rates.Take(v)
	for _, pathway := range s.pathways {
		pathway.Take(v)
	}
}

// learn gives the rule the target, if an update is due and the mask allows it.
func (s *Simulation) learn(p *Phase) error {
	if p.Target == nil {
		return nil
	}
	s.UntilUpdate--
	if s.UntilUpdate >= 0 {
		return nil
	}
	s.UntilUpdate = stepsIn(s.rls.Every, s.Step()) - 1
	if p.Mask != nil {
		err := s.read("Mask", p.Mask, s.Steps, s.mask[:])
		if err != nil || s.mask[0] == 0 {
			return err
		}
	}
	err := s.read("Target", p.Target, s.Steps, s.target)
	if err != nil {
		return err
	}
	s.units.toNetwork(s.target)
	if !s.learner.Update(s.target) {
		return s.notFinite(p)
	}
	return nil
}

// read sets dst to a signal's value at a step.
func (s *Simulation) read(name string, signal Signal, step int64, dst []float64) error {
	t := s.timeOf(step)
	signal.At(t.Seconds(), dst)
	if finite(kernel.Dot(dst, dst)) {
		return nil
	}
	k := max(0, slices.IndexFunc(dst, func(x float64) bool { return !(math.Abs(x) < 1e150) }))
	field := fmt.Sprintf("component %d of the %s at %v", k, name, t)
	return &ParameterError{field, "finite and of moderate size", dst[k]}
}
