package nb

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"time"

	"github.com/janpfeifer/gonb/gonbui/protocol"

	"example.org/spikeforce/forcelib"
)

const redrawEvery = 250 * time.Millisecond

// grace is just under the 5 s after which GoNB kills an interrupted cell. Tests replace it.
var grace = 4500 * time.Millisecond

// watched shows a progress bar while compute runs. After an interrupt it waits
// for compute to save its checkpoint, but not for a part that is deaf to its context.
func watched[T any](compute func(context.Context, func(forcelib.Progress)) (T, error)) (T, error) {
	return watchedAs((*bar).markup, compute)
}

// watchedAs is watched for any kind of progress.
func watchedAs[P, T any](markup func(*bar, P, time.Time) string, compute func(context.Context, func(P)) (T, error)) (T, error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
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

	b := bar{start: time.Now()}
	defer b.erase()
	for redraw := time.Tick(redrawEvery); ctx.Err() == nil; {
		select {
		case now := <-redraw:
			b.draw(markup(&b, *latest.Load(), now))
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
	return none, errors.New("interrupted")
}

// A bar is an output that is drawn over and over in one place.
type bar struct {
	id    string // empty until it is first drawn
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

func (b *bar) draw(markup string) {
	if b.id == "" {
		b.id = rand.Text()
	}
	send(&protocol.DisplayData{
		Data:      bundle{protocol.MIMETextHTML: markup},
		Metadata:  map[string]any{"spikeforce_progress": true}, // scripts/run-notebooks drops these outputs.
		DisplayID: b.id,
	})
}

func (b *bar) erase() {
	if b.id != "" {
		b.draw("")
	}
}
