package nb

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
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

// Recheck guards a saved table of the sweep against being stale or wrong. It computes n of the table's points afresh,
// shows them beside the saved ones, and gives the claim that they agree. [Seed] chooses the points, among those that
// did not diverge, but each keeps its own seed.
func Recheck(s sweep.Sweep, saved sweep.Table, n int) Claim {
	rows := saved.Where("status", "ok").Rows
	if n < 1 || n > len(rows) {
		fail(fmt.Errorf("nb.Recheck: cannot choose %d of the table's %d finished points", n, len(rows)))
	}
	rng := rand.New(rand.NewPCG(Seed(), 0))
	rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	chosen := sweep.Sweep{Measures: s.Measures}
	for _, row := range rows[:n] {
		chosen.Points = append(chosen.Points, sweep.Point{Experiment: Must(s.Experiment(row))})
	}
	fresh := Sweep(chosen)

	table := Table{{"Point", "Saved log L2", "Computed afresh", "Same spikes and scores"}}
	disagreeing := 0.0
	for k, row := range fresh.Rows {
		var place []string
		for _, axis := range saved.Columns[:slices.Index(saved.Columns, "status")] {
			place = append(place, axis+" "+rows[k][axis])
		}
		same := "yes"
		if !agree(row, rows[k]) {
			same = "no"
			disagreeing++
		}
		table = append(table, []any{strings.Join(place, ", "), rows[k]["log_l2"], row["log_l2"], same})
	}
	Show(table)
	text := fmt.Sprintf("Points of the table that disagree, of %d computed afresh", n)
	return Claim{Text: text, Ours: disagreeing, Want: AtMost(0)}
}

// agree reports whether a saved row has all that a fresh one has. The last digits of a score depend on the processor.
func agree(fresh, saved sweep.Row) bool {
	for column, text := range fresh {
		x, isNumber := fresh.Number(column)
		y, hasNumber := saved.Number(column)
		near := isNumber && hasNumber && math.Abs(x-y) <= 1e-6*max(1, math.Abs(x))
		if text != saved[column] && !near {
			return false
		}
	}
	return true
}
