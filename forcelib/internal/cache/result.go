package cache

import (
	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
)

// A Result is a forcelib.Result as it is stored: without its experiment, which may hold functions.
type Result struct {
	Recording                       forcelib.Recording
	SettleRate, TrainRate, TestRate float64
	Learned                         *mat.Dense
}

// Strip is r without its experiment.
func Strip(r *forcelib.Result) Result {
	return Result{r.Recording, r.SettleRate, r.TrainRate, r.TestRate, r.Learned}
}

// Of is the whole result of the experiment that gave r.
func (r Result) Of(e forcelib.Experiment) *forcelib.Result {
	return &forcelib.Result{
		Experiment: e, Recording: r.Recording, Learned: r.Learned,
		SettleRate: r.SettleRate, TrainRate: r.TrainRate, TestRate: r.TestRate,
	}
}
