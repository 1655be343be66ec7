package nb

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"example.org/spikeforce/forcelib/internal/cache"
	"example.org/spikeforce/forcelib/internal/cache/key"
	"example.org/spikeforce/forcelib/internal/cache/store"
	"example.org/spikeforce/forcelib/sweep"
)

// Sweep is [sweep.Sweep.Run] with a progress bar. Its points are kept in the
// cache's folder, so only those that no earlier sweep had are computed.
func Sweep(s sweep.Sweep) sweep.Table {
	Do(s.Validate())
	complain := cache.Once(func(err error) { warn("this sweep is not cached: %v", err) })
	folder, noFolder := openCache()
	if noFolder != nil {
		complain(noFolder)
		folder.Dir = os.DevNull // Nothing can be read or written under it.
	}
	dir := filepath.Join(folder.Dir, "sweeps")
	defer store.Store{Dir: filepath.Join(dir, "points"), Limit: folder.Limit}.Trim()

	k := key.For("sweep")
	k.Experiment(s.Points[0].Experiment)
	first, _ := k.Sum() // It only names a lock.
	markup := func(b *bar, p sweep.Progress, now time.Time) string {
		return fmt.Sprintf(`<progress value="%d" max="%d"></progress> %[1]d of %[2]d points after %v`,
			p.Done, p.Total, now.Sub(b.start).Round(time.Second))
	}
	return Must(watchedAs(markup, func(ctx context.Context, watch func(sweep.Progress)) (sweep.Table, error) {
		defer takeTurn(ctx, folder, first)()
		return s.Run(cache.Optional(ctx, complain), dir, watch)
	}))
}
