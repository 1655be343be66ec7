// Package arrays lists the arrays in NPY, NPZ and MAT files, and reads the parts of them that are asked for.
package arrays

import (
	"fmt"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib/internal/system/memory"
)

const (
	// MaxValues is the most numbers that are read from a file: 1 GiB of them.
	MaxValues = 1 << 27
	// MaxVariables is the most variables that a file may have at its top.
	MaxVariables = 10_000
	// MaxParts is the most that it may have with those inside structs, cells and groups.
	MaxParts = 200_000
	// MaxDeflation is the most that deflate can compress.
	MaxDeflation = 1032
)

// Room refuses, before they are allocated, more numbers than the limit or the free memory allows.
func Room(values float64) error {
	if values > MaxValues {
		return fmt.Errorf("its %.3g values would need %s of memory, and the limit is %s",
			values, memory.Text(8*values), memory.Text(8*MaxValues))
	}
	return memory.Check("its values", int64(8*values))
}

// An Array is a variable of a file, not yet read.
type Array struct {
	Name     string // such as "emg", "Data(2).A" or "acquisition/speed"
	Shape    []int
	Unusable string // what it holds instead of real numbers
	MATLAB   bool   // whether MATLAB's habits hold for the order of its axes
	Seekable bool   // whether a small part is quick to read

	// Timing is set for a time series of NWB, whose first axis is time.
	Timing *Timing

	// Fetch does the work of Read.
	Fetch func(picks []Pick) ([]float64, error) `json:"-"`
	// Labels, if it is not nil, reads a vector of text.
	Labels func() ([]string, error) `json:"-"`
}

// Timing is a rate and a start, or else the time of each sample. Its units are hertz and seconds.
type Timing struct {
	Rate, Start float64
	Times       *Array
}

// A Pick is the part of an axis to read: the indices in List, which are distinct, or else From up to To.
type Pick struct {
	Axis     int
	From, To int
	List     []int
}

// Len is the number of indices that are picked.
func (p Pick) Len() int {
	if p.List != nil {
		return len(p.List)
	}
	return p.To - p.From
}

// Size is the number of values that picks take together.
func Size(picks []Pick) float64 {
	size := 1.0
	for _, p := range picks {
		size *= float64(p.Len())
	}
	return size
}

// Read gives the picked values, with the last pick varying fastest. Each axis longer than 1 needs a pick.
func (a Array) Read(picks ...Pick) ([]float64, error) {
	if a.Unusable != "" {
		return nil, fmt.Errorf("%v does not hold real numbers", a)
	}
	if a.Count() == 0 || Size(picks) == 0 {
		return nil, nil
	}
	if err := Room(Size(picks)); err != nil {
		return nil, err
	}
	return a.Fetch(picks)
}

// Whole picks all of an axis.
func (a Array) Whole(axis int) Pick { return Pick{Axis: axis, To: a.Shape[axis]} }

// Values reads all of the array, with its last axis varying fastest.
func (a Array) Values() ([]float64, error) {
	var picks []Pick
	for _, axis := range a.Axes() {
		picks = append(picks, a.Whole(axis))
	}
	return a.Read(picks...)
}

// Axes lists the axes whose length is not 1.
func (a Array) Axes() []int {
	var axes []int
	for axis, length := range a.Shape {
		if length != 1 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// Count is the number of its elements, which a damaged header can put beyond any integer.
func (a Array) Count() float64 {
	if slices.Contains(a.Shape, 0) {
		return 0
	}
	n := 1.0
	for _, length := range a.Shape {
		n *= float64(length)
	}
	return n
}

// Describe is its shape and, unless they are real numbers, its contents.
func (a Array) Describe() string {
	shape := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.Shape), "[]"), " ", "×")
	if shape == "" && a.Unusable == "" {
		return "scalar"
	}
	return strings.TrimSpace(shape + " " + a.Unusable)
}

func (a Array) String() string {
	return strings.TrimSpace(fmt.Sprintf("%.200s (%s)", a.Name, a.Describe()))
}
