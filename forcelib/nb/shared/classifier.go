package shared

import (
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/nb"
	"example.org/spikeforce/forcelib/paper"
)

// SmallerClassifier says how [LineClassifier] is reduced.
const SmallerClassifier = "400 neurons take steps of 0.25 ms, with an update every 2 ms."

// LineClassifier is the experiment of Figure S10 in which the boundary is y = x. The answer is upwards below it.
func LineClassifier() forcelib.Experiment {
	points := paper.UnitSquare(1600, nb.Seed()+1)
	e := paper.Classifier(points, paper.Classes(points, func(p []float64) bool { return p[1] < p[0] }))
	e.Network.Seed = nb.Seed()
	if !nb.Paper() {
		e.Network.Size, e.Network.Step, e.RLS.Every = 400, 250*time.Microsecond, 2*time.Millisecond
	}
	return e
}

// Answers is a trained classifier's mean output while each of the points is on, with learning off.
func Answers(classifier *forcelib.Simulation, points [][]float64) []float64 {
	return nb.Must(paper.Answers(nb.Try(classifier, paper.Present(classifier.Now(), points))))
}

// Undecided is the point at which a [LineClassifier] puts the middle of its boundary. It shows the network points along
// a short path across the line y = x, and the share that it answers downwards says where on that path the boundary is.
func Undecided(classifier *forcelib.Simulation) []float64 {
	const count, stride, length = 101, 39, 0.1 // Going in strides puts the points out of order.
	along := func(share float64) []float64 {
		offset := length * (share - 0.5)
		return []float64{0.5 + offset, 0.5 - offset}
	}
	var points [][]float64
	for k := range count {
		points = append(points, along(float64(k*stride%count)/(count-1)))
	}
	down := floats.Count(func(answer float64) bool { return answer <= 0 }, Answers(classifier, points))
	return along(float64(down) / count)
}

// AnswerPlot draws points of the unit square, coloured by the answers to them.
func AnswerPlot(points [][]float64, answers []float64) *figure.Figure {
	var upX, upY, downX, downY []float64
	for k, p := range points {
		if answers[k] > 0 {
			upX, upY = append(upX, p[0]), append(upY, p[1])
		} else {
			downX, downY = append(downX, p[0]), append(downY, p[1])
		}
	}
	return figure.Plot("x", "y").XRange(0, 1).YRange(0, 1).
		Points(upX, upY, figure.Orange, figure.Weight(2.4), figure.Label("Answered up")).
		Points(downX, downY, figure.Sky, figure.Weight(2.4), figure.Label("Answered down"))
}
