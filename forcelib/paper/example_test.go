package paper_test

import (
	"context"
	"fmt"
	"log"

	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
)

// Figure 1's network, with another target.
func ExampleNamed() {
	exp, err := paper.Named("rate-sine")
	if err != nil {
		log.Fatal(err)
	}
	exp.Target = signals.Sine(4)
	fmt.Println(exp.Network.Size, "neurons train for", exp.Train)
	fmt.Println(analysis.Diagnose(exp.Run(context.Background())).Verdict)
	// Output:
	// 1000 neurons train for 4s
	// learned
}
