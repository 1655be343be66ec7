package media

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/table"
)

var (
	errSpikes   = errors.New("it holds spike times, which are events and no waveform: --bin 20ms makes rates of them")
	errNoSpikes = errors.New("--bin is for spike times, and it seems to hold a waveform: " +
		"if those are spikes, name their times with --time, or with --variable")

	spikesName = regexp.MustCompile(`(?i)^(spi?ke?s?[ _.]?time|tspike)`)
	neuronName = regexp.MustCompile(`(?i)^(spikes?[ _.]?)?(neuron|unit|cluster|cell|sender|gid|node)s?` +
		`[ _.]?(#|ids?|idx|index|no|num(ber)?)?$|^i$`)
	trialName = regexp.MustCompile(`(?i)^(trial|sweep)s?[ _.]?(#|ids?|idx|index|no|num(ber)?)?$`)
)

// spikes are events, in no order.
type spikes struct {
	times   []float64     // in the file's unit, and in seconds once they are binned
	unit    time.Duration // 0 unless the file says it
	neurons []int
	names   []string // of the neurons
	beside  columns  // whatever else is known of each spike
}

func isSpikeTimes(a arrays.Array) bool {
	return a.Unusable == "" && spikesName.MatchString(leafOf(a.Name)) && !strings.HasSuffix(a.Name, "_index")
}

// timesAmong is the column that is named as times, or −1.
func timesAmong(all columns) int {
	k := all.headed(spikesName)
	if named, _ := table.TimeColumns(all.names()); k < 0 && len(named) > 0 {
		return named[0]
	}
	return k
}

// holdsSpikes reports whether columns are headed as those of spikes are, and their values agree.
func holdsSpikes(all columns) bool {
	times, neuron := timesAmong(all), all.headed(neuronName)
	if times < 0 || spikesName.MatchString(all[times].name) {
		return times >= 0
	}
	if neuron < 0 || all[neuron].labels == nil && !all[neuron].isWhole() {
		return false
	}
	values, err := all[times].numbers()
	isSaved := slices.Equal(all.names(), []string{"time_s", "neuron"})
	return err == nil && (isSaved || len(values) >= 3 && !risesEvenly(values) && !isSampled(all, times, neuron))
}

// isSampled reports whether a table with a column of neurons lists samples,
// not spikes: it has real values beside the times, and as many rows for each neuron.
func isSampled(all columns, times, neuron int) bool {
	hasValues := false
	for k, c := range all {
		hasValues = hasValues || k != times && c.labels == nil && !c.isWhole()
	}
	places, names, _ := all[neuron].groups()
	if !hasValues || len(names) == 0 {
		return false
	}
	rows := make([]int, len(names))
	for _, place := range places {
		rows[max(place, 0)]++
	}
	return slices.Min(rows) == slices.Max(rows)
}

func (v variables) holdsSpikes(a arrays.Array) bool {
	isNeurons := isVector(a) && a.Timing == nil && neuronName.MatchString(leafOf(a.Name))
	return isSpikeTimes(a) || isNeurons && holdsSpikes(v.columnsBeside(parentOf(a.Name), a.Count()))
}

// spikeTimesColumn finds the one column of times, or gives −1 if each column may be a neuron's.
func (r *reading) spikeTimesColumn(all columns) (int, error) {
	hasNeurons := all.headed(neuronName) >= 0
	isPair := len(all) == 2 && (hasNeurons || all[0].name+all[1].name == "")
	switch {
	case r.o.TimeColumn != "":
		return all.chosen("--time", r.o.TimeColumn)
	case timesAmong(all) >= 0:
		return timesAmong(all), nil
	case len(all) == 1:
		return 0, nil
	case isPair && all[0].isWhole() != all[1].isWhole():
		return slices.IndexFunc(all, func(c column) bool { return !c.isWhole() }), nil
	case isPair || hasNeurons:
		return 0, errors.New("name the column of spike times with --time")
	}
	return -1, nil
}

// neuronColumn finds the column that says whose each spike is, or −1.
func (r *reading) neuronColumn(all columns, times int) int {
	if k := all.headed(neuronName); k >= 0 || len(all) == 1 {
		return k
	}
	others := filter(indices(0, len(all)), func(k int) bool {
		c := all[k]
		isUsed := k == times || trialName.MatchString(c.name) || c.name != "" && strings.EqualFold(c.name,
			r.o.Condition)
		return !isUsed && (c.labels != nil || c.isWhole())
	})
	if len(others) != 1 {
		r.note("no column is headed neuron, unit or cluster, so all spikes were taken for one neuron's")
		return -1
	}
	r.note("took column %d (%.30s) for the neuron of each spike", others[0]+1, all[others[0]].name)
	return others[0]
}

// binColumns bins a table with a row for each spike, or with a column for each neuron.
// The variables are those of its file, if that has any.
func (r *reading) binColumns(all columns, v *variables) error {
	times, err := r.spikeTimesColumn(all)
	if err != nil {
		return err
	}
	if times < 0 {
		return r.binSideBySide(all, v)
	}
	values, err := all[times].numbers()
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(values, func(t float64) bool { return !isFinite(t) }); i >= 0 {
		return fmt.Errorf("spike %d, counted from 1: its time is missing or no number", i+1)
	}
	isSaid := r.o.TimeColumn != "" || r.o.wantsTrials() || spikesName.MatchString(all[times].name)
	named := all.headed(neuronName)
	if !isSaid && (named < 0 && len(all) > 1 && risesEvenly(values) || named >= 0 && isSampled(all, times, named)) {
		return errNoSpikes
	}

	neuron := r.neuronColumn(all, times)
	s := spikes{times: slices.Clone(values), unit: all[times].unit, beside: all}
	s.neurons, s.names = make([]int, len(values)), []string{"neuron"}
	if neuron >= 0 {
		s.neurons, s.names, err = all[neuron].groups()
		if err != nil {
			return err
		}
		if i := slices.Index(s.neurons, -1); i >= 0 {
			return fmt.Errorf("spike %d, counted from 1: its neuron is missing", i+1)
		}
		if all[neuron].labels == nil {
			s.names = numbered("neuron", s.names)
		}
		r.note("it has spikes of %d neurons: any that never fired have no channel", len(s.names))
	}
	chosen, err := r.chooseNeurons(s.names)
	if err != nil {
		return err
	}
	channel := slices.Repeat([]int{-1}, len(s.names))
	for k, n := range chosen {
		channel[n] = k
	}
	for i, n := range s.neurons {
		s.neurons[i] = channel[n]
	}
	return r.bin(s, v)
}

// numbered puts a word before each number, so that --columns can tell a name from a place.
func numbered(word string, numbers []string) []string {
	for k := range numbers {
		numbers[k] = word + " " + numbers[k]
	}
	return numbers
}

// chooseNeurons gives the neurons that --columns asks for, or all.
func (r *reading) chooseNeurons(names []string) ([]int, error) {
	if len(names) == 0 {
		return nil, errors.New("it has no spikes")
	}
	r.Columns = names
	return r.chooseColumns(record{names: names, width: len(names), usual: indices(0, len(names))})
}

// binSideBySide bins columns that each list one neuron's spikes, and are blank after its last.
func (r *reading) binSideBySide(all columns, v *variables) error {
	for k, c := range all {
		all[k].numbers = func() ([]float64, error) {
			times, err := c.numbers()
			times = filter(times, func(t float64) bool { return !math.IsNaN(t) })
			if err == nil && (!slices.IsSorted(times) || c.labels != nil) {
				return nil, errNoSpikes
			}
			return times, err
		}
		if c.name == "" {
			all[k].name = fmt.Sprint("column ", k+1)
		}
	}
	r.note("took each column for the spike times of a neuron")
	return r.binTrains(all, v)
}

// binTrains bins a list of times for each neuron. It reads only those that are chosen.
func (r *reading) binTrains(trains columns, v *variables) error {
	chosen, err := r.chooseNeurons(trains.names())
	if err != nil {
		return err
	}
	s := spikes{unit: trains[chosen[0]].unit}
	for channel, k := range chosen {
		times, err := trains[k].numbers()
		if err == nil {
			err = arrays.Room(2 * float64(len(s.times)+len(times))) // for a time and a neuron
		}
		if err == nil && slices.ContainsFunc(times, func(t float64) bool { return !isFinite(t) }) {
			err = errors.New("a spike's time is not finite")
		}
		if err != nil {
			return fmt.Errorf("%s: %w; --columns chooses neurons", trains[k].name, err)
		}
		s.times = append(s.times, times...)
		s.neurons = append(s.neurons, slices.Repeat([]int{channel}, len(times))...)
	}
	return r.bin(s, v)
}
