package forcelib

import (
	"errors"
	"fmt"
	"time"
)

// A Series is a vector sampled at even intervals.
type Series struct {
	Start  time.Duration // time of the first sample
	Every  time.Duration // time between samples
	Dim    int           // components in a sample
	Values []float64     // the samples, one after another
}

// Validate reports a series that is empty, misshapen or not finite.
func (s Series) Validate() error {
	switch {
	case s.Len() == 0:
		return errors.New("there are no samples")
	case len(s.Values)%s.Dim != 0:
		return fmt.Errorf("%d values do not make whole samples of %d components", len(s.Values), s.Dim)
	case s.Every <= 0:
		return fmt.Errorf("the time between samples must be above 0, not %v", s.Every)
	}
	for i, x := range s.Values {
		if !finite(x) {
			return fmt.Errorf("component %d is %v at %v", i%s.Dim, x, s.Time(i/s.Dim))
		}
	}
	return nil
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
