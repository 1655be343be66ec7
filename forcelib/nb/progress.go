package nb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"time"

	"example.org/spikeforce/forcelib"
)

const redrawEvery = 250 * time.Millisecond

// grace is just under the 5 s after which GoNB kills an interrupted cell. Tests replace it.
var grace = 4500 * time.Millisecond

// cellContext is what every run descends from. [Explore] replaces it.
var cellContext = context.Background()

var errInterrupted = errors.New("interrupted")

// watched shows a progress bar and a live plot while compute runs. After an interrupt it waits
// for compute to save its checkpoint, but not for a part that is deaf to its context.
func watched[T any](plot live, compute func(context.Context, func(forcelib.Progress)) (T, error)) (T, error) {
	if headless() {
		plot = live{}
	}
	type status struct {
		forcelib.Progress
		picture string
	}
	markup := func(b *bar, s status, now time.Time) string { return b.markup(s.Progress, now) + s.picture }
	return watchedAs(markup, func(ctx context.Context, show func(status)) (T, error) {
		return compute(ctx, func(p forcelib.Progress) { show(status{p, plot.update(p.Output)}) })
	})
}

// watchedAs is watched for any kind of progress.
func watchedAs[P, T any](markup func(*bar, P, time.Time) string, compute func(context.Context, func(P)) (T, error)) (T, error) {
	ctx, stop := signal.NotifyContext(cellContext, os.Interrupt)
	defer stop()
	var (
		latest atomic.Pointer[P]
		result T
		done   = make(chan error, 1)
	)
	latest.Store(new(P))
	go func() {
		var err error
		result, err = compute(ctx, func(p P) { latest.Store(&p) })
		done <- err
	}()

	b, output := bar{start: time.Now()}, newTransient()
	defer output.erase()
	for redraw := time.Tick(redrawEvery); ctx.Err() == nil; {
		select {
		case now := <-redraw:
			output.draw(markup(&b, *latest.Load(), now))
		case err := <-done:
			if ctx.Err() == nil {
				return result, err
			}
			done <- err
		case <-ctx.Done():
		}
	}
	select {
	case <-done:
	case <-time.After(grace):
	}
	var none T
	return none, errInterrupted
}

// A bar shows how far a run has come, and how long it may still take.
type bar struct {
	start time.Time

	// The phase under way was first seen at this time and point. Learning is
	// much slower than running free, so the pace is measured anew in each phase.
	since time.Time
	from  forcelib.Progress
}

func (b *bar) markup(p forcelib.Progress, now time.Time) string {
	if p.Total == 0 {
		return fmt.Sprintf("<progress></progress> working for %v", now.Sub(b.start).Round(time.Second))
	}
	if b.since.IsZero() || p.Learning != b.from.Learning {
		b.since, b.from = now, p
	}
	doing := "simulating"
	if p.Learning {
		doing = "learning"
	}
	markup := fmt.Sprintf(`<progress value="%.3f"></progress> %s: %.1f of %s s`,
		p.Done.Seconds()/p.Total.Seconds(), doing, p.Done.Seconds(), format(p.Total.Seconds()))
	if gained := p.Done - b.from.Done; gained > 0 {
		left := time.Duration(float64(now.Sub(b.since)) * float64(p.Total-p.Done) / float64(gained))
		markup += fmt.Sprintf(", %v left at this pace", left.Round(time.Second))
	}
	return markup
}
