package media

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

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
			// A grid of cells may be neurons by trials.
			isGrid := strings.Contains(each.Name, ",") && !strings.Contains(r.o.Variable, ",")
			if isGrid || len(each.Axes()) > 1 && each.Count() > 0 {
				return fmt.Errorf("%v is not one neuron's spike times: choose a vector for each with --variable, "+
					"as in spikes{:} or spikes{:,1}", each)
			}
			train := arrayColumn(each)
			train.name = each.Name
			trains = append(trains, train)
		}
		return r.binTrains(trains, &v)
	case a.Unusable != "" || a.Count() == 0:
		return fmt.Errorf("%v holds no spike times", a)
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
	if len(times.Shape) != 1 || len(ends) == 0 || !slices.IsSorted(ends) || !(ends[0] >= 0) ||
		ends[len(ends)-1] != times.Count() {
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
