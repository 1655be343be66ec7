package nb

import (
	"context"
	"fmt"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

// Fit is [fit.Run], with a progress bar the first time, and from disk afterwards.
// It prints each attempt, and the diagnosis. Show the result's Figure to see more.
func Fit(job fit.Job) *fit.Result {
	k := key.For("fit")
	k.Fit()
	k.Value(job)
	told := 0
	tell := func(attempts []fit.Attempt) {
		for ; told < len(attempts); told++ {
			fmt.Printf("Attempt %d: %v\n", told+1, attempts[told])
		}
	}
	type outcome struct {
		Network *fit.Network
		Account fit.Account
	}
	run := func(ctx context.Context, _ forcelib.Checkpoint, watch func(forcelib.Progress)) (outcome, error) {
		result, err := value(fit.Run(ctx, job, func(p fit.Progress) {
			tell(p.Attempts)
			watch(p.Progress)
		}))
		return outcome{result.Network, result.Account}, err
	}
	done := cached(k, live{}, run)
	result := fit.Result{Network: done.Network, Account: done.Account}
	result.Experiment = Must(job.Experiment(cellContext, result.Settings))
	tell(result.Attempts)
	for _, remark := range result.Remarks {
		fmt.Println("Note:", remark)
	}
	fmt.Println("Test:", result.Diagnosis)
	return &result
}
