package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

const runUsage = `Options of run:
  --output FILE, --spikes FILE, --weights FILE, --decoders FILE
                 write the test's output or spikes, or a final matrix, as .csv or .npz
  --plot FILE    draw the test, as .png, .svg or .pdf
  --save FILE    save the network at the end of its training
  --load FILE    go on from a saved network: with a longer --train, it trains further
  --rewind       start the loaded network's clock again at 0, so that a new --input and
                 --target play from their start; --settle and --train then default to 0s
  --checkpoint FILE, --checkpoint-every D
                 where and how often a run is kept, so that the same command goes on
                 after a crash (default: in the cache's folder, about every 10s)

`

// A runner takes a simulation through an experiment, with checkpoints.
type runner struct {
	runOptions
	stderr io.Writer
	watch  func(forcelib.Progress)
	kept   []string    // the checkpoints' files
	warn   func(error) // tells of the cache's first fault
}

// prepare gives the job and its simulation: that of --load, or else a new one.
func (o runOptions) prepare(ctx context.Context) (j job, sim *forcelib.Simulation, err error) {
	if o.load != "" {
		j, sim, err = o.loaded(ctx)
	} else {
		j, err = o.job(ctx)
	}
	if err == nil {
		err = j.recordTest(o.spikes != "")
	}
	if _, perNeuron := j.Rule.(forcelib.NeuronRLS); err == nil && perNeuron && o.decoders != "" {
		err = misuse("--decoders cannot be written: with one RLS for each neuron, a network has none")
	}
	if o.plot != "" && o.spikes == "" {
		j.Record.Spikes = forcelib.Probe{From: j.Record.Output.From} // The default is the neurons that a plot shows.
	}
	if err == nil && sim == nil {
		sim, err = j.Start()
	}
	return j, sim, err
}

// run saves the network, if asked to, between the training and the test. So a later --load can go on with either.
func (r *runner) run(ctx context.Context, sim *forcelib.Simulation, e forcelib.Experiment) (*forcelib.Result, error) {
	if r.save == "" {
		return r.stage(ctx, sim, e, "")
	}
	training := e
	training.Test, training.Record = 0, forcelib.Nothing()
	first, err := r.stage(ctx, sim, training, "")
	if err == nil {
		err = sim.Save(r.save)
	}
	if err != nil {
		return nil, err
	}
	result, err := r.stage(ctx, sim, e, ".test")
	if err == nil {
		result.SettleRate, result.TrainRate = first.SettleRate, first.TrainRate
	}
	return result, err
}

func (r *runner) stage(ctx context.Context, sim *forcelib.Simulation, e forcelib.Experiment, suffix string) (*forcelib.Result, error) {
	c := forcelib.Checkpoint{Path: r.checkpoint + suffix}
	if r.checkpoint == "" {
		c = r.automatic(sim, e)
	}
	c.Every = r.every
	r.kept = append(r.kept, c.Path)
	announce := r.announcer(c.Path)
	result, err := c.Continue(ctx, sim, e, func(forcelib.Progress) { announce() }, r.watch)
	if err == nil {
		announce()
	} else if r.load != "" && strings.Contains(err.Error(), "call Rewind") {
		err = errors.New(strings.Replace(err.Error(), "call Rewind", "add --rewind", 1))
	}
	return result, err
}

// announcer gives a function that says, once the run is under way, what has become of a checkpoint that is there now.
func (r *runner) announcer(path string) func() {
	if !exists(path) {
		return func() {}
	}
	return sync.OnceFunc(func() {
		if exists(path) {
			r.remark("going on from a checkpoint")
		} else {
			r.remark("starting again, as an earlier release wrote %s and it may be another run's; "+
				"it is now %[1]s.old, which --load can go on from", path)
		}
	})
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// automatic is a checkpoint in the cache's folder, or none if there can be none.
func (r *runner) automatic(sim *forcelib.Simulation, e forcelib.Experiment) forcelib.Checkpoint {
	if r.warn == nil {
		r.warn = cache.Once(func(err error) { fmt.Fprintln(r.stderr, "force: warning:", err) })
	}
	k := key.For(fmt.Sprint("force run from ", sim.Now(), sim.Digest()))
	k.Experiment(e)
	name, err := k.Sum()
	folder, noFolder := cache.Open()
	err = cmp.Or(err, noFolder)
	if err != nil {
		r.warn(fmt.Errorf("no checkpoints: %w", err))
		return forcelib.Checkpoint{}
	}
	folder.Trim() // Only saving a result does that otherwise, and this command saves none there.
	return cache.Checkpoint(folder, name, r.warn)
}

// finish removes the checkpoints, once the results are out.
func (r *runner) finish() {
	for _, path := range r.kept {
		os.Remove(path)
	}
}
