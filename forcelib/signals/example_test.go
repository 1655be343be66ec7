package signals_test

import (
	"fmt"
	"log"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// Signals nest, and their combination knows its period.
func Example() {
	target := signals.Sum(signals.Sine(4), signals.Scale(signals.Sine(6), 0.5))
	value := make([]float64, target.Dim())
	target.At(1.0/16, value)
	fmt.Printf("%v, %.3f\n", target.Period(), value)
	// Output: 500ms, [1.354]
}

func ExampleHDTS() {
	clock := signals.HDTS(3, 3*time.Second)
	pulses := make([]float64, clock.Dim())
	for _, t := range []float64{0.5, 1.5, 2.25} {
		clock.At(t, pulses)
		fmt.Printf("%.1f\n", pulses)
	}
	// Output:
	// [1.0 0.0 0.0]
	// [0.0 1.0 0.0]
	// [0.0 0.0 0.7]
}

// Samples are joined by straight lines, and the first follows the last.
func ExampleRepeated() {
	wave := signals.Repeated(forcelib.Series{Every: time.Second, Dim: 1, Values: []float64{0, 4, 2}})
	value := make([]float64, 1)
	wave.At(2.5, value)
	fmt.Println(wave.Period(), value)
	// Output: 3s [1]
}

func ExampleParseMelody() {
	tune, err := signals.ParseMelody("slot 250ms\nE E F G | G- . E")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tune.Dim(), "pitches in", tune.Period())
	// Output: 3 pitches in 2s
}
