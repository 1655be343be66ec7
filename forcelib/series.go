package forcelib

import "time"

// A Signal is a target or an input: a vector that varies in time.
type Signal interface {
	// Dim is the number of components.
	Dim() int
	// At fills dst, of length Dim, with the value at t seconds.
	// It must depend on t alone.
	At(t float64, dst []float64)
}

// A Series is a vector sampled at even intervals.
type Series struct {
	Start  time.Duration // time of the first sample
	Every  time.Duration // time between samples
	Dim    int           // components in a sample
	Values []float64     // the samples, one after another
}

// Len is the number of samples.
func (s Series) Len() int {
	if s.Dim <= 0 {
		return 0
	}
	return len(s.Values) / s.Dim
}

// Time is the time of sample i.
func (s Series) Time(i int) time.Duration { return s.Start + time.Duration(i)*s.Every }

// Row is sample i. It shares its memory with s.
func (s Series) Row(i int) []float64 { return s.Values[i*s.Dim : (i+1)*s.Dim : (i+1)*s.Dim] }

// Column is a copy of component k over time.
func (s Series) Column(k int) []float64 {
	column := make([]float64, s.Len())
	for i := range column {
		column[i] = s.Row(i)[k]
	}
	return column
}

// Between is the part of s after from, up to and including to.
// It shares its memory with s.
func (s Series) Between(from, to time.Duration) Series {
	lo := s.upTo(from)
	hi := max(lo, s.upTo(to))
	return Series{s.Time(lo), s.Every, s.Dim, s.Values[lo*s.Dim : hi*s.Dim : hi*s.Dim]}
}

// upTo counts the samples at or before t.
func (s Series) upTo(t time.Duration) int {
	if t < s.Start || s.Every <= 0 {
		return 0
	}
	return int(min((t-s.Start)/s.Every, time.Duration(s.Len()-1))) + 1
}
