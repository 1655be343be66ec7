package scalar

import "math"

// Mean adds the values in their order, whereas gonum's order depends on the processor.
func Mean(values []float64) float64 {
	sum := 0.0
	for _, x := range values {
		sum += x
	}
	return sum / float64(len(values))
}

// MeanAndDeviation is the mean, and the root mean square about it.
// A second pass makes up for the rounding of the first, which matters if the values have a large offset.
func MeanAndDeviation(values []float64) (mean, deviation float64) {
	mean = Mean(values)
	sum, squares := 0.0, 0.0
	for _, x := range values {
		sum += x - mean
		squares += float64((x - mean) * (x - mean))
	}
	n := float64(len(values))
	return mean + sum/n, math.Sqrt(max(0, squares-sum*sum/n) / n)
}
