package main

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"example.org/spikeforce/forcelib"
)

// loaded gives the job of a command with --load, and the simulation that it is to go on from.
func (o runOptions) loaded(ctx context.Context) (job, *forcelib.Simulation, error) {
	sim, err := forcelib.Load(o.load)
	if err != nil {
		return job{}, nil, err
	}
	saved := sim.Parameters()
	var described forcelib.Experiment
	takeSaved := func(e *forcelib.Experiment) {
		described = *e
		e.Network, e.RLS, e.Rule = saved.Network, saved.RLS, saved.Rule
		if o.rewind && o.jsonFile() == "" {
			e.Settle, e.Train = 0, 0
		}
	}
	o.changes = slices.Insert(o.changes, 0, takeSaved)
	j, err := o.job(ctx)
	if err != nil {
		return j, nil, err
	}
	if o.rewind {
		sim.Rewind()
	}
	err = j.follows(sim, o.load)
	if err == nil {
		err = o.checkUnits(j.Units, saved.Units)
	}
	if err != nil {
		return j, nil, err
	}
	j.Units = saved.Units
	o.remarkOnNetwork(described, saved)
	o.remarkOnTime(j, sim)
	return j, sim, nil
}

// follows checks that a job can go on from a simulation that was saved in a file.
func (j job) follows(sim *forcelib.Simulation, file string) error {
	saved := sim.Parameters()
	if !sameNetwork(j.Experiment, saved) {
		n := saved.Network
		return misuse("options cannot change the network that --load brings, which has %d neurons, seed %d, "+
			"G = %g and Q = %g, nor its noise, input gain or forgetting", n.Size, n.Seed, n.G, n.Q)
	}
	outputs, inputs := sim.Dims()
	given := 0
	if j.Input != nil {
		given = j.Input.Dim()
	}
	if outputs != j.Target.Dim() || inputs != given {
		return fmt.Errorf("%s has %d outputs and %d inputs, but this experiment has %d and %d: "+
			"give the --target and --input that it was trained with", file, outputs, inputs, j.Target.Dim(), given)
	}
	trained := j.Settle.Round(sim.Step()) + j.Train.Round(sim.Step())
	if sim.Now() > trained {
		return fmt.Errorf("%s was saved at %v, but this experiment's training ends at %v: give the --settle and "+
			"at least the --train that it was saved with, or --rewind to start from 0", file, sim.Now(), trained)
	}
	return nil
}

func sameNetwork(a, b forcelib.Experiment) bool {
	a, b = a.WithDefaults(), b.WithDefaults()
	return reflect.DeepEqual(a.Network, b.Network) && a.RLS == b.RLS
}

// checkUnits compares the units that --scale or a JSON file asks for with those in which the network has learned.
// It can take no others, so those that are far off are refused, and those that are near get a remark.
func (o runOptions) checkUnits(asked, saved forcelib.Units) error {
	if len(asked.Scale) == 0 {
		return nil
	}
	source := "--scale"
	if !o.scale {
		source = o.name
	}
	if len(saved.Scale) == 0 {
		return misuse("%s asks to scale the target, but %s has learned without scaling, and cannot change its units: "+
			"train a new network with --scale", source, o.load)
	}
	const near, far = 1.01, 4
	worst, misfit := 0, 1.0
	for k, scale := range saved.Scale {
		ratio := asked.Scale[k] / scale
		factor := max(ratio, 1/ratio, 1+math.Abs(asked.Offset[k]-saved.Offset[k])/scale)
		if factor > misfit {
			worst, misfit = k, factor
		}
	}
	difference := fmt.Sprintf("%s has output %d in units of %.4g ± %.4g and keeps them, but %s gives %.4g ± %.4g",
		o.load, worst, saved.Offset[worst], saved.Scale[worst], source, asked.Offset[worst], asked.Scale[worst])
	if misfit > far {
		return misuse("%s: train a new network, or do without that scaling to use the saved one", difference)
	}
	if misfit > near {
		o.remark("%s", difference)
	}
	return nil
}

// remarkOnNetwork says if the saved network takes the place of one that the command describes.
// A named experiment stands only for its kind of neuron, as options may have changed the rest.
func (o runOptions) remarkOnNetwork(described, saved forcelib.Experiment) {
	same := reflect.DeepEqual(described.Network.Neuron, saved.Network.Neuron)
	if o.jsonFile() != "" {
		same = sameNetwork(described, saved)
	}
	if !same {
		o.remark("the network and RLS are those of %s, and differ from those of %s", o.load, o.name)
	}
}

// remarkOnTime says how much of the job the simulation is taken to have had already.
func (o runOptions) remarkOnTime(j job, sim *forcelib.Simulation) {
	if sim.Now() == 0 {
		return
	}
	train := j.Train.Round(sim.Step())
	left := min(train, j.Settle.Round(sim.Step())+train-sim.Now())
	o.remark("%s goes on from %v, with %v of training left, and the target and any input play from there: "+
		"to play new ones from their start, add --rewind", o.load, sim.Now(), left)
}
