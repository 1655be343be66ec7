package fit

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// linearFilter is the answer, at the given times, of a linear filter over the input's last second. It is fitted by
// ridge regression to the training stretch, and its penalty is chosen on the stretch that chose the network.
func (t response) linearFilter(input forcelib.Signal, like forcelib.Series) forcelib.Series {
	lags := lagsFor(input.Dim())
	past := make([]forcelib.Signal, len(lags))
	for k, lag := range lags {
		past[k] = signals.Shift(input, lag)
	}
	features := signals.Stack(past...)
	scales := t.channels.scales()
	regression := func(from, to time.Duration) (x, y *mat.Dense) {
		const rows = 8000
		times := forcelib.Series{Start: from, Every: (to - from) / rows, Dim: 1, Values: make([]float64, rows)}
		target := standardised(signals.Sample(t.Target.Sampled(), times), t.channels.mean, scales)
		return asMatrix(signals.Sample(features, times)), asMatrix(target)
	}
	x, y := regression(t.trainFrom+inputLead, t.checkFrom)
	checkX, checkY := regression(t.checkFrom, t.testFrom)

	var gram mat.SymDense
	var moments mat.Dense
	gram.SymOuterK(1, x.T())
	moments.Mul(x.T(), y)
	best, least := mat.NewDense(features.Dim(), len(scales), nil), math.Inf(1)
	for _, penalty := range []float64{1e-3, 1e-1, 1e1, 1e3, 1e5} {
		weights, solved := ridge(&gram, &moments, penalty)
		if !solved {
			continue
		}
		var miss mat.Dense
		miss.Mul(checkX, weights)
		miss.Sub(&miss, checkY)
		if size := mat.Norm(&miss, 2); size < least {
			best, least = weights, size
		}
	}

	answer := like
	answer.Values = make([]float64, len(like.Values))
	now := mat.NewVecDense(features.Dim(), nil)
	for i := range answer.Len() {
		row := answer.Row(i)
		features.At(answer.Time(i).Seconds(), now.RawVector().Data)
		mat.NewVecDense(len(row), row).MulVec(best.T(), now)
		floats.Mul(row, scales)
		floats.Add(row, t.channels.mean)
	}
	return answer
}

// lagsFor spreads a filter's taps over a second, most closely near the present. A wide input gets fewer.
func lagsFor(inputs int) []time.Duration {
	count := min(40, max(2, 600/inputs))
	lags := make([]time.Duration, count)
	for k := range lags {
		lags[k] = scaled(time.Second, math.Pow(float64(k)/float64(count-1), 2))
	}
	return lags
}

func ridge(gram *mat.SymDense, moments *mat.Dense, penalty float64) (weights *mat.Dense, solved bool) {
	n := gram.SymmetricDim()
	penalised := mat.NewSymDense(n, slices.Clone(gram.RawSymmetric().Data))
	for i := range n {
		penalised.SetSym(i, i, gram.At(i, i)+penalty)
	}
	var factors mat.Cholesky
	weights = new(mat.Dense)
	return weights, factors.Factorize(penalised) && factors.SolveTo(weights, moments) == nil
}

func asMatrix(s forcelib.Series) *mat.Dense { return mat.NewDense(s.Len(), s.Dim, s.Values) }
