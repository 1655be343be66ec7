package workerpool

import "time"

const (
	warmUp = 128 // calls that wake the workers, and move the data to the right caches
	trial  = warmUp + 48
	period = 128 * trial
)

// A Timing learns whether one kind of short job is worth sharing, which depends
// on how long the cores take to reach each other. Now and then it times both ways.
type Timing struct {
	calls int
	took  [2]time.Duration // shared, and alone
}

// Repeated is Short for a job that comes again and again.
func (p *Pool) Repeated(t *Timing, most int, job func(part, parts int)) {
	way, call := t.calls/trial, t.calls%trial
	t.calls = (t.calls + 1) % period
	if way == 1 || way > 1 && t.took[1] < t.took[0] {
		most = 1
	}
	if way > 1 || call < warmUp {
		p.Short(most, job)
		return
	}
	if call == warmUp {
		t.took[way] = 0
	}
	start := time.Now()
	p.Short(most, job)
	t.took[way] += time.Since(start)
}
