package forcelib_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

func Example() {
	exp := forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 1000, G: 5e3, Q: 5e3},
		Target:  signals.Sine(5),
		Settle:  time.Second, Train: 3 * time.Second, Test: time.Second,
	}
	run, err := exp.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	score, err := analysis.AlignedLogL2(run.TestOutput(), exp.Target, time.Second/5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("learned:", score < -2)
	// Output: learned: true
}

// Two copies of a network fire alike, until one of them loses a spike.
func ExampleSimulation_DeleteSpike() {
	exp := forcelib.Experiment{Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 500, G: 0.04}}
	intact, err := exp.Start()
	if err != nil {
		log.Fatal(err)
	}
	twin, perturbed := intact.Clone(), intact.Clone()
	if err := perturbed.DeleteSpike(0); err != nil {
		log.Fatal(err)
	}
	for _, sim := range []*forcelib.Simulation{intact, twin, perturbed} {
		if _, err := sim.Advance(context.Background(), forcelib.Phase{Duration: time.Second}); err != nil {
			log.Fatal(err)
		}
		fmt.Println(sim.Digest() == intact.Digest())
	}
	// Output:
	// true
	// true
	// false
}

// A network that is saved after its training, and loaded, fires the spikes of one that never was.
func ExampleLoad() {
	exp := forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 200, G: 0.04, Q: 10},
		Target:  signals.Sine(5),
		Train:   time.Second, Test: time.Second,
	}
	ctx, dir := context.Background(), must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "net.force")

	if err := must(exp.Trained(ctx)).Save(path); err != nil {
		log.Fatal(err)
	}
	loaded := must(forcelib.Load(path))
	fmt.Println("loaded at", loaded.Now())
	fmt.Println("the same run:", must(loaded.Continue(ctx, exp)).Digest == must(exp.Run(ctx)).Digest)
	// Output:
	// loaded at 1s
	// the same run: true
}

// From 0, this neuron reaches its threshold after 10 ln 3 ms.
func ExampleCustomNeuron() {
	neuron := forcelib.CustomNeuron{Equations: "dv/dt = (I - v) / 10", Threshold: "v > 1", Reset: "v = 0", VMax: 1, Bias: 1.5}
	exp := forcelib.Experiment{Network: forcelib.Network{Neuron: neuron, Size: 1}, Test: time.Second}
	run := must(exp.Run(context.Background()))
	fmt.Printf("it fires every %.0f ms\n", 1000*analysis.ISIs(run.Spikes)[0])
	// Output: it fires every 11 ms
}

// A phase with a target trains the network, and one without only runs it.
func ExampleSimulation_Advance() {
	ctx, sine := context.Background(), signals.Sine(5)
	exp := forcelib.Experiment{Network: forcelib.Network{Neuron: forcelib.SqrtRate(), Size: 500, G: 1, Q: 1.5}, Target: sine}
	sim := must(exp.Start())
	must(sim.Advance(ctx, forcelib.Phase{Duration: 4 * time.Second, Target: sine}))
	test := must(sim.Advance(ctx, forcelib.Phase{Duration: time.Second}))
	fmt.Println(sim.Now(), "learned:", must(analysis.AlignedLogL2(test.Output, sine, sine.Period())) < -1.5)
	// Output: 5s learned: true
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}
