package analysis_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

// This output is a tenth too small, and a quarter of a period late. Aligning it forgives the delay alone.
func ExampleAlignedLogL2() {
	target := signals.Sine(5)
	times := forcelib.Series{Every: time.Millisecond, Dim: 1, Values: make([]float64, 1000)}
	output := signals.Sample(signals.Scale(signals.Shift(target, 50*time.Millisecond), 0.9), times)

	plain, err := analysis.LogL2(output, target)
	if err != nil {
		log.Fatal(err)
	}
	aligned, err := analysis.AlignedLogL2(output, target, target.Period())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("root-mean-square error: %.2f, aligned: %.2f\n", math.Exp(plain), math.Exp(aligned))
	// Output: root-mean-square error: 0.95, aligned: 0.07
}

func ExampleDiagnose() {
	for _, g := range []float64{0, 5e3, 5e4} {
		exp := forcelib.Experiment{
			Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 1000, G: g, Q: 5e3},
			Target:  signals.Sine(5),
			Settle:  time.Second, Train: 3 * time.Second, Test: 2 * time.Second,
		}
		fmt.Println("G =", g, analysis.Diagnose(exp.Run(context.Background())).Verdict)
	}
	// Output:
	// G = 0 silent
	// G = 5000 learned
	// G = 50000 runaway
}

func ExampleSpectralRadius() {
	fmt.Println(analysis.SpectralRadius([]complex128{2, -3 + 4i, -3 - 4i}))
	// Output: 5
}
