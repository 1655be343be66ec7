package learning

import (
	"slices"
	"sync"
	"sync/atomic"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/engine/synapses"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// NeuronSettings are what forcelib.NeuronRLS comes to.
type NeuronSettings struct {
	Learners []int
	Senders  int // of each learner
	// Draw gives a learner's senders and its first weights.
	Draw func(learner int, senders []int, weights []float64)
	// InitialP is element (i, j) of every learner's P at the start.
	InitialP func(i, j int) float64
	// Excitatory, if above 0, holds the weights from so many neurons at 0 or above, and the others at 0 or below.
	Excitatory int
}

// NeuronRLS is the [Plastic] rule in which each learner fits its own current by recursive least squares.
// Learners are updated a team at a time, by [kernel.UpdateEach], which holds each P as P − ccᵀ.
type NeuronRLS struct {
	*synapses.Plastic
	parts    Parts
	settings NeuronSettings

	p, c []float64 // nil before the first update

	static    []float64 // scratch for the static synapses' current
	scratch   sync.Pool // of *workspace
	backwards bool      // Every other update starts with the last team, whose P may still be in the cache.
}

// A workspace has all that a worker gives to the kernels, which would otherwise be allocated for each team.
type workspace struct {
	trace   [2][]float64 // the two halves of a team's inputs
	factors [2]float64   // which make their present values r of those
	r, k    []float64
	errors  [kernel.Team]float64
	x, h    [kernel.Team]float64 // the team's plastic current
}

// identity is a trace whose present values are the factors of a trace's two halves.
var identity = &filter.Trace{X: []float64{1, 0}, H: []float64{0, 1}}

// teamsAtOnce is how many teams a worker takes before it asks for more.
const teamsAtOnce = 8

// NewNeuronRLS is a rule that has no P until its first update.
func NewNeuronRLS(parts Parts, settings NeuronSettings) *NeuronRLS {
	l := &NeuronRLS{parts: parts, settings: settings, static: make([]float64, kernel.Pad(parts.Size))}
	l.Plastic = synapses.NewPlastic(parts.Size, settings.Learners, settings.Senders, settings.Draw,
		parts.Rates.Filter(), parts.Shards)
	l.scratch.New = func() any {
		rows := matrix.New(4, l.vectorSize()).Rows
		n := l.vectorSize()
		return &workspace{trace: [2][]float64{rows[0][:n], rows[1][:n]}, r: rows[2][:n], k: rows[3][:n]}
	}
	return l
}

// vectorSize and matrixSize are how many numbers a team has in a vector, and in P.
func (l *NeuronRLS) vectorSize() int { return kernel.Team * l.settings.Senders }
func (l *NeuronRLS) matrixSize() int { return kernel.Team * kernel.Triangle(l.settings.Senders) }
func (l *NeuronRLS) teams() int      { return len(l.Weights) / l.vectorSize() }

func (l *NeuronRLS) allocate() {
	l.p = make([]float64, l.teams()*l.matrixSize())
	l.c = make([]float64, len(l.Weights))
	matrix.HugePages(l.p)
	matrix.HugePages(l.c)
}

// start gives every learner the initial P.
func (l *NeuronRLS) start() {
	l.allocate()
	var lanes []float64
	for i := range l.settings.Senders {
		for j := range i + 1 {
			lanes = append(lanes, slices.Repeat([]float64{l.settings.InitialP(i, j)}, kernel.Lanes)...)
		}
	}
	for p := range slices.Chunk(l.p, len(lanes)) {
		copy(p, lanes)
	}
}

// Update is as in [Rule].
func (l *NeuronRLS) Update(target []float64) (finite bool) {
	if l.p == nil {
		l.start()
	}
	l.catchUp()
	l.Change()
	l.backwards = !l.backwards
	var taken atomic.Int64
	var failed atomic.Bool
	l.parts.Ops.Long(l.teams()/teamsAtOnce, func(_, _ int) {
		work := l.scratch.Get().(*workspace)
		defer l.scratch.Put(work)
		for {
			first := int(taken.Add(teamsAtOnce)) - teamsAtOnce
			if first >= l.teams() {
				return
			}
			for team := first; team < min(first+teamsAtOnce, l.teams()); team++ {
				if !l.updateTeam(l.inOrder(team), target, work) {
					failed.Store(true)
				}
			}
		}
	})
	return !failed.Load()
}

func (l *NeuronRLS) inOrder(team int) int {
	if l.backwards {
		return l.teams() - 1 - team
	}
	return team
}

func (l *NeuronRLS) updateTeam(team int, target []float64, work *workspace) (finite bool) {
	first, at, n := team*kernel.Team, team*l.vectorSize(), l.vectorSize()
	learners := l.settings.Learners[first:min(first+kernel.Team, len(l.settings.Learners))]
	senders, weights := l.Senders[at:at+n], l.Weights[at:at+n]

	clear(work.errors[:])
	for k, learner := range learners {
		work.errors[k] = l.current(learner) - target[first+k]
	}
	l.gather(work, senders)
	kernel.UpdateEach(l.p[team*l.matrixSize():], l.c[at:], weights, work.r, work.k, &work.errors)
	if l.settings.Excitatory > 0 {
		keepSigns(weights, senders, l.settings.Excitatory)
	}

	// The new weights act at once, on past spikes too.
	kernel.DotEach(&work.x, weights, work.trace[0])
	kernel.DotEach(&work.h, weights, work.trace[1])
	finite = true
	for k, learner := range learners {
		l.Current.X[learner], l.Current.H[learner] = work.x[k], work.h[k]
		finite = finite && part.Finite(work.x[k])
	}
	return finite
}

// gather fills a workspace with the rates of these senders. A filter without a rise leaves the second half at zero.
func (l *NeuronRLS) gather(work *workspace, senders []int32) {
	f, rates := l.parts.Rates.Filter(), l.parts.Rates.Trace()
	pick(work.trace[0], rates.X, senders)
	if f.Kick(part.Volley{}).H != 0 {
		pick(work.trace[1], rates.H, senders)
	}
	work.factors = [2]float64{f.Value(identity, 0), f.Value(identity, 1)}
	kernel.Combine(work.r, 0, work.trace[:], work.factors[:], 0)
}

func pick(dst, values []float64, places []int32) {
	dst = dst[:len(places)]
	for i, place := range places {
		dst[i] = values[place]
	}
}

// keepSigns sets to zero each weight that has the wrong sign for its sender.
func keepSigns(weights []float64, senders []int32, excitatory int) {
	for i, sender := range senders {
		if int(sender) < excitatory {
			weights[i] = max(weights[i], 0)
		} else {
			weights[i] = min(weights[i], 0)
		}
	}
}

// catchUp lets the last step's spikes arrive, which they would otherwise do at the next.
func (l *NeuronRLS) catchUp() {
	l.DeliverAll()
	l.parts.Static.Values(l.static)
}

// current is what the static and the plastic synapses give a neuron, after catchUp.
func (l *NeuronRLS) current(neuron int) float64 {
	return l.static[neuron] + l.parts.Rates.Filter().Value(l.Current, neuron)
}

// Output is as in [Plastic].
func (l *NeuronRLS) Output(dst []float64, chosen []int) {
	l.catchUp()
	for i, k := range chosen {
		dst[i] = l.current(l.settings.Learners[k])
	}
}

// Learned is as in [Plastic].
func (l *NeuronRLS) Learned() []float64 { return l.Weights }

// Unallocated is as in [Rule].
func (l *NeuronRLS) Unallocated() int64 {
	if l.p != nil {
		return 0
	}
	return 8 * int64(l.teams()) * int64(l.matrixSize()+l.vectorSize())
}

// End is as in [Rule].
func (l *NeuronRLS) End() { l.p, l.c = nil, nil }

// Arrays is as in [part.Saved].
func (l *NeuronRLS) Arrays() []archive.Array {
	if l.p == nil {
		return l.Plastic.Arrays()
	}
	return append(l.Plastic.Arrays(),
		archive.Vector("plastic_p", archive.Float, l.p), archive.Vector("plastic_c", archive.Float, l.c))
}

// MakeRoom is as in [part.Saved].
func (l *NeuronRLS) MakeRoom(saved archive.Lengths) error {
	switch saved("plastic_p") {
	case -1:
	case l.teams() * l.matrixSize():
		l.allocate()
	default:
		return part.ErrMisfit
	}
	return l.Plastic.MakeRoom(saved)
}
