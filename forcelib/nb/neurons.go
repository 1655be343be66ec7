package nb

import (
	"context"
	"fmt"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

// FitNeurons is [fit.Neurons], with a progress bar the first time, and from disk afterwards.
// It keeps a checkpoint of its own in place of the job's.
func FitNeurons(job fit.NeuronJob) *fit.NeuronResult {
	job.Checkpoint = forcelib.Checkpoint{}
	k := key.For("fit-neurons")
	k.Fit()
	k.Value(job)
	run := func(ctx context.Context, c forcelib.Checkpoint, watch func(forcelib.Progress)) (fit.NeuronResult, error) {
		job.Checkpoint = c
		return value(fit.Neurons(ctx, job, watch))
	}
	result := cached(k, live{}, run)
	for _, remark := range result.Remarks {
		fmt.Println("Note:", remark)
	}
	return &result
}
