package forcelib

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib/internal/arithmetic/aliasing"
)

const (
	// fewestSteps is how many steps a time constant should last. With 4, a synapse's pulse is 13% too large.
	fewestSteps = 4
	// mostAliased is the share of a target's variance that may lie above half the rate of the updates.
	mostAliased = 0.05
)

// Warning says what is likely to spoil a valid experiment and what to do about it, a line for each thing, or is "".
// It looks for a time constant that is too short for the step, a threshold that can stay true, and a target
// that is far from the unit size which G and Q suit, or too fast for the updates of RLS.
// It also looks for phases that do not fit the experiment's trials.
func (e Experiment) Warning() string {
	if e.Validate() != nil {
		return ""
	}
	e = e.WithDefaults()
	lines := append(e.Network.stepWarnings(), e.Network.thresholdWarning(), e.trialsWarning())
	if e.Train > 0 {
		lines = append(lines, e.sizeWarning(), e.aliasWarning())
	}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}

// trialsWarning finds phases that were made longer after signals.Trials had set them.
func (e Experiment) trialsWarning() string {
	t, ok := e.Target.(trials)
	if !ok {
		return ""
	}
	_, end := t.Trials(0)
	total := e.Settle + e.Train + e.Test
	if total <= end {
		return ""
	}
	return fmt.Sprintf("the phases last %v, but the trials count from time 0, settling included, and end at %v: "+
		"leave the phases as the trials set them", total, end)
}

func (e Experiment) sizeWarning() string {
	if e.Network.Encoders.given() { // They may suit a target of any size.
		return ""
	}
	peak := e.targetPeak(glance)
	if peak < 0.05 {
		peak = e.targetPeak(search) // A glance may have missed a brief pulse.
	}
	if peak > 4 || peak < 0.05 {
		return fmt.Sprintf("the target's largest value is about %.2g, far from the unit size that G and Q suit: "+
			"add --scale, or in Go use Experiment.Rescaled", peak)
	}
	return ""
}

// targetPeak is the target's largest magnitude, in the network's units.
func (e Experiment) targetPeak(limit int) float64 {
	lo, hi := e.targetExtremes(limit)
	e.Units.toNetwork(lo)
	e.Units.toNetwork(hi)
	return max(slices.Max(hi), -slices.Min(lo))
}

func (e Experiment) aliasWarning() string {
	every := e.RLS.Every.Round(e.Network.Step)
	share, component := aliasing.Missed(e.Target, e.Settle, every, int(e.Train/every))
	if share <= mostAliased {
		return ""
	}
	name := "the target"
	if e.Target.Dim() > 1 {
		name = fmt.Sprintf("the target's component %d", component)
	}
	return fmt.Sprintf("about %.0f%% of the power of %s lies above %.4g Hz, half the rate of RLS's updates, "+
		"which alias it to a slower signal: shorten RLS.Every (%v), or smooth or slow the target",
		100*share, name, 0.5/every.Seconds(), every)
}

// stepWarnings names each time of a valid network that its step is too long for.
func (n Network) stepWarnings() (lines []string) {
	check := func(name string, tau time.Duration, effect string) {
		if tau > 0 && tau < fewestSteps*n.Step {
			lines = append(lines, fmt.Sprintf("%s of %v is too short for the step of %v, so %s: "+
				"lengthen it, or shorten Network.Step to %v", name, tau, n.Step, effect, max(1, tau/fewestSteps)))
		}
	}
	checkDecay := func(name string, nanoseconds float64) {
		if nanoseconds > 0 && nanoseconds < float64(maxDuration) {
			check(name, time.Duration(math.Ceil(nanoseconds-0.5)), "Euler's method follows it badly")
		}
	}
	checkRefractory := func(period time.Duration) {
		if period%n.Step != 0 {
			check("the refractory period", period, fmt.Sprint("it is rounded to ", period.Round(n.Step)))
		}
	}

	checkSynapse := func(name string, s Synapse) {
		effect := fmt.Sprintf("a spike's pulse has an area of %.2g instead of 1", s.pulseArea(n.Step))
		check(name+"'s rise", s.Rise, effect)
		check(name+"'s decay", s.Decay, effect)
	}

	if n.spiking() {
		checkSynapse("the synapse", n.Synapse)
		checkSynapse("the learned synapse", n.LearnedSynapse)
	}
	switch neuron := n.model().(type) {
	case IzhikevichNeuron:
		const ms = float64(time.Millisecond)
		checkDecay("the membrane's time constant", ms*neuron.C/(neuron.K*math.Abs(neuron.VThreshold-neuron.VRest)))
		checkDecay("the adaptation's time constant 1/A", ms/neuron.A)
	case LIFNeuron:
		checkDecay("the neuron's Tau", float64(neuron.Tau))
		checkRefractory(neuron.Refractory)
	case SqrtRateNeuron:
		checkDecay("the neuron's Tau", float64(neuron.Tau))
	case TanhRateNeuron:
		checkDecay("the neuron's Tau", float64(neuron.Tau))
	case CustomNeuron:
		shortest := neuron.shortestTimeConstants()
		for _, name := range slices.Sorted(maps.Keys(shortest)) {
			checkDecay(name+"'s time constant", shortest[name]*float64(neuron.traits().unit))
		}
		checkRefractory(neuron.Refractory)
	}
	return lines
}

// shortestTimeConstants is each decaying variable's time constant. Where neurons differ, it is the shortest
// among those that have the least or the greatest value of a constant.
func (n CustomNeuron) shortestTimeConstants() map[string]float64 {
	model, _ := n.compile() // The neuron is valid.
	extremes := []int{0}
	for _, values := range n.constants() {
		extremes = append(extremes, floats.MinIdx(values), floats.MaxIdx(values))
	}
	shortest := map[string]float64{}
	for _, neuron := range extremes {
		var values []float64
		for k := range n.Values.columns {
			values = append(values, n.Values.At(neuron, k))
		}
		for name, tau := range model.TimeConstants(n.VMin, n.Bias, values...) {
			shortest[name] = min(tau, cmp.Or(shortest[name], tau))
		}
	}
	return shortest
}

// pulseArea is the area of a spike's pulse as the steps sum it. It tends to 1 as the step shrinks.
func (s Synapse) pulseArea(dt time.Duration) float64 {
	area := 1.0
	for _, tau := range []time.Duration{s.Rise, s.Decay} {
		if tau > 0 {
			step := in(tau, dt)
			area *= step / -math.Expm1(-step)
		}
	}
	return area
}

func (n Network) thresholdWarning() string {
	neuron, ok := n.custom()
	if !ok || stepsIn(neuron.Refractory, n.Step) == 0 {
		return ""
	}
	if model, _ := neuron.compile(); model.ResetsThreshold() {
		return ""
	}
	return fmt.Sprintf("the neuron's Reset changes nothing that its Threshold reads, so it fires every %v "+
		"while that stays true: for one spike at each crossing, leave Refractory out", neuron.Refractory)
}
