package forcelib

import (
	"cmp"
	"time"

	"example.org/spikeforce/forcelib/internal/engine/learning"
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
	// 1/(1 − Forgetting) updates. 0 means 1: nothing fades. The part of P that belongs to a silent neuron
	// would then grow without end, so every 64 updates each neuron's part is held to 100 times InitialP.
	Forgetting float64
}

func (r RLS) withDefaults(n Network) RLS {
	model := n.Neuron.traits().rls
	r.Every = cmp.Or(r.Every, max(model.Every, n.Step))
	r.InitialP = cmp.Or(r.InitialP, model.InitialP)
	return r
}

func (r RLS) validate(n Network) error {
	return cmp.Or(between("RLS.Every", r.Every, n.Step, maxDuration), positive("RLS.InitialP", r.InitialP),
		between("RLS.Forgetting", cmp.Or(r.Forgetting, 1), 0.9, 1))
}

// sharedRLS is the paper's rule, with one P for all neurons. Its settings are the design's RLS.
type sharedRLS struct{}

func (sharedRLS) validate(design) error { return nil }

func (sharedRLS) needs(d design) needs {
	const maxSize = 50_000 // It keeps P within 20 GB.
	n := paddedSize(d.network)
	return needs{readout: true, maxSize: maxSize, trainingBytes: 8 * n * (n + 2*learning.DowndateEvery)}
}

func (sharedRLS) newRule(d design, parts learning.Parts) learning.Rule {
	return learning.NewRLS(parts, learning.Settings{
		InitialP: d.rls.InitialP, Undivided: d.rls.Undivided, Forgetting: cmp.Or(d.rls.Forgetting, 1),
	})
}
