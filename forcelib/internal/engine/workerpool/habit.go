package workerpool

import "time"

const (
	warmUp = 16 // calls that move the data to the right caches
	trial  = warmUp + 48
	period = 128 * trial
)

// A Habit learns whether one kind of short job is worth sharing, which depends
// on how long the cores take to reach each other. Now and then it times both ways.
type Habit struct {
	calls int
	took  [2]time.Duration // shared, and alone
}

// Often is Short for a job that comes again and again.
func (c *Crew) Often(h *Habit, most int, job func(part, parts int)) {
	way, call := h.calls/trial, h.calls%trial
	h.calls = (h.calls + 1) % period
	if way == 1 || way > 1 && h.took[1] < h.took[0] {
		most = 1
	}
	if way > 1 || call < warmUp {
		c.Short(most, job)
		return
	}
	if call == warmUp {
		h.took[way] = 0
	}
	start := time.Now()
	c.Short(most, job)
	h.took[way] += time.Since(start)
}
