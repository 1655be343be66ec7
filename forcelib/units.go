package forcelib

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// Units let a target be of any size: the network learns (target − Offset)/Scale, component by component,
// and its recorded output is turned back. Decoders and weights stay in the network's terms. The zero value changes nothing.
type Units struct {
	Offset, Scale []float64
}

func (u Units) validate(outputs int) error {
	if len(u.Offset)+len(u.Scale) > 0 && (len(u.Offset) != outputs || len(u.Scale) != outputs) {
		return &ParameterError{"Units", fmt.Sprintf("empty, or an Offset and a Scale for each of %d outputs", outputs), fmt.Sprintf("%d and %d", len(u.Offset), len(u.Scale))}
	}
	for k, scale := range u.Scale {
		if !(scale > 0 && finite(scale) && finite(u.Offset[k])) {
			return &ParameterError{fmt.Sprintf("Units[%d]", k), "a finite offset and a positive scale", []float64{u.Offset[k], scale}}
		}
	}
	return nil
}

func (u Units) toNetwork(x []float64) {
	for k, scale := range u.Scale {
		x[k] = (x[k] - u.Offset[k]) / scale
	}
}

func (u Units) toUser(z []float64) {
	for k, scale := range u.Scale {
		z[k] = math.FMA(z[k], scale, u.Offset[k])
	}
}

// surveyTarget surveys a valid experiment's target over its period, or else over the training.
func (e Experiment) surveyTarget(n int, visit func(x []float64)) {
	from, span := e.Settle, e.Train
	if p, ok := e.Target.(interface{ Period() time.Duration }); ok && p.Period() > 0 {
		from, span = 0, p.Period()
	}
	survey(e.Target, from, span, n, visit)
}

// Rescaled is e with the [Units] that bring each component of its target to about −1 to 1.
// Without a valid target it is e unchanged.
func (e Experiment) Rescaled() Experiment {
	if e.Target == nil || validSignal("Target", e.Target) != nil {
		return e
	}
	var lo, hi []float64
	e.surveyTarget(1<<14, func(x []float64) {
		if lo == nil {
			lo, hi = slices.Clone(x), slices.Clone(x)
		}
		for k := range x {
			lo[k], hi[k] = min(lo[k], x[k]), max(hi[k], x[k])
		}
	})
	e.Units = Units{lo, hi}
	for k := range lo {
		if lo[k], hi[k] = lo[k]/2+hi[k]/2, hi[k]/2-lo[k]/2; hi[k] == 0 {
			hi[k] = 1 // a constant
		}
	}
	return e
}

// Warning says what is likely to spoil a valid experiment, or is "": a target that is far from the unit size which G and Q suit.
func (e Experiment) Warning() string {
	if e.Train == 0 || e.Validate() != nil {
		return ""
	}
	peak := 0.0
	e.surveyTarget(1<<9, func(x []float64) {
		e.Units.toNetwork(x)
		peak = max(peak, slices.Max(x), -slices.Min(x))
	})
	if peak > 4 || peak < 0.05 {
		return fmt.Sprintf("the target's largest value is about %.2g, far from the unit size that G and Q suit", peak)
	}
	return ""
}
