package forcelib

import (
	"cmp"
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

// targetSpan is the stretch of time that shows a valid target: its period, or else the training.
func (e Experiment) targetSpan() (from, span time.Duration) {
	if p, ok := e.Target.(interface{ Period() time.Duration }); ok && p.Period() > 0 {
		return 0, p.Period()
	}
	return e.Settle, e.Train
}

// Limits on the values that scanTarget reads: a search takes seconds at most, and a glance a tenth of one.
const (
	search = 1 << 28
	glance = 1 << 24
)

// scanTarget visits a valid target at every step of its span. If that would read more values than the limit, or if the
// span has few steps, the times are irregular instead, so that they keep step with no oscillation.
func (e Experiment) scanTarget(limit int, visit func(x []float64)) {
	const fewSteps = 1 << 10
	from, span := e.targetSpan()
	step := e.WithDefaults().Network.Step
	if step <= 0 {
		step = 10 * time.Microsecond // The network is still to be chosen.
	}
	x := make([]float64, e.Target.Dim())
	steps := int64(span / step)
	reads := min(max(steps, fewSteps), int64(max(limit/(len(x)+8), fewSteps)))
	for k := range reads {
		t := (from + time.Duration(k+1)*step).Seconds()
		if reads != steps {
			_, share := math.Modf(float64(float64(k) * math.Phi))
			t = from.Seconds() + float64(share*span.Seconds())
		}
		e.Target.At(t, x)
		visit(x)
	}
}

// targetExtremes is the least and the greatest value of each component of a valid target.
func (e Experiment) targetExtremes(limit int) (lo, hi []float64) {
	if data, ok := e.Target.(interface{ Extremes() (lo, hi []float64) }); ok {
		lo, hi = data.Extremes()
	}
	if len(lo) == e.Target.Dim() && len(hi) == len(lo) {
		return lo, hi
	}
	lo = slices.Repeat([]float64{math.Inf(1)}, e.Target.Dim())
	hi = slices.Repeat([]float64{math.Inf(-1)}, e.Target.Dim())
	e.scanTarget(limit, func(x []float64) {
		for k := range x {
			lo[k], hi[k] = min(lo[k], x[k]), max(hi[k], x[k])
		}
	})
	return lo, hi
}

// Rescaled is e with the [Units] that bring each component of its target to between −1 and 1. It looks at every
// sample of repeated data, and at any other target at every step of its period, or else of the training.
// Without a valid target it is e unchanged.
func (e Experiment) Rescaled() Experiment {
	if e.Target == nil || validSignal("Target", e.Target) != nil {
		return e
	}
	lo, hi := e.targetExtremes(search)
	e.Units = Units{make([]float64, len(lo)), make([]float64, len(lo))}
	for k := range lo {
		low, high := float64(lo[k]/2), float64(hi[k]/2)
		e.Units.Offset[k] = low + high
		e.Units.Scale[k] = cmp.Or(high-low, 1) // A constant is only shifted.
	}
	return e
}
