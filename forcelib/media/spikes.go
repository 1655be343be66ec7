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
	// A waveform may have a column that says which neuron it is from, but it has values too.
	return err == nil && (isSaved || len(values) >= 3 && !risesEvenly(values) && !hasWaveform(all, times))
}

func hasWaveform(all columns, times int) bool {
	for k, c := range all {
		if k != times && c.labels == nil && !c.isWhole() {
			places, names, _ := all[all.headed(neuronName)].groups()
			return len(names) == 1 && len(places) > 1
		}
	}
	return false
}

func (v variables) holdsSpikes(a arrays.Array) bool {
	isNeurons := isVector(a) && a.Timing == nil && neuronName.MatchString(leafOf(a.Name))
	return isSpikeTimes(a) || isNeurons && holdsSpikes(v.columnsBeside(parentOf(a.Name), a.Count()))
}

// binColumns bins a table with a row for each spike, or with a column for each neuron.
// The variables are those of its file, if that has any.
func (r *reading) binColumns(all columns, v *variables) error {
	times, neuron := timesAmong(all), all.headed(neuronName)
	unnamed := !slices.ContainsFunc(all.names(), func(name string) bool { return name != "" })
	if r.o.TimeColumn != "" {
		var err error
		times, err = all.chosen("--time", r.o.TimeColumn)
		if err != nil {
			return err
		}
	}
	switch {
	case times >= 0:
	case len(all) == 1:
		times = 0
	case len(all) == 2 && (unnamed || neuron >= 0) && all[0].isWhole() != all[1].isWhole():
		times = slices.IndexFunc(all, func(c column) bool { return !c.isWhole() })
	case neuron >= 0 || unnamed && len(all) == 2:
		return errors.New("name the column of spike times with --time")
	default:
		return r.binSideBySide(all, v)
	}
	values, err := all[times].numbers()
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(values, func(t float64) bool { return !isFinite(t) }); i >= 0 {
		return fmt.Errorf("spike %d, counted from 1: its time is missing or no number", i+1)
	}
	if neuron < 0 && len(all) > 1 {
		if risesEvenly(values) && r.o.TimeColumn == "" {
			return errNoSpikes
		}
		others := filter(indices(0, len(all)), func(k int) bool {
			c := all[k]
			isUsed := k == times || trialName.MatchString(c.name) || c.name == r.o.Condition && c.name != ""
			return !isUsed && (c.labels != nil || c.isWhole())
		})
		if len(others) == 1 {
			neuron = others[0]
			r.note("took column %d (%.30s) for the neuron of each spike", neuron+1, all[neuron].name)
		} else {
			r.note("no column is headed neuron, unit or cluster, so all spikes were taken for one neuron's")
		}
	}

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

// binArrays finds spike times among arrays: NWB's units, a cell for each neuron,
// vectors of times and neurons, or a matrix with those two columns.
func (r *reading) binArrays(v variables) error {
	found, err := r.chooseSpikes(v)
	if err != nil {
		return err
	}
	a := found[0]
	parent := parentOf(a.Name)
	ends, isRagged := v.member(parent, leafOf(a.Name)+"_index")
	switch {
	case isRagged:
		return r.binUnits(v, a, ends)
	case len(found) > 1:
		var trains columns
		for _, each := range found {
			if len(each.Axes()) > 1 && each.Count() > 0 || strings.Contains(each.Name, ",") && !strings.Contains(r.o.Variable, ",") {
				return fmt.Errorf("%v is not one neuron's spike times: choose a vector for each with --variable, "+
					"as in spikes{:} or spikes{:,1}", each)
			}
			train := arrayColumn(each)
			train.name = each.Name
			trains = append(trains, train)
		}
		return r.binTrains(trains, &v)
	case len(a.Axes()) <= 1:
		if r.o.TimeColumn == "" && a.Name != "" {
			r.o.TimeColumn = leafOf(a.Name)
		}
		return r.binColumns(v.columnsBeside(parent, a.Count()), &v)
	case len(a.Shape) == 2 && slices.Contains(a.Shape, 2):
		across := slices.Index(a.Shape, 2)
		pair := make(columns, 2)
		for k := range pair {
			pair[k].numbers = func() ([]float64, error) {
				return a.Read(a.Whole(1-across), arrays.Pick{Axis: across, From: k, To: k + 1})
			}
		}
		return r.binColumns(pair, &v)
	}
	return errNoSpikes
}

// chooseSpikes gives one array of times, or one for each neuron.
func (r *reading) chooseSpikes(v variables) ([]arrays.Array, error) {
	if path := r.o.Variable; path != "" && v.all[0].Name != "" {
		for _, inside := range []string{"/spike_times", "{:}"} {
			if found, err := v.find(path + inside); err == nil {
				return found, nil
			}
		}
		return v.find(path)
	}
	for _, suits := range []func(arrays.Array) bool{
		func(a arrays.Array) bool { return a.Name == r.o.TimeColumn },
		isSpikeTimes,
		func(a arrays.Array) bool {
			return isTimes(a) && holdsSpikes(v.columnsBeside(parentOf(a.Name), a.Count()))
		},
		func(a arrays.Array) bool { return a.Timing == nil && isNumeric(a) && r.Format != "nwb" },
	} {
		found := filter(v.all, suits)
		described := describeArrays(found)
		if len(described) > 1 {
			return nil, fmt.Errorf("its spike times could be %s: choose with --variable NAME", inBrief(described))
		}
		if len(found) > 0 {
			if found[0].Name != "" {
				r.note("took %s for the spike times", described[0])
			}
			return v.find(subscript.ReplaceAllString(found[0].Name, "$1:$2"))
		}
	}
	return nil, errors.New("--bin is for spike times, and it has none")
}

// binUnits bins a table of NWB, which has the spikes of one unit after another, and where each unit's end.
func (r *reading) binUnits(v variables, times, index arrays.Array) error {
	ends, err := index.Values()
	if err != nil {
		return err
	}
	if len(times.Shape) != 1 || len(ends) == 0 || !slices.IsSorted(ends) || !(ends[0] >= 0) || ends[len(ends)-1] != times.Count() {
		return fmt.Errorf("%v does not index %v", index, times)
	}
	ids := make([]float64, len(ends))
	for k := range ids {
		ids[k] = float64(k)
	}
	if id, found := v.member(parentOf(times.Name), "id"); found && id.Count() == index.Count() {
		ids, err = id.Values()
		if err != nil {
			return err
		}
	}
	if _, found := v.member(parentOf(times.Name), "obs_intervals"); found {
		r.note("its obs_intervals were not used: a unit counts as silent while it was not observed")
	}
	trains := make(columns, len(ends))
	start := 0
	for k, end := range ends {
		pick := arrays.Pick{From: start, To: int(end)}
		trains[k] = column{name: fmt.Sprintf("unit %.0f", ids[k]), unit: time.Second}
		trains[k].numbers = func() ([]float64, error) { return times.Read(pick) }
		start = pick.To
	}
	return r.binTrains(trains, &v)
}
