package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

const runUsage = `Options of run:
  --output FILE, --spikes FILE, --weights FILE, --decoders FILE
                 write the test's output or spikes, or a final matrix, as .csv or .npz
  --save FILE    save the network at the end of its training
  --load FILE    go on from a saved network: with a longer --train, it trains further
  --checkpoint FILE, --checkpoint-every D
                 where and how often a run is kept, so that the same command goes on
                 after a crash (default: in the cache's folder, about every 10s)

`

// A runner takes a simulation through an experiment, with checkpoints.
type runner struct {
	runOptions
	stderr io.Writer
	watch  func(forcelib.Progress)
	kept   []string // the checkpoints' files
}

// prepare gives the job and its simulation: that of --load, or else a new one.
func (o runOptions) prepare(ctx context.Context) (j job, sim *forcelib.Simulation, err error) {
	if o.load == "" {
		if j, err = o.job(ctx); err == nil {
			err = j.recordTest(o.spikes != "")
		}
		if err == nil {
			sim, err = j.Start()
		}
		return j, sim, err
	}
	if sim, err = forcelib.Load(o.load); err != nil {
		return j, nil, err
	}
	saved := sim.Parameters()
	o.changes = slices.Insert(o.changes, 0, func(e *forcelib.Experiment) { e.Network, e.RLS = saved.Network, saved.RLS })
	if j, err = o.job(ctx); err != nil {
		return j, nil, err
	}
	j.Units = saved.Units
	err = cmp.Or(j.follows(sim, o.load), j.recordTest(o.spikes != ""))
	return j, sim, err
}

// follows checks that a job can go on from a simulation that was saved in a file.
func (j job) follows(sim *forcelib.Simulation, file string) error {
	if saved := sim.Parameters(); j.Network != saved.Network || j.RLS != saved.RLS {
		return misuse("options cannot change the network that --load brings, which has %d neurons, seed %d, G = %g and Q = %g", saved.Network.Size, saved.Network.Seed, saved.Network.G, saved.Network.Q)
	}
	outputs, inputs := sim.Dims()
	given := 0
	if j.Input != nil {
		given = j.Input.Dim()
	}
	if outputs != j.Target.Dim() || inputs != given {
		return fmt.Errorf("%s has %d outputs and %d inputs, but this experiment has %d and %d: give the --target and --input that it was trained with", file, outputs, inputs, j.Target.Dim(), given)
	}
	if trained := j.Settle.Round(sim.Step()) + j.Train.Round(sim.Step()); sim.Now() > trained {
		return fmt.Errorf("%s was saved at %v, but this experiment's training ends at %v: give the --settle and at least the --train that it was saved with", file, sim.Now(), trained)
	}
	return nil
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
	if _, err := os.Stat(c.Path); err == nil {
		fmt.Fprintln(r.stderr, "force: going on from a checkpoint")
	}
	c.Every, r.kept = r.every, append(r.kept, c.Path)
	return c.Continue(ctx, sim, e, r.watch)
}

// automatic is a checkpoint in the cache's folder, or none if there can be none.
func (r *runner) automatic(sim *forcelib.Simulation, e forcelib.Experiment) forcelib.Checkpoint {
	warn := func(err error) { fmt.Fprintln(r.stderr, "force: warning:", err) }
	k := key.For(fmt.Sprint("force run from ", sim.Now(), sim.Digest()))
	k.Experiment(e)
	name, err := k.Sum()
	folder, noFolder := cache.Open()
	if err = cmp.Or(err, noFolder); err != nil {
		warn(fmt.Errorf("no checkpoints: %w", err))
		return forcelib.Checkpoint{}
	}
	folder.Trim() // Only saving a result does that otherwise, and this command saves none there.
	return cache.Checkpoint(folder, name, warn)
}

// finish removes the checkpoints, once the results are out.
func (r *runner) finish() {
	for _, path := range r.kept {
		os.Remove(path)
	}
}
