package learning

import (
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

const (
	// DowndateEvery updates, P₀ is brought up to date: seldom enough for arithmetic, not memory, to set the pace.
	DowndateEvery = 64
	// maxGrowth bounds P's diagonal, in units of InitialP.
	maxGrowth = 100
)

// Settings are those of forcelib.RLS.
type Settings struct {
	InitialP   float64
	Undivided  bool
	Forgetting float64 // 1 if nothing fades
}

// RLS is the [Rule] that trains the read-out by recursive least squares.
//
// It holds P as P₀ − Σ ccᵀ, with a c = q/√d for each update since the last downdate.
// With forgetting, P is that times the growth which is owed since then.
type RLS struct {
	parts    Parts
	settings Settings

	p       matrix.Matrix // P₀
	c       matrix.Matrix
	pending int64         // rows of c in use
	y       *filter.Trace // P₀r; nil while there is no P

	r, e         []float64 // scratch for the rates and the error
	dotsX, dotsH [DowndateEvery]float64
}

// NewRLS is a rule that has no P until its first update.
func NewRLS(parts Parts, settings Settings) *RLS { return &RLS{parts: parts, settings: settings} }

func (l *RLS) allocate() {
	n := kernel.Pad(l.parts.Size)
	l.p = matrix.New(n, n)
	l.c = matrix.New(DowndateEvery, n)
	l.y = l.parts.Rates.NewProduct(l.p, n)
	l.r = make([]float64, n)
	l.e = make([]float64, kernel.Pad(l.parts.Outputs))
}

// start sets P to InitialP times the identity.
func (l *RLS) start() {
	l.allocate()
	initial, r := l.settings.InitialP, l.parts.Rates.Trace()
	for j, row := range l.p.Rows {
		row[j] = initial
		l.y.X[j] = initial * r.X[j]
		l.y.H[j] = initial * r.H[j]
	}
}

// Update is as in [Rule].
func (l *RLS) Update(target []float64) (finite bool) {
	rates, readout, ops := l.parts.Rates, l.parts.Readout, l.parts.Ops
	rates.CatchUp()
	if l.y == nil {
		l.start()
	}

	// q = P₀r − Σ c(c·r), and d = 1 + r·q.
	held, q := l.c.Rows[:l.pending], l.c.Rows[l.pending]
	rates.Values(l.r)
	rates.Filter().Values(q, l.y)
	ops.Dots(l.dotsX[:], -1, held, l.r)
	ops.AddRows(q, held, l.dotsX[:])
	growth := scalar.WholePow(l.settings.Forgetting, -(l.pending + 1))
	d := 1 + float64(growth*kernel.Dot(l.r, q))
	if !part.Finite(d) || d <= 0 {
		return false
	}

	// φ += c·eᵀ, with q scaled to c and the error scaled to match.
	root := math.Sqrt(d / growth)
	ops.Scale(q, 1/root)
	gain := -1 / root
	if l.settings.Undivided {
		gain = -root * growth
	}
	readout.Error(l.e, target)
	for k := range target {
		l.e[k] *= gain
	}
	readout.Change(q, l.e)

	l.pending++
	if l.pending == DowndateEvery {
		l.downdate()
		if growth != 1 {
			l.inflate(growth)
		}
	}
	return true
}

// downdate subtracts Σ ccᵀ from P₀, and corrects P₀r to match.
func (l *RLS) downdate() {
	ops, r := l.parts.Ops, l.parts.Rates.Trace()
	ops.AddSquares(l.p, -1, l.c.Rows)
	ops.Dots(l.dotsX[:], -1, l.c.Rows, r.X)
	ops.Dots(l.dotsH[:], -1, l.c.Rows, r.H)
	ops.AddRows2(l.y.X, l.y.H, l.c.Rows, l.dotsX[:], l.dotsH[:])
	l.pending = 0
}

// inflate multiplies P₀ by growth, but a neuron's row and column only as far as maxGrowth. It stays positive definite.
func (l *RLS) inflate(growth float64) {
	factors := l.r
	for j, row := range l.p.Rows {
		factors[j] = math.Sqrt(min(growth, maxGrowth*l.settings.InitialP/math.Abs(row[j])))
	}
	for j, row := range l.p.Rows {
		for i, factor := range factors {
			row[i] *= float64(factor * factors[j])
		}
	}
	r := l.parts.Rates.Trace()
	l.y.Clear()
	l.parts.Ops.AddRows2(l.y.X, l.y.H, l.p.Rows, r.X, r.H)
}

// Unallocated is as in [Rule].
func (l *RLS) Unallocated() int64 {
	if l.y != nil {
		return 0
	}
	return 8 * int64(l.parts.Size) * int64(l.parts.Size)
}

// End is as in [Rule].
func (l *RLS) End() {
	l.parts.Rates.DropProduct(l.y)
	*l = RLS{parts: l.parts, settings: l.settings}
}

// Arrays is as in [part.Saved].
func (l *RLS) Arrays() []archive.Array {
	if l.y == nil {
		return nil
	}
	n := l.parts.Size
	return []archive.Array{
		archive.One("rls_pending", archive.Int, &l.pending),
		archive.Matrix("rls_p", archive.Float, l.p.Rows[:n], n),
		archive.Matrix("rls_c", archive.Float, l.c.Rows, n),
		l.y.Array("rls_y", n),
	}
}

// MakeRoom is as in [part.Saved].
func (l *RLS) MakeRoom(saved archive.Lengths) error {
	if saved("rls_p") >= 0 {
		l.allocate()
	}
	return nil
}

// Restore is as in [part.Saved].
func (l *RLS) Restore() error {
	if l.pending < 0 || l.pending >= DowndateEvery {
		return part.ErrMisfit
	}
	return nil
}
