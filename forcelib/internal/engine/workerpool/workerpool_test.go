package workerpool

import (
	"runtime"
	"sync"
	"testing"
	"time"
)

// Each part of each job runs once, whether workers are asleep, awake or another caller's.
func TestEveryPartRunsOnce(t *testing.T) {
	for _, callers := range []int{1, 3} {
		var all sync.WaitGroup
		for range callers {
			all.Go(func() {
				var c Pool
				var h Timing
				var counts [12]int
				job := func(part, parts int) {
					for k := len(counts) * part / parts; k < len(counts)*(part+1)/parts; k++ {
						counts[k]++
					}
				}
				c.Acquire()
				defer c.Release()
				for round := 1; round <= 2*period; round++ {
					if round%1000 == 0 {
						time.Sleep(2 * linger)
						c.Long(4, job)
					} else {
						c.Repeated(&h, round%5, job)
					}
					for _, n := range counts {
						if n != round {
							t.Errorf("after %d jobs the counts are %v", round, counts)
							return
						}
					}
				}
			})
		}
		all.Wait()
	}
}

func TestWorkersTakePart(t *testing.T) {
	if min(runtime.GOMAXPROCS(0), runtime.NumCPU()) < 2 {
		t.Skip("needs two cores")
	}
	var c Pool
	c.Acquire()
	defer c.Release()
	// The caller's part waits for a worker, and gives up in case it was just falling asleep.
	for range 100 {
		helped, arrived := false, make(chan struct{})
		c.Long(2, func(part, _ int) {
			if part == 1 {
				close(arrived)
				return
			}
			select {
			case <-arrived:
				helped = true
			case <-time.After(100 * time.Millisecond):
			}
		})
		if helped {
			return
		}
	}
	t.Error("no worker ever ran a part")
}
