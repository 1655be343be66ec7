package sweep

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache"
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
		err = f.measureStored(ctx, jobs)
	}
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

// need is the bytes that point i takes: the simulation and its result.
func (f folder) need(i int) int64 { return f.Points[i].Experiment.Memory() + f.needForResult(i) }

func (f folder) needForResult(i int) int64 {
	e := f.scored(i)
	return resultBytes(e, e.Record.Output.Every)
}

// resultBytes is the size of the decoders, and of an output at the given interval with the copies that scoring makes.
func resultBytes(e forcelib.Experiment, every time.Duration) int64 {
	return 8 * int64(e.Target.Dim()) * (int64(e.Network.Size) + 4*int64(e.Test/every))
}

// checkMemory refuses a point that could never fit.
func (f folder) checkMemory(jobs []job) error {
	free, known := freeMemory()
	for _, j := range jobs {
		e := f.Points[j.Index].Experiment.WithDefaults()
		most := e.Memory() + resultBytes(e, e.Network.Step) // This bound is much quicker to find than the need.
		if known && most > free && f.need(j.Index) > free {
			return fmt.Errorf("the point at %s needs %s of memory, but %s are free",
				f.Points[j.Index].place(), memory.Text(float64(f.need(j.Index))), memory.Text(float64(free)))
		}
	}
	return nil
}

// work computes those of the jobs that are missing.
func (f folder) work(ctx context.Context, jobs []job, watch []func(Progress)) error {
	rest := f.missing(jobs)
	err := f.checkMemory(rest)
	if err != nil {
		return err
	}
	err = cache.Tolerate(ctx, os.MkdirAll(f.path("points"), 0o777))
	if err != nil {
		return err
	}
	var telling sync.Mutex
	progress := Progress{Done: len(jobs) - len(rest), Total: len(jobs)}
	tell(watch, progress)
	return f.each(ctx, rest, f.need, func(ctx context.Context, j job) error {
		defer runtime.GC() // The next point needs this one's memory.
		err := f.compute(ctx, j)
		if err != nil {
			return err
		}
		telling.Lock()
		defer telling.Unlock()
		progress.Done++
		tell(watch, progress)
		return nil
	})
}

// each does the jobs, as many at once as there are cores and as fit in the memory. It returns the first error.
func (f folder) each(ctx context.Context, jobs []job, need func(int) int64, do func(context.Context, job) error) error {
	free, _ := freeMemory()
	budget := free * 9 / 10
	room := semaphore.NewWeighted(budget)
	cores, running := errgroup.WithContext(ctx)
	cores.SetLimit(runtime.GOMAXPROCS(0))
	for _, j := range jobs {
		share := min(need(j.Index), budget)
		if room.Acquire(running, share) != nil {
			break
		}
		cores.Go(func() error {
			defer room.Release(share)
			err := do(running, j)
			if err != nil {
				return fmt.Errorf("the point at %s: %w", f.Points[j.Index].place(), err)
			}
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
