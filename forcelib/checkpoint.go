package forcelib

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"example.org/spikeforce/forcelib/internal/format/archive"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// A Checkpoint keeps a long run in a file, with all that it has recorded: at intervals, and when its context ends.
// The same call, made again after a crash or an interrupt, goes on from there and gives the same result, bit for bit.
// A file is another run's if the simulation at the start, a parameter, or a signal's value so far differs in any way.
// The file stays, for you to remove once the result is safe. The zero Checkpoint keeps nothing.
type Checkpoint struct {
	Path string
	// Every is the wall time between saves. If it is 0, that is 10 s, or more so that saving takes under 5% of the time.
	Every time.Duration
	// Warn, if not nil, is told of a file that cannot be written, is damaged or is another run's,
	// and the run goes on without it. Otherwise those are errors.
	Warn func(error)
}

// Continue is [Simulation.Continue] with checkpoints. Give it the simulation as it was before the first call.
func (c Checkpoint) Continue(ctx context.Context, s *Simulation, e Experiment, watch ...func(Progress)) (*Result, error) {
	phases, err := e.remaining(s)
	if err != nil {
		return nil, err
	}
	r, err := c.perform(ctx, s, phases, e.Record, watch)
	if err != nil {
		return nil, err
	}
	s.clock.Owed = 0
	return &Result{e, *r.finish(), r.rates[0], r.rates[1], r.rates[2], s.Decoders()}, nil
}

// Advance is [Simulation.Advance] with checkpoints. Give it the simulation as it was before the first call.
func (c Checkpoint) Advance(ctx context.Context, s *Simulation, p Phase, watch ...func(Progress)) (*Recording, error) {
	if err := p.validate(s.design); err != nil {
		return nil, err
	}
	asked := p.Duration + s.clock.Owed
	p.Duration = max(0, asked.Round(s.Step()))
	r, err := c.perform(ctx, s, []Phase{p}, p.Record, watch)
	if err != nil {
		return nil, err
	}
	s.clock.Owed = asked - p.Duration
	return r.finish(), nil
}

// perform runs valid phases under one recorder.
func (c Checkpoint) perform(ctx context.Context, s *Simulation, phases []Phase, record Record, watch []func(Progress)) (*recorder, error) {
	for _, p := range phases {
		err := s.checkTrials(p)
		if err != nil {
			return nil, err
		}
	}
	r, err := s.newRecorder(record, phases)
	if err != nil {
		return nil, err
	}
	var name runName
	if c.Path != "" {
		name, err = s.nameRun(phases, record)
		if err != nil {
			c.Path = "" // A run without a name cannot be kept.
		} else {
			err = c.load(r, name)
		}
		err = c.tolerate(err)
		if err != nil {
			return nil, err
		}
	}
	due := time.Now().Add(cmp.Or(c.Every, 10*time.Second))
	save := func() error {
		began := time.Now()
		err := atomicfile.Write(c.Path, func(w io.Writer) error { return s.write(w, r.parts(name)...) })
		due = time.Now().Add(cmp.Or(c.Every, max(10*time.Second, 20*time.Since(began))))
		return c.tolerate(err)
	}
	for ; int(r.phase) < len(phases); r.endPhase() {
		p := phases[r.phase]
		p.Duration -= s.timeOf(s.Steps - r.phaseStart.Steps)
		err := s.run(ctx, p, r, func() error {
			for _, f := range watch {
				f(Progress{s.Now() - r.Start, r.End - r.Start, p.Target != nil, r.Output})
			}
			if err := r.overflow(); err != nil || c.Path == "" || time.Now().Before(due) {
				return err
			}
			return save()
		})
		if c.Path != "" && ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			err = errors.Join(err, save())
		}
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (c Checkpoint) tolerate(err error) error {
	if err == nil {
		return nil
	}
	if err = fmt.Errorf("checkpoint: %w", err); c.Warn == nil {
		return err
	}
	c.Warn(err)
	return nil
}

// load brings a new recorder and its simulation to where the file is. After an error they are unchanged.
func (c Checkpoint) load(r *recorder, name runName) error {
	var saved snapshot
	var outline [sha256.Size]byte
	s, err := loadWith(c.Path, func(file *archive.Reader) error {
		if file.Read([]archive.Array{outlinePart(&outline)}) != nil || outline != name.outline {
			return errOtherRun
		}
		return saved.read(file, r)
	})
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !saved.fits(s, r):
		return fmt.Errorf("%s: its recording does not fit its simulation", c.Path)
	case saved.name == nil && !name.outlineIsEnough(r.sim, s):
		return c.setAside()
	case saved.name != nil && *saved.name != name.restarted().upTo(s.Now()):
		return fmt.Errorf("%s: %w", c.Path, errOtherRun)
	}
	r.sim.become(s)
	r.restore(saved)
	return nil
}

var errOtherRun = errors.New("it is not this run's: remove it, or name another file")

// setAside keeps a file that may or may not be this run's under another name, so that the run can start again.
func (c Checkpoint) setAside() error {
	kept := c.Path + ".old"
	_, err := os.Lstat(kept)
	if err == nil {
		return fmt.Errorf("%s may be another run's, and %s is taken: remove one, or name another file", c.Path, kept)
	}
	err = os.Rename(c.Path, kept)
	if err == nil && c.Warn != nil {
		c.Warn(fmt.Errorf("checkpoint: an earlier release's file may be another run's, and is now %s", kept))
	}
	return err
}
