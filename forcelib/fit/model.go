package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"

	"example.org/spikeforce/forcelib"
)

// A model is a neuron with the sizes of current that suit it.
type model struct {
	neuron   forcelib.Neuron
	step     time.Duration
	initialP float64
	perUnit  float64 // how many of its units of time make a second, by which G must be multiplied
	drive    float64 // the strength of a clock's weights, or of an input's
	// inhibition is taken from the bias under a clock, as a share of the drive. With it a neuron fires in a few sharp
	// bursts and is silent between them, which carries finer detail than a rate that swells and fades.
	// But the pulses then keep their height only if a refractory time caps the rate.
	inhibition float64
	leastGrain time.Duration // of its own clock: see [clocked.grain]
}

// newModel finds the drive at which a network of these neurons fires briskly.
func newModel(ctx context.Context, neuron forcelib.Neuron, forInput bool) (model, error) {
	if neuron == nil {
		neuron = forcelib.LIF()
	}
	e := forcelib.Experiment{Network: forcelib.Network{Neuron: neuron, Size: 1}}
	sim, err := e.Start()
	if err != nil {
		return model{}, err
	}
	e = sim.Parameters()
	m := model{neuron: e.Network.Neuron, step: e.Network.Step, initialP: e.RLS.InitialP, perUnit: 1}
	strongest := math.Inf(1)
	switch n := m.neuron.(type) {
	case forcelib.LIFNeuron:
		m.step = 100 * time.Microsecond
		m.drive = 1000
		if forInput {
			m.drive = 70
		} else if n.Refractory >= time.Millisecond {
			m.inhibition = 0.43
		}
		if n == forcelib.LIF() {
			return m, nil
		}
	case forcelib.ThetaNeuron: // It fires more noisily than the others, and needs a coarser clock.
		strongest = 1e4 // Under more, its Euler steps overshoot.
		m.leastGrain = 3 * time.Millisecond
	case forcelib.IzhikevichNeuron:
		m.perUnit = 1000
	case forcelib.CustomNeuron:
		m.perUnit = 1000
		if n.Unit > 0 {
			m.perUnit = 1 / n.Unit.Seconds()
		}
	default:
		return m, fmt.Errorf("fit trains spiking neurons, and a %T does not spike", n)
	}
	found, err := m.findDrive(ctx)
	m.drive = min(found, strongest)
	return m, err
}

// findDrive raises the drive until the mean rate has risen by 60 Hz, or has stopped rising.
func (m model) findDrive(ctx context.Context) (float64, error) {
	const wanted = 60.0
	resting, err := m.rateAt(ctx, 0)
	if err != nil {
		return 0, fmt.Errorf("the neuron fails even without input: %w", err)
	}
	best, bestRise := 0.0, 0.0
	for drive := 1e-3; drive < 1e9; drive *= 2 {
		rate, err := m.rateAt(ctx, drive)
		if _, ranAway := errors.AsType[*forcelib.DivergenceError](err); ranAway {
			break
		}
		if err != nil {
			return 0, err
		}
		rise := rate - resting
		if rise >= wanted { // The answer lies between this drive and the last.
			return drive * (0.5 + 0.5*(wanted-bestRise)/(rise-bestRise)), nil
		}
		if bestRise > wanted/6 && rise < 1.1*bestRise {
			break
		}
		best, bestRise = drive, rise
	}
	if bestRise < 1 {
		return 0, errors.New("no current makes this neuron fire faster: check that its equations use I, and its threshold")
	}
	return best, nil
}

// rateAt is the mean rate of a few unconnected neurons that a clock drives.
func (m model) rateAt(ctx context.Context, drive float64) (float64, error) {
	const period = 200 * time.Millisecond
	neuron := lowered(m.neuron, m.inhibition*drive)
	e := forcelib.Experiment{
		Network: forcelib.Network{Neuron: neuron, Size: 64, Step: m.step, InputGain: drive},
		Settle:  period / 4, Test: period, Record: forcelib.Nothing(),
	}
	if drive > 0 {
		e.Input = ring(leastPulses, period)
	}
	r, err := e.Run(ctx)
	if err != nil {
		return 0, err
	}
	return r.TestRate, nil
}

// driven is the settings that all networks with a clock share.
func (m model) driven(size int, synapse forcelib.Synapse, slot time.Duration) Settings {
	// An odd interval lets the updates fall at new places in each period.
	every := min(slot/8, 7*time.Millisecond).Round(200*time.Microsecond) + 100*time.Microsecond
	return Settings{
		Size: size, G: 1e-4 * m.drive * m.perUnit, Inhibition: m.inhibition * m.drive,
		Synapse: synapse, Slot: slot, UpdateEvery: max(every, 1100*time.Microsecond), InitialP: m.initialP,
	}
}

// lowered is a spiking neuron with less bias.
func lowered(neuron forcelib.Neuron, by float64) forcelib.Neuron {
	changed := reflect.New(reflect.TypeOf(neuron)).Elem()
	changed.Set(reflect.ValueOf(neuron))
	bias := changed.FieldByName("Bias")
	bias.SetFloat(bias.Float() - float64(by))
	return changed.Interface().(forcelib.Neuron)
}
