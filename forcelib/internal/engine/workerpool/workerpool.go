// Package workerpool shares jobs as short as a microsecond among the cores.
//
// Channels take several microseconds to wake a goroutine, so between jobs the
// workers spin for a moment before they sleep. Three rules keep that harmless
// on a busy machine. The caller does any part that its worker has not begun.
// After waiting long for a worker that lost its core, the caller does short
// jobs alone for a while. And while several callers are at work, each is alone.
package workerpool

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	linger   = 200 * time.Microsecond // an idle worker spins this long
	patience = 300 * time.Microsecond // a longer wait in a short job is a stall
	penalty  = 20                     // a stall is followed by this many times as long alone
	maxAlone = 200 * time.Millisecond
	glance   = 1 << 11 // spins between looks at the clock
)

// A worker's jobs are numbered from 1. A cache line can take a tenth of a microsecond to pass from one core to
// another, so each of the three counts has its own, and in the usual case only the first and the last are passed.
type worker struct {
	_           [64]byte
	posted      atomic.Int64
	job         func(part, parts int)
	part, parts int
	asleep      atomic.Bool
	wake        chan struct{}

	_     [64]byte
	begun atomic.Int64 // by the worker, or in its place by the caller
	_     [64]byte
	done  atomic.Int64
	_     [64]byte
}

var (
	callers atomic.Int32
	taken   atomic.Bool
	workers []*worker // belongs to the Pool that set taken
)

// A Pool is one goroutine's use of the workers. Outside Acquire and Release it works alone.
type Pool struct {
	size    int // workers that it has
	holds   bool
	aloneTo time.Time
	alone   int // short jobs left before the next look at aloneTo
}

// Acquire takes the process's workers, if they are free. Release must follow.
func (p *Pool) Acquire() {
	callers.Add(1)
	p.holds = taken.CompareAndSwap(false, true)
	if !p.holds {
		return
	}
	p.size = min(runtime.GOMAXPROCS(0), runtime.NumCPU()) - 1
	for len(workers) < p.size {
		w := &worker{wake: make(chan struct{}, 1)}
		workers = append(workers, w)
		go w.serve()
	}
}

// Release gives the workers back.
func (p *Pool) Release() {
	if p.holds {
		for _, w := range workers {
			w.job = nil // or it would keep a finished simulation alive
		}
		taken.Store(false)
	}
	p.size, p.holds = 0, false
	callers.Add(-1)
}

// Short runs job(part, parts) for each part from 0 to parts−1, and returns when
// all are done. It chooses parts, from 1 to most: the result must not depend on that.
func (p *Pool) Short(most int, job func(part, parts int)) {
	if p.alone > 0 {
		p.alone--
		if p.alone == 0 && time.Now().Before(p.aloneTo) {
			p.alone = 64
		}
		most = 1
	}
	waited := p.run(most, job)
	if waited > patience {
		p.alone, p.aloneTo = 1, time.Now().Add(min(penalty*waited, maxAlone))
	}
}

// Long is Short for jobs of a millisecond or more, which are worth sharing even on a busy machine.
func (p *Pool) Long(most int, job func(part, parts int)) { p.run(most, job) }

func (p *Pool) run(most int, job func(part, parts int)) (waited time.Duration) {
	parts := min(most, p.size+1)
	if parts <= 1 || callers.Load() > 1 {
		job(0, 1)
		return 0
	}
	team := workers[:parts-1]
	for i, w := range team {
		w.job, w.part, w.parts = job, i+1, parts
		w.posted.Add(1)
		if w.asleep.Load() && w.asleep.CompareAndSwap(true, false) {
			w.wake <- struct{}{}
		}
	}
	job(0, parts)
	for _, w := range team {
		number := w.posted.Load()
		if !spin(&w.done, number) {
			w.do(number)
		}
	}
	for _, w := range team {
		for !await(&w.done, w.posted.Load(), patience) {
			start := time.Now()
			time.Sleep(time.Microsecond) // offer this core to the worker
			waited += patience + time.Since(start)
		}
	}
	return waited
}

// do does a job, unless someone has begun it.
func (w *worker) do(number int64) {
	if w.begun.CompareAndSwap(number-1, number) {
		w.job(w.part, w.parts)
		w.done.Store(number)
	}
}

// spin waits until a count reaches a number, or for a microsecond or two.
func spin(count *atomic.Int64, number int64) bool {
	for range glance {
		if count.Load() >= number {
			return true
		}
	}
	return false
}

// await spins until a count reaches a number, or for about limit.
func await(count *atomic.Int64, number int64, limit time.Duration) bool {
	if spin(count, number) {
		return true
	}
	for start := time.Now(); time.Since(start) < limit; {
		if spin(count, number) {
			return true
		}
	}
	return false
}

func (w *worker) serve() {
	for number := int64(0); ; {
		if !await(&w.posted, number+1, linger) {
			// A job posted just now is done by its caller, and the next one wakes us.
			w.asleep.Store(true)
			<-w.wake
		}
		number = w.posted.Load()
		w.do(number)
	}
}
