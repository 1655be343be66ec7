package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"example.org/spikeforce/forcelib/internal/system/memory"
	"example.org/spikeforce/forcelib/signals"
)

// The neurons of a circuit are LIF, with a reset of 0 and a threshold of 1.
const (
	membraneTime = 10 * time.Millisecond
	voltageNoise = 0.3
	longestStep  = 500 * time.Microsecond
	freeTime     = 100 * time.Millisecond // from the start of a trial to its cue
)

// A circuit is the plan of a network that is to reproduce recorded neurons.
type circuit struct {
	job   NeuronJob
	rates []forcelib.Series // of each condition
	peaks []float64         // each recorded neuron's highest rate, after smoothing

	size, senders int
	pace          time.Duration // the deviation of a hidden neuron's bursts, which sets every other time scale
	step, bin     time.Duration // a bin is a whole number of steps
}

func newCircuit(job NeuronJob, rates []forcelib.Series) (*circuit, error) {
	c := &circuit{job: job, rates: rates}
	steps := time.Duration(times(rates[0].Every, longestStep))
	c.step = rates[0].Every / steps
	c.bin = steps * c.step

	c.size = cmp.Or(job.Size, c.recorded()+min(max(c.recorded(), 600), 30_000))
	if least := max(c.recorded(), 2); c.size < least {
		bound := fmt.Sprintf("at least %d, to hold the recorded neurons", least)
		return nil, &forcelib.ParameterError{Field: "Size", Bound: bound, Value: c.size}
	}
	span := time.Duration(len(rates)) * c.length()
	if longest := 2 * time.Minute; span > longest {
		return nil, fmt.Errorf("the %d conditions last %v together, and may last at most %v",
			len(rates), span.Round(time.Second), longest)
	}
	c.senders = min(max(64, times(span, 100*time.Millisecond)), 160, c.size-1)

	// A neuron can tell about as many moments apart as it has hidden senders. Bursts that are any
	// shorter than this would not bring about the next ones.
	c.pace = 250 * time.Millisecond
	if c.hidden() > 0 {
		hiddenSenders := float64(c.senders) * float64(c.hidden()) / float64(c.size)
		c.pace = min(max(scaled(span, 1/(0.7*hiddenSenders)), 30*time.Millisecond), 500*time.Millisecond)
	}

	return c, cmp.Or(c.fitsInMemory(), c.measurePeaks())
}

func (c *circuit) recorded() int         { return c.rates[0].Dim }
func (c *circuit) hidden() int           { return c.size - c.recorded() }
func (c *circuit) length() time.Duration { return time.Duration(c.rates[0].Len()) * c.bin }

// lead is the time from the start of a trial to its first bin.
func (c *circuit) lead() time.Duration {
	return (freeTime + max(200*time.Millisecond, c.pace)).Round(c.step)
}

// fitsInMemory refuses a network that is too large, before its targets are made.
func (c *circuit) fitsInMemory() error {
	e := c.experiment()
	// A network of more neurons than these is refused for its size, whatever its target.
	e.Target, e.Train = signals.Box(0, 0, make([]float64, min(c.size, 1<<20))...), c.step
	err := e.Validate()
	if err != nil {
		return err
	}
	targets := 8 * int64(len(c.rates)) * int64(c.rates[0].Len()) * int64(c.size)
	return memory.Check("the network", e.Memory()+targets)
}

func (c *circuit) measurePeaks() error {
	c.peaks = make([]float64, c.recorded())
	smooth := smoothAll(c.rates, scoreWindow)
	for _, s := range smooth {
		for k, rate := range s.Values {
			c.peaks[k%s.Dim] = max(c.peaks[k%s.Dim], rate)
		}
	}
	if peak := slices.Max(c.peaks); peak > fastestRate {
		return fmt.Errorf("neuron %d, counting from 1, fires at %.4g Hz, and may fire at %d at most: check the unit",
			slices.Index(c.peaks, peak)+1, peak, fastestRate)
	}
	for j := range c.recorded() {
		if varies(column(j, smooth...)) {
			return nil
		}
	}
	return errConstant
}

// experiment is the network and its rule, without signals.
func (c *circuit) experiment() forcelib.Experiment {
	return forcelib.Experiment{
		Network: forcelib.Network{
			Neuron: forcelib.LIFNeuron{Tau: membraneTime, VThreshold: 1}, Size: c.size, Step: c.step, Seed: c.job.Seed,
			Noise:   voltageNoise * math.Sqrt(float64(membraneTime/time.Millisecond)),
			Synapse: forcelib.Synapse{Decay: scaled(c.pace, 0.6)}, InputGain: 1,
		},
		Rule:    forcelib.NeuronRLS{Senders: c.senders},
		RLS:     forcelib.RLS{Every: min(c.pace/5, 40*time.Millisecond), InitialP: 5e-5},
		MaxRate: trialMaxRate,
	}
}

// train makes the network, and runs rounds of all the conditions, each round in a new order.
func (c *circuit) train(ctx context.Context, rounds int, watch []func(forcelib.Progress)) (*Network, error) {
	d, l := c.job.Rates, layout{Version: layoutVersion, Kind: neuronsKind}
	l.Channels, l.Names, l.Conditions, l.ConditionNames = c.recorded(), d.Names, len(d.Conditions), d.ConditionNames
	l.Start, l.Every, l.Lead = c.rates[0].Start, c.rates[0].Every, c.lead()
	l.Length = time.Duration(c.rates[0].Len()) * l.Every

	rng := rand.New(rand.NewPCG(c.job.Seed, 0))
	currents, bias := c.currents(rng)
	var trials []signals.Trial
	for range rounds {
		for _, k := range rng.Perm(len(currents)) {
			// Trials differ a little in length, so that the updates fall on other moments in each.
			end := l.Lead + c.length()
			trials = append(trials, signals.Trial{
				Duration: end + scaled(c.pace/5, rng.Float64()).Round(c.step),
				Input:    l.trialCue(k), Target: currents[k], Mask: signals.Box(l.Lead, end, 1),
			})
		}
	}
	e := signals.Trials(c.experiment(), trials, nil)
	e.Network.Bias, e.Record = forcelib.Columns(bias), forcelib.Nothing()
	sim, err := e.Start()
	if err != nil {
		return nil, err
	}
	_, err = c.job.Checkpoint.Continue(ctx, sim, e, watch...)
	if err != nil {
		return nil, err
	}
	sim.EndTraining()
	return &Network{sim, l}, nil
}

// currents gives each condition's target, and each neuron's bias: the mean of the current that it needs.
func (c *circuit) currents(rng *rand.Rand) (targets []forcelib.Signal, bias []float64) {
	transfer := newTransfer(membraneTime.Seconds(), voltageNoise, c.step.Seconds())
	bins := c.rates[0].Len()
	bias = make([]float64, c.size)
	var all []forcelib.Series
	for _, recorded := range smoothAll(c.rates, min(scaled(c.pace, 0.6), scoreWindow)) {
		s := forcelib.Series{Start: c.lead() + c.bin/2, Every: c.bin, Dim: c.size, Values: make([]float64, bins*c.size)}
		for j := range c.size {
			for i, rate := range c.wantedRates(j, recorded, rng) {
				s.Row(i)[j] = transfer.input(rate)
				bias[j] += s.Row(i)[j] / float64(bins*len(c.rates))
			}
		}
		all = append(all, s)
	}
	for _, s := range all {
		for k := range s.Values {
			s.Values[k] -= bias[k%c.size]
		}
		targets = append(targets, signals.Sampled(s))
	}
	return targets, bias
}

// wantedRates is what neuron j is to do in one condition.
func (c *circuit) wantedRates(j int, recorded forcelib.Series, rng *rand.Rand) []float64 {
	if j >= c.recorded() {
		return c.bursts(rng)
	}
	// Silence takes an endless current. The floor spares the synapses for what the neuron does while it fires.
	floor := max(0.1, 0.03*c.peaks[j])
	rates := recorded.Column(j)
	for i := range rates {
		rates[i] = max(rates[i], floor)
	}
	return rates
}

// bursts is a hidden neuron's rate: Gaussian bursts of 200 Hz at random times, about eleven paces apart.
func (c *circuit) bursts(rng *rand.Rand) []float64 {
	const resting, height, gap = 1, 200, 11
	rates := slices.Repeat([]float64{resting}, c.rates[0].Len())
	perBin := float64(c.bin) / float64(c.pace)
	end := math.FMA(perBin, float64(len(rates)), 4)
	for at := -gap * (1 + float64(rng.Float64())); at < end; at = math.FMA(gap, 0.5+float64(rng.Float64()), at) {
		for i := range rates {
			x := math.FMA(perBin, float64(i)+0.5, -at)
			if math.Abs(x) < 5 {
				rates[i] = math.FMA(height, scalar.Exp(-x*x/2), rates[i])
			}
		}
	}
	return rates
}
