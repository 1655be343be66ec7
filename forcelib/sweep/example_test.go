package sweep_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// Without feedback a network cannot keep an oscillation going.
func Example() {
	base := forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 300, G: 0.04},
		Target:  signals.Sine(5),
		Train:   2 * time.Second, Test: time.Second,
	}
	dir, err := os.MkdirTemp("", "sweep")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	table, err := sweep.Sweep{Points: sweep.Grid(base, sweep.Q(0, 10))}.Run(context.Background(), dir)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range table.Rows {
		aligned, _ := row.Number("aligned_log_l2")
		fmt.Println("Q =", row["q"], "learned:", aligned < -1.5)
	}
	// Output:
	// Q = 0 learned: false
	// Q = 10 learned: true
}
