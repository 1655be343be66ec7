package signals

import (
	"math"
	"sync"
	"time"

	"example.org/spikeforce/forcelib"
)

// VanDerPol is the limit cycle (x, y) of
//
//	dx/dt = 20μ(x − 100x³/3 − y),  dy/dt = 20x/μ,
//
// with t in seconds and x rising through 0 at t = 0. It is nearly harmonic at μ = 0.5,
// and a relaxation oscillation at μ = 5.
func VanDerPol(mu float64) Waveform {
	if !(mu >= 0.01 && mu <= 50) {
		return refuse("VanDerPol: μ must be from 0.01 to 50, not %v", mu)
	}
	flow := field(func(p point) point {
		x, y := p[0], p[1]
		return point{20 * mu * (x - 100*x*x*x/3 - y), 20 * x / mu}
	})
	h := 5e-4 / max(1, mu)
	// lap follows p until x next rises through 0.
	lap := func(p point) (end point, seconds float64) {
		for {
			next := flow.step(p, h)
			if p[0] < 0 && next[0] >= 0 {
				rest := h * p[0] / (p[0] - next[0])
				return point{0, flow.step(p, rest)[1]}, seconds + rest
			}
			p, seconds = next, seconds+h
		}
	}
	p, period := point{0.2}, 0.0
	for range 3 + int(3/mu) { // A lap shrinks the distance from the cycle by about exp(−2πμ).
		p, period = lap(p)
	}
	n := int(max(4096, period/h))
	cycle := forcelib.Series{Every: periodOf(period / float64(n)), Dim: 2}
	for range n {
		cycle.Values = append(cycle.Values, p[0], p[1])
		p = flow.step(p, period/float64(n))
	}
	return vanDerPol{Repeated(cycle), mu}
}

type vanDerPol struct {
	Waveform
	mu float64
}

// Lorenz is a trajectory (x, y, z)/70 on the Lorenz attractor, with σ = 10, ρ = 28,
// β = 8/3 and t in seconds. It is the same one in every run, and starts over after ten hours.
func Lorenz() Waveform { return lorenz{} }

type lorenz struct{ wellMade }

const (
	lorenzStep   = 0.005 // seconds
	lorenzLength = 36000 // seconds
	lorenzScale  = 70
)

// lorenzPath holds the trajectory at each step, as far as anyone has read it.
var lorenzPath struct {
	sync.Mutex
	points []point
}

func (lorenz) Dim() int              { return 3 }
func (lorenz) Period() time.Duration { return 0 }

func (lorenz) At(t float64, dst []float64) {
	steps, rest := math.Modf(wrapped(max(t, 0), lorenzLength) / lorenzStep)
	for k, x := range field(lorenzFlow).step(lorenzPoint(int(steps)), rest*lorenzStep) {
		dst[k] = x / lorenzScale
	}
}

func lorenzPoint(step int) point {
	step += 20 / lorenzStep // The first 20 s lead on to the attractor.
	path := &lorenzPath
	path.Lock()
	defer path.Unlock()
	if path.points == nil {
		path.points = []point{{1, 1, 1}}
	}
	for n := len(path.points); n <= step; n++ {
		path.points = append(path.points, field(lorenzFlow).step(path.points[n-1], lorenzStep))
	}
	return path.points[step]
}

// lorenzFlow, like plus, rounds each product by a conversion. Otherwise some processors
// would fuse it with the sum, and follow another trajectory.
func lorenzFlow(p point) point {
	x, y, z := p[0], p[1], p[2]
	return point{10 * (y - x), float64(x*(28-z)) - y, float64(x*y) - float64(8.0/3*z)}
}

type point [3]float64

// plus is p + h·v.
func (p point) plus(h float64, v point) point {
	return point{p[0] + float64(h*v[0]), p[1] + float64(h*v[1]), p[2] + float64(h*v[2])}
}

// A field gives the velocity at each point.
type field func(point) point

// step moves p along f for a time h, by the classical Runge–Kutta method.
func (f field) step(p point, h float64) point {
	a := f(p)
	b := f(p.plus(h/2, a))
	c := f(p.plus(h/2, b))
	d := f(p.plus(h, c))
	return p.plus(h/6, a).plus(h/3, b).plus(h/3, c).plus(h/6, d)
}
