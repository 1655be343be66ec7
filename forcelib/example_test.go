package forcelib_test

import (
	"context"
	"fmt"
	"log"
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
