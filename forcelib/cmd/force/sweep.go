package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"example.org/spikeforce/forcelib/sweep"
)

func runSweep(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parseSweepOptions(args, stderr)
	if err != nil {
		return err
	}
	s, err := o.sweep(ctx, stderr)
	if err != nil {
		return err
	}
	o.remarkOnGain(s.Points[0].Experiment)
	if o.collect && o.onSlurm {
		o.remark("--slurm has no effect with --collect, which runs nothing")
	}
	show, finish := sweepProgress(stderr)
	var table sweep.Table
	switch {
	case o.collect:
		table, err = s.Collect(ctx, o.out)
	case o.onSlurm:
		table, err = s.Submit(ctx, o.out, o.slurm, show)
	default:
		table, err = s.Run(ctx, o.out, show)
	}
	finish()
	switch {
	case errors.Is(err, sweep.ErrTaskDone):
		return nil
	case err != nil && ctx.Err() != nil && o.onSlurm:
		fmt.Fprintln(stderr, "force:", err) // It says how to stop the tasks.
		return err
	case err != nil:
		return err
	}
	count := func(status string) int { return len(table.Where("status", status).Rows) }
	if count("missing") == len(table.Rows) {
		return fmt.Errorf("%s holds none of these %d points: collect with the options and the build of force that ran them", o.out, len(table.Rows))
	}
	fmt.Fprintf(stdout, "%d points: %d ok, %d diverged, %d missing\n", len(table.Rows), count("ok"), count("diverged"), count("missing"))
	return save(table, s, o.out, stdout, stderr)
}

// save writes the table, and heat maps over its last two axes. A map that cannot be drawn is only remarked on.
func save(table sweep.Table, s sweep.Sweep, dir string, stdout, stderr io.Writer) error {
	path := filepath.Join(dir, "results.csv")
	if err := table.Save(path); err != nil {
		return err
	}
	fmt.Fprintln(stdout, path)
	axes := table.Axes()
	if len(axes) < 2 {
		return nil
	}
	measures := []string{"log_l2", "aligned_log_l2", "rate_hz"}
	for _, m := range s.Measures {
		measures = append(measures, m.Name)
	}
	for _, measure := range slices.DeleteFunc(measures, func(m string) bool { return len(table.Numbers(m)) == 0 }) {
		path := filepath.Join(dir, measure+".png")
		f, err := table.Heatmap(axes[len(axes)-2], axes[len(axes)-1], measure)
		if err == nil {
			err = f.Save(path)
		}
		if err != nil {
			fmt.Fprintf(stderr, "force: no heat map of %s: %v\n", measure, err)
		} else {
			fmt.Fprintln(stdout, path)
		}
	}
	return nil
}

// sweepProgress keeps one line up to date on a terminal. Elsewhere it writes a line for each percent,
// or change in the queue. A remark gets a line of its own.
func sweepProgress(w io.Writer) (show func(sweep.Progress), finish func()) {
	terminal, last := isTerminal(w), [2]int{-1, -1}
	finish = func() {
		if terminal {
			fmt.Fprintf(w, "\r%62s\r", "")
		}
	}
	show = func(p sweep.Progress) {
		if p.Remark != "" {
			finish()
			fmt.Fprintln(w, "force:", p.Remark)
		}
		line := fmt.Sprintf("%d of %d points", p.Done, p.Total)
		if p.Queued > 0 {
			line += fmt.Sprintf("; %d tasks wait or run", p.Queued)
		}
		if now := [2]int{100 * p.Done / p.Total, p.Queued}; terminal {
			fmt.Fprintf(w, "\r%-60s", line)
		} else if now != last {
			last = now
			fmt.Fprintln(w, line)
		}
	}
	return show, finish
}
