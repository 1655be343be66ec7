package forcelib

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"
	"time"

	"example.org/spikeforce/forcelib/internal/engine/equations"
	"example.org/spikeforce/forcelib/internal/engine/neurons"
)

// A CustomNeuron is a spiking model of your own, written as equations. Being plain
// text, it is saved, cached and swept like any other.
//
// Statements end at a semicolon or, outside brackets, at the end of a line, and # starts a comment.
// Expressions read as in Python. They have + − * /, powers as ** or ^, comparisons, which may be chained,
// and, or and not (also &&, || and !), pi, and exp, log, sqrt, abs, sin, cos, tanh, floor, int, pow, min and max.
// The name I is the neuron's whole current, with its bias. What Python and MATLAB would read differently,
// such as a^b^c, is refused with its line and column.
//
// If the Reset changes nothing that the Threshold reads, and there is no Refractory period,
// the neuron fires once each time that the Threshold becomes true. Otherwise it fires whenever it is true.
type CustomNeuron struct {
	// Equations has "dx/dt = …" for each variable, of which the first is the voltage,
	// and "name = …" for constants and other quantities, in any order.
	Equations string
	Threshold string // when it fires, as in "v > 0"
	Reset     string // what happens then, as in "v = -60; w += b"
	Initial   string // assignments at the start, when the voltage is random and the rest are 0

	Refractory time.Duration // it cannot fire for so long, and a voltage that Reset sets is held
	Unit       time.Duration // of time in the equations, and so in G, Q and λ⁻¹; 0 means a millisecond
	VMin, VMax float64       // the range of the initial voltages
	Bias       float64       // constant current
	Balanced   bool          // the static weights into each neuron sum to zero, as for [LIF]

	// PerNeuron names constants of which each neuron has its own value, as in "tau, rest". They replace any value
	// that Equations gives them. Values has a row for each neuron, and a column for each name.
	PerNeuron string
	Values    Matrix
}

// perNeuron is the names in PerNeuron.
func (n CustomNeuron) perNeuron() []string {
	return strings.Fields(strings.ReplaceAll(n.PerNeuron, ",", " "))
}

// constants is the columns of Values.
func (n CustomNeuron) constants() [][]float64 {
	columns := make([][]float64, n.Values.columns)
	for k := range columns {
		columns[k] = n.Values.column(k)
	}
	return columns
}

func (n CustomNeuron) source() equations.Source {
	return equations.Source{
		Equations: n.Equations, Threshold: n.Threshold, Reset: n.Reset, Initial: n.Initial, PerNeuron: n.perNeuron(),
	}
}

func (n CustomNeuron) compile() (*equations.Model, error) { return equations.Compile(n.source()) }

// model is the network's neuron as a value, even if it was given as a pointer.
func (n Network) model() any {
	if n.Neuron == nil {
		return nil
	}
	return reflect.Indirect(reflect.ValueOf(n.Neuron)).Interface()
}

// custom is the network's neuron, if that is written as equations.
func (n Network) custom() (CustomNeuron, bool) {
	neuron, ok := n.model().(CustomNeuron)
	return neuron, ok
}

// withSavedComments lets a saved network go on as it was run. In it every // started a comment,
// even one that would be refused in new equations because it could be a division.
func (n Network) withSavedComments() Network {
	neuron, ok := n.custom()
	if !ok {
		return n
	}
	if _, err := neuron.compile(); err != nil {
		for _, text := range []*string{&neuron.Equations, &neuron.Threshold, &neuron.Reset, &neuron.Initial} {
			*text = strings.ReplaceAll(*text, "//", "#")
		}
		n.Neuron = neuron
	}
	return n
}

// The step and the learning are the Izhikevich neuron's, in this model's unit.
func (n CustomNeuron) traits() traits {
	t := Izhikevich().traits()
	t.unit, t.bias, t.vMin, t.vMax, t.balanced = cmp.Or(n.Unit, time.Millisecond), n.Bias, n.VMin, n.VMax, n.Balanced
	t.rls.InitialP *= in(t.unit, time.Millisecond) * in(t.unit, time.Millisecond)
	return t
}

func (n CustomNeuron) validate() error {
	if _, err := n.compile(); err != nil {
		return fmt.Errorf("Neuron.%w", err)
	}
	return cmp.Or(finiteFields(n), atLeast("Neuron.Refractory", n.Refractory, 0), atLeast("Neuron.Unit", n.Unit, 0),
		require(len(n.perNeuron()) == 0 || n.Values.given(),
			"Neuron.Values", "given for the names in PerNeuron", "empty"),
		require(n.VMin <= n.VMax, "Neuron.VMin", "at most VMax", n.VMin))
}

func (n CustomNeuron) at(step time.Duration) neurons.Dynamics {
	model, _ := n.compile() // The neuron is valid.
	dt, held := in(n.traits().unit, step), float64(stepsIn(n.Refractory, step))
	return neurons.Dynamics{
		Rows: model.Rows(), Begin: model.Begin, Constants: n.constants(),
		Advance: func(now float64, v []float64, u [][]float64, current []float64, flags []uint32) {
			model.Step(now, dt, held, v, u, current, flags)
		},
		Fire: func(float64, *float64, *float64) float64 { return 1 },
	}
}
