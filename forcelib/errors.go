package forcelib

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"strings"
	"time"
)

// A ParameterError reports a parameter that is out of bounds.
type ParameterError struct {
	Field string // such as "Network.Size"
	Bound string // such as "at least 1"
	Value any
}

func (e *ParameterError) Error() string {
	return fmt.Sprintf("%s must be %s, but is %v", e.Field, e.Bound, e.Value)
}

// A DivergenceError reports a simulation that blew up.
type DivergenceError struct {
	At      time.Duration // when it was stopped
	Rate    float64       // the network's recent mean rate in Hz, or NaN if its state was no longer finite
	MaxRate float64       // the limit in force

	advice string // on the likely cause
}

func (e *DivergenceError) Error() string {
	advice := cmp.Or(e.advice, "try a weaker drive")
	if math.IsNaN(e.Rate) {
		return fmt.Sprintf("the network diverged at %v: its state is no longer finite; %s, or try a shorter Network.Step",
			e.At, advice)
	}
	return fmt.Sprintf("the network ran away at %v: it fired at %.0f Hz, and MaxRate is %g Hz; %s, "+
		"or to study seizures set MaxRate to math.Inf(1)", e.At, e.Rate, e.MaxRate, advice)
}

// divergenceAdvice names what can have made a network diverge: a step that is too long for it,
// or else whatever drives its neurons. The feedback counts only once there has been learning.
func (n Network) divergenceAdvice(learned bool) string {
	if faults := n.stepWarnings(); len(faults) > 0 {
		return faults[0]
	}
	var drives []string
	add := func(name string, acts bool) {
		if acts {
			drives = append(drives, name)
		}
	}
	feedback := learned && (n.Q > 0 || n.Encoders.given())
	add("G", n.G > 0)
	add("StaticWeights", n.StaticWeights.count() > 0)
	add("Q", feedback && n.Q > 0)
	add("Encoders", feedback && n.Encoders.given())
	add("RLS.InitialP", feedback)
	add("InputGain", n.InputGain > 0)
	add("InputWeights", n.InputWeights.given())
	add("Noise", n.Noise > 0)
	add("Bias", n.Neuron.traits().bias > 0 || n.Bias.given())

	var advice []string
	if len(drives) > 0 {
		advice = append(advice, "try a smaller "+strings.Join(drives, " or "))
	}
	if feedback {
		advice = append(advice, "use a target of about unit size")
	}
	if _, custom := n.custom(); custom {
		advice = append(advice, "check the neuron's Equations, and that its Reset ends its Threshold")
	}
	return cmp.Or(strings.Join(advice, ", or "), "nothing drives the neurons, so check their own parameters")
}

func require(ok bool, field, bound string, value any) error {
	if ok {
		return nil
	}
	return &ParameterError{field, bound, value}
}

type number interface{ ~int | ~int64 | ~float64 }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func positive[T number](field string, x T) error {
	return require(x > 0 && finite(float64(x)), field, "positive and finite", x)
}

func atLeast[T number](field string, x, lo T) error {
	return require(x >= lo && finite(float64(x)), field, fmt.Sprintf("finite and at least %v", lo), x)
}

func between[T number](field string, x, lo, hi T) error {
	return require(lo <= x && x <= hi, field, fmt.Sprintf("from %v to %v", lo, hi), x)
}

// finiteFields checks the float64 fields of a neuron.
func finiteFields(neuron any) error {
	for field, value := range reflect.ValueOf(neuron).Fields() {
		if value.CanFloat() && !finite(value.Float()) {
			return &ParameterError{"Neuron." + field.Name, "finite", value.Float()}
		}
	}
	return nil
}
