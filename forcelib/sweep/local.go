package sweep

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"example.org/spikeforce/forcelib/internal/system/memory"
)

// Run computes the points that dir lacks, and returns the whole table. It runs one point
// on each core, or fewer if the free memory would not hold so many. A point that diverges
// is a result like any other. It calls each watch function as points end, never two at once.
func (s Sweep) Run(ctx context.Context, dir string, watch ...func(Progress)) (Table, error) {
	f, err := s.in(dir)
	if err != nil {
		return Table{}, err
	}
	jobs, err := f.jobs(ctx)
	if err == nil {
		err = f.work(ctx, jobs, watch)
	}
	if err != nil {
		return Table{}, err
	}
	return f.table(jobs), nil
}

// freeMemory is replaced by tests.
var freeMemory = memory.Free

// need is the bytes that point i takes: the simulation, and its output with the copies that scoring makes.
func (f folder) need(i int) int64 {
	e := f.scored(i)
	return e.Memory() + 8*4*int64(e.Target.Dim())*int64(e.Test/e.Record.Output.Every)
}

// work computes those of the jobs that are missing.
func (f folder) work(ctx context.Context, jobs []job, watch []func(Progress)) error {
	rest := f.missing(jobs)
	free, known := freeMemory()
	for _, j := range rest {
		if need := f.need(j.Index); known && need > free {
			return fmt.Errorf("the point at %s needs %s of memory, but %s are free", f.Points[j.Index].place(), memory.Text(float64(need)), memory.Text(float64(free)))
		}
	}
	if err := os.MkdirAll(f.path("points"), 0o777); err != nil {
		return err
	}
	var telling sync.Mutex
	progress := Progress{Done: len(jobs) - len(rest), Total: len(jobs)}
	tell(watch, progress)

	budget := free * 9 / 10
	room := semaphore.NewWeighted(budget)
	cores, running := errgroup.WithContext(ctx)
	cores.SetLimit(runtime.GOMAXPROCS(0))
	for _, j := range rest {
		share := min(f.need(j.Index), budget)
		if room.Acquire(running, share) != nil {
			break
		}
		cores.Go(func() error {
			defer room.Release(share)
			defer runtime.GC() // The next point needs this one's memory.
			if err := f.compute(running, j); err != nil {
				return err
			}
			telling.Lock()
			defer telling.Unlock()
			progress.Done++
			tell(watch, progress)
			return nil
		})
	}
	return cmp.Or(cores.Wait(), ctx.Err())
}

func tell(watch []func(Progress), p Progress) {
	for _, f := range watch {
		f(p)
	}
}
