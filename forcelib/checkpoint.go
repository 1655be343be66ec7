package forcelib

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"example.org/spikeforce/forcelib/internal/format/archive"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// A Checkpoint keeps a long run in a file, with all that it has recorded: at intervals, and when its context ends.
// The same call, made again after a crash or an interrupt, goes on from there and gives the same result, bit for bit.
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
	return &Result{e, *r.finish(), r.rates[0], r.rates[1], r.rates[2], s.Decoders()}, nil
}

// Advance is [Simulation.Advance] with checkpoints. Give it the simulation as it was before the first call.
func (c Checkpoint) Advance(ctx context.Context, s *Simulation, p Phase, watch ...func(Progress)) (*Recording, error) {
	if err := p.validate(s.design); err != nil {
		return nil, err
	}
	r, err := c.perform(ctx, s, []Phase{p}, p.Record, watch)
	if err != nil {
		return nil, err
	}
	return r.finish(), nil
}

// perform runs valid phases under one recorder.
func (c Checkpoint) perform(ctx context.Context, s *Simulation, phases []Phase, record Record, watch []func(Progress)) (*recorder, error) {
	r, err := s.newRecorder(record, phases)
	if err != nil {
		return nil, err
	}
	var identity [sha256.Size]byte
	if c.Path != "" {
		identity = s.identify(phases, record)
		if err := c.tolerate(c.load(r, identity)); err != nil {
			return nil, err
		}
	}
	due := time.Now().Add(cmp.Or(c.Every, 10*time.Second))
	save := func() error {
		began := time.Now()
		err := atomicfile.Write(c.Path, func(w io.Writer) error { return s.write(w, r.parts(&identity)...) })
		due = time.Now().Add(cmp.Or(c.Every, max(10*time.Second, 20*time.Since(began))))
		return c.tolerate(err)
	}
	for ; int(r.phase) < len(phases); r.endPhase() {
		p := phases[r.phase]
		p.Duration -= s.timeOf(s.Steps - r.phaseStart.Steps)
		err := s.run(ctx, p, r.observe, func() error {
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

// identify tells one run from another: by where it starts, its parameters, and its signals at a thousand times.
func (s *Simulation) identify(phases []Phase, record Record) [sha256.Size]byte {
	h := sha256.New()
	design, _ := s.encode() // Saving will report this error.
	fmt.Fprintln(h, string(design), s.counters, s.muted, s.Digest(), record)
	from := s.Now()
	for _, p := range phases {
		fmt.Fprintln(h, p.Duration, p.Resets)
		for _, signal := range []Signal{p.Target, p.Input, p.Mask} {
			if signal != nil && p.Duration > 0 {
				survey(signal, from, p.Duration, 1000, func(x []float64) { binary.Write(h, binary.LittleEndian, x) })
			}
			fmt.Fprintln(h, dim(signal))
		}
		from += p.Duration
	}
	return [sha256.Size]byte(h.Sum(nil))
}

// load brings a new recorder and its simulation to where the file is. After an error they are unchanged.
func (c Checkpoint) load(r *recorder, identity [sha256.Size]byte) error {
	var saved snapshot
	s, err := loadWith(c.Path, func(file *archive.Reader) error {
		var found [sha256.Size]byte
		if file.Read([]archive.Array{archive.Vector("run", "|u1", found[:])}) != nil || found != identity {
			return errors.New("it is not this run's: remove it, or name another file")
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
	}
	r.sim.become(s)
	r.restore(saved)
	return nil
}
