package forcelib

import (
	"cmp"
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

// RLS sets up recursive least squares. With the rates r and the error e = output − target, an update is
//
//	q = P r,  d = 1 + r·q,  φ −= q eᵀ/d,  P −= q qᵀ/d
type RLS struct {
	Every    time.Duration // between updates, rounded to whole steps; 0 means the neuron model's
	InitialP float64       // P starts as InitialP·I; the paper's λ⁻¹; 0 means the neuron model's
	// Undivided leaves the division by d out of the update of φ, as the authors'
	// scripts do. It is less stable.
	Undivided bool
	// Forgetting, from 0.9 to 1, divides P before each update, so that the past fades over about
	// 1/(1 − Forgetting) updates. 0 means 1: nothing fades. What no spikes renew would make P grow
	// without end, so every 64 updates each neuron's part of it is held to 100 times InitialP.
	Forgetting float64
}

func (r RLS) withDefaults(n Network) RLS {
	model := n.Neuron.traits().rls
	r.Every, r.InitialP = cmp.Or(r.Every, max(model.Every, n.Step)), cmp.Or(r.InitialP, model.InitialP)
	return r
}

func (r RLS) validate(n Network) error {
	return cmp.Or(between("RLS.Every", r.Every, n.Step, maxDuration), positive("RLS.InitialP", r.InitialP),
		between("RLS.Forgetting", cmp.Or(r.Forgetting, 1), 0.9, 1))
}

// recent is the part of the rates that is due to spikes since the last update, as a short list.
type recent struct {
	trace           // by place in the list
	neurons []int32 // the list
	place   []int32 // per neuron, its place from 1, or 0
	rows    [][]float64
}

func newRecent(n int) recent {
	return recent{newTrace(n), make([]int32, 0, n), make([]int32, n), make([][]float64, n)}
}

func (r *recent) add(neuron int64, x, h float64) {
	if r.place[neuron] == 0 {
		r.neurons = append(r.neurons, int32(neuron))
		r.place[neuron] = int32(len(r.neurons))
	}
	r.x[r.place[neuron]-1] += x
	r.h[r.place[neuron]-1] += h
}

// catchUp adds the recent spikes to the products of the rates with P₀ and φ₀: a row for each neuron that fired.
func (s *Simulation) catchUp() {
	r := &s.recent
	add := func(product trace, m matrix.Matrix) {
		for k, j := range r.neurons {
			r.rows[k] = m.Rows[j]
		}
		s.ops.AddRows2(product.x, product.h, r.rows[:len(r.neurons)], r.x, r.h)
	}
	if s.learner != nil {
		add(s.learner.y, s.learner.p)
	}
	if s.folded != nil {
		add(s.folded.z, s.folded.decoders)
	}
	for k, j := range r.neurons {
		r.place[j], r.x[k], r.h[k] = 0, 0, 0
	}
	r.neurons = r.neurons[:0]
}

// downdateEvery updates, P₀ is brought up to date: seldom enough for arithmetic, not memory, to set the pace.
const downdateEvery = 64

// A learner holds P as P₀ − Σ ccᵀ, with a c = q/√d for each update since the last downdate.
// With forgetting, P is that times the growth which is owed since then.
type learner struct {
	p       matrix.Matrix // P₀
	c       matrix.Matrix
	pending int64 // rows of c in use
	y       trace // P₀r, without the recent spikes
	dots    trace // scratch, one per c
	e       []float64
}

func (s *Simulation) newLearner() *learner {
	n := len(s.v)
	return &learner{p: matrix.New(n, n), c: matrix.New(downdateEvery, n), y: newTrace(n),
		dots: newTrace(downdateEvery), e: make([]float64, len(s.x))}
}

// learn does one RLS update.
func (s *Simulation) learn(p *Phase) error {
	s.catchUp()
	if s.learner == nil {
		s.learner = s.newLearner()
		for j, row := range s.learner.p.Rows {
			row[j] = s.rls.InitialP
			s.learner.y.x[j], s.learner.y.h[j] = row[j]*s.rates.x[j], row[j]*s.rates.h[j]
		}
	}
	l, now := s.learner, s.moments[s.Moment]
	if err := s.read("Target", p.Target, s.Steps, s.x[:s.outputs]); err != nil {
		return err
	}
	s.units.toNetwork(s.x)

	// q = P₀r − Σ c(c·r)
	held, q := l.c.Rows[:l.pending], l.c.Rows[l.pending]
	s.values(s.r, s.rates, now)
	s.values(q, l.y, now)
	s.ops.Dots(l.dots.x, -1, held, s.r)
	s.ops.AddRows(q, held, l.dots.x)
	growth := math.Pow(cmp.Or(s.rls.Forgetting, 1), -float64(l.pending+1))
	d := 1 + float64(growth*kernel.Dot(s.r, q))
	if !finite(d) || d <= 0 {
		return s.notFinite(p)
	}

	// φ += c·eᵀ, with q scaled to c and the error scaled to match.
	root := math.Sqrt(d / growth)
	s.scale(q, 1/root)
	gain := -1 / root
	if s.rls.Undivided {
		gain = -root * growth
	}
	s.caughtUpOutput(l.e)
	for k, target := range s.x[:s.outputs] {
		l.e[k] = gain * (l.e[k] - target)
	}
	s.changeDecoders(q, l.e)

	if l.pending++; l.pending == downdateEvery {
		s.ops.AddSquares(l.p, -1, l.c.Rows)
		s.ops.Dots(l.dots.x, -1, l.c.Rows, s.rates.x)
		s.ops.Dots(l.dots.h, -1, l.c.Rows, s.rates.h)
		s.ops.AddRows2(l.y.x, l.y.h, l.c.Rows, l.dots.x, l.dots.h)
		if l.pending = 0; growth != 1 {
			s.inflate(growth)
		}
	}
	return nil
}

// maxGrowth bounds P's diagonal, in units of InitialP.
const maxGrowth = 100

// inflate multiplies P₀ by growth, but a neuron's row and column only as far as maxGrowth. It stays positive definite.
func (s *Simulation) inflate(growth float64) {
	l, factors := s.learner, s.r
	for j, row := range l.p.Rows {
		factors[j] = math.Sqrt(min(growth, maxGrowth*s.rls.InitialP/math.Abs(row[j])))
	}
	for j, row := range l.p.Rows {
		for i, factor := range factors {
			row[i] *= float64(factor * factors[j])
		}
	}
	clear(l.y.x)
	clear(l.y.h)
	s.ops.AddRows2(l.y.x, l.y.h, l.p.Rows, s.rates.x, s.rates.h)
}

// EndTraining drops RLS's matrix P, which is most of a trained simulation's memory and file.
// The network runs as before, and any later training starts from InitialP again.
func (s *Simulation) EndTraining() { s.learner = nil }
