package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"syscall"
	"time"
)

// ErrTaskDone is what [Sweep.Submit] returns in a Slurm task that has stored all its points.
// The program should then end, as nb.Must and nb.Do see to.
var ErrTaskDone = errors.New("this task's share of the sweep is done")

// share is the work of this process, if it is a task. One call of Submit does it, and any others wait for that.
var share = struct {
	once  sync.Once
	begun chan struct{}
	err   error
}{begun: make(chan struct{})}

// shareWait is how long a task waits for another goroutine to submit the batch's sweep. Tests replace it.
var shareWait = 30 * time.Second

// inTask is Submit in a task of a batch. The program may have several sweeps, of which one is the batch's.
func (f folder) inTask(ctx context.Context, batch string) (Table, error) {
	p, hand, err := readPlan(batch)
	if err != nil {
		return Table{}, err
	}
	mismatch := f.matches(p, hand)
	if mismatch != nil {
		table, finished, err := f.ifFinished(ctx)
		if finished || err != nil {
			return table, err
		}
		// Another goroutine may be about to submit the batch's sweep, and the program must not end before that is done.
		select {
		case <-share.begun:
		case <-time.After(shareWait):
			return Table{}, mismatch
		}
	}
	share.once.Do(func() {
		close(share.begun)
		// At its time limit a task gets this signal, and some seconds in which to save its checkpoints.
		ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
		defer stop()
		f.dir = filepath.Dir(filepath.Dir(batch))
		log := func(p Progress) { fmt.Printf("%d of %d points\n", p.Done, p.Total) }
		share.err = f.work(ctx, hand, []func(Progress){log})
	})
	return Table{}, cmp.Or(share.err, ErrTaskDone)
}

// readPlan gives a batch's plan, and this task's jobs in it.
func readPlan(batch string) (p plan, hand []job, err error) {
	list, err := os.ReadFile(filepath.Join(batch, jobsFile))
	if err == nil {
		err = json.Unmarshal(list, &p)
	}
	if err != nil {
		return p, nil, fmt.Errorf("the jobs of %s: %w", batch, err)
	}
	id := os.Getenv("SLURM_ARRAY_TASK_ID")
	task, err := strconv.Atoi(id)
	if err != nil || task < 0 || task >= len(p.Hands) {
		return p, nil, fmt.Errorf("SLURM_ARRAY_TASK_ID is %q, but %s has the tasks 0 to %d", id, batch, len(p.Hands)-1)
	}
	return p, p.Hands[task], nil
}

// matches returns an error unless the plan and the jobs are this sweep's.
func (f folder) matches(p plan, hand []job) error {
	const causes = "a file that it reads has changed or is missing on this node, or the program made another this time"
	if p.Points != len(f.Points) || !slices.Equal(p.Columns, f.columns()) {
		return errors.New("the sweep is not the one that was submitted: " + causes)
	}
	for _, want := range hand {
		var got job
		if 0 <= want.Index && want.Index < len(f.Points) {
			got, _ = f.job(want.Index)
		}
		if got != want {
			return fmt.Errorf("point %d is not the one that was submitted: %s", want.Index, causes)
		}
	}
	return nil
}

// ifFinished gives the sweep's table if no point is missing.
func (f folder) ifFinished(ctx context.Context) (table Table, finished bool, err error) {
	jobs, err := f.jobs(ctx)
	if err != nil || len(f.missing(jobs)) > 0 {
		return Table{}, false, err
	}
	table, err = f.measured(ctx, jobs)
	return table, true, err
}
