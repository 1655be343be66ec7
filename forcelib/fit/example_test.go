package fit_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/media"
)

func ExampleRun() {
	// One period of a signal, in any unit. media.Read gives the same from a file.
	samples := forcelib.Series{Every: 25 * time.Millisecond, Dim: 1, Values: []float64{80, 80, 120, 110, 95, 100, 90, 85}}
	ctx := context.Background()
	result, err := fit.Run(ctx, fit.Job{Target: media.Data{Series: samples}, Size: 300})
	if err != nil {
		log.Fatal(err)
	}
	played, err := result.Network.Play(ctx, fit.Request{For: time.Second})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Diagnosis.Verdict, "and played for", played.Output.Time(played.Output.Len()))
	// Output: learned and played for 1s
}
