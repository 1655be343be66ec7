package media

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

// roles gives the axis of an array that is its "time", and those of any "channels", "conditions", "height" and "width".
type roles map[string]int

var (
	movieName = regexp.MustCompile(`(?i)^mov$|movie|video|frames|image|^imgs?$|stack`)

	axisSpelling = strings.NewReplacer(" ", "", "trials", "conditions", "neurons", "channels", "frames", "time")
)

// axesOf finds what each axis of an array is. The times are nil if it has none.
func (r *reading) axesOf(a arrays.Array, times *arrays.Array) (roles, error) {
	axes := a.Axes()
	timeAxis := -1
	if times != nil {
		matching := filter(axes, func(axis int) bool { return float64(a.Shape[axis]) == times.Count() })
		if len(matching) == 1 {
			timeAxis = matching[0]
		}
	}
	if a.Timing != nil {
		timeAxis = 0
	}
	// SaveConditions writes these, and there may be only one condition or one channel.
	isSaved := a.Name == "values" && times != nil && times.Name == "time_s" && r.Format == "npz"
	hasOneChannel := slices.Equal(axes, []int{0, 1}) && a.Shape[0] < a.Shape[1] && a.Timing == nil && r.o.Time == ""
	if len(a.Shape) == 3 && (isSaved || hasOneChannel || r.o.Axes != "" && r.o.Axes != "movie") {
		axes = []int{0, 1, 2}
	}
	switch {
	case len(axes) > 3:
		return nil, errors.New("it has over three dimensions: save it with three at most, and a movie in grey")
	case a.Timing != nil && axes[0] != 0:
		return nil, errors.New("a signal needs at least 2 samples")
	case len(axes) == 3 && isSaved && r.o.Axes == "":
		return roles{"conditions": 0, "time": 1, "channels": 2}, nil
	case len(axes) == 3:
		return r.threeAxes(a, axes, timeAxis)
	case strings.Contains(r.o.Axes, ","):
		return nil, errors.New("--axes is for three dimensions: for two, --time-along says which is time")
	case len(axes) == 2:
		return r.twoAxes(a, axes, timeAxis)
	}
	return roles{"time": axes[0]}, nil
}

func (r *reading) twoAxes(a arrays.Array, axes []int, timeAxis int) (roles, error) {
	rows, columns := a.Shape[axes[0]], a.Shape[axes[1]]
	var byRow bool
	var reason string
	switch {
	case r.o.Time != "":
		byRow = r.o.Time == "rows"
	case a.Timing != nil:
		byRow = true
	case timeAxis >= 0:
		byRow, reason = timeAxis == axes[0], "to match the times"
	case a.Name == "zx":
		byRow, reason = false, "as in the authors' scripts"
	case rows == columns:
		return nil, errors.New("it is square, so say whether its rows or its columns are the samples, " +
			"as --time-along rows|columns or Options.Time")
	default:
		byRow, reason = rows > columns, "as time is usually the longer side"
	}
	sample, found := "row", roles{"time": axes[0], "channels": axes[1]}
	if !byRow {
		sample, found = "column", roles{"time": axes[1], "channels": axes[0]}
	}
	if reason != "" {
		r.note("took each %s of the %d×%d array for a sample, %s; --time-along rows|columns says otherwise",
			sample, rows, columns, reason)
	}
	return found, nil
}

func (r *reading) threeAxes(a arrays.Array, axes []int, timeAxis int) (roles, error) {
	names := strings.Split(axisSpelling.Replace(strings.ToLower(r.o.Axes)), ",")
	if len(names) == 1 && slices.Contains([]string{"", "movie", "conditions"}, names[0]) {
		names = r.guessAxes(a, axes, timeAxis, names[0])
		r.note("took the %s array for %s; --axes says otherwise, as in --axes channels,time,conditions or --axes movie",
			a.Describe(), strings.Join(names, " × "))
	}
	sorted := strings.Join(slices.Sorted(slices.Values(names)), ",")
	if sorted != "channels,conditions,time" && sorted != "height,time,width" {
		return nil, fmt.Errorf("--axes must be movie, conditions, or in any order conditions,time,channels "+
			"or time,height,width, not %q", r.o.Axes)
	}
	found := roles{}
	for k, name := range names {
		found[name] = axes[k]
	}
	return found, nil
}

// guessAxes names three axes. The kind is "movie", "conditions", or "" if that too must be guessed.
func (r *reading) guessAxes(a arrays.Array, axes []int, timeAxis int, kind string) []string {
	known := slices.Index(axes, timeAxis)
	frames := known
	if known < 0 && a.MATLAB {
		frames = 2
	} else if known < 0 {
		frames = 0
	}
	sides := slices.Delete(slices.Clone(axes), frames, frames+1)
	short, long := min(a.Shape[sides[0]], a.Shape[sides[1]]), max(a.Shape[sides[0]], a.Shape[sides[1]])
	shapedLikeMovie := frames != 1 && short >= 4 && long <= 3*short && a.Shape[axes[frames]] > long
	isMovie := shapedLikeMovie || r.o.Height > 0 || a.Timing != nil || movieName.MatchString(leafOf(a.Name))
	switch {
	case kind != "conditions" && a.Timing != nil: // NWB has x before y.
		return []string{"time", "width", "height"}
	case kind == "movie", kind == "" && isMovie:
		return slices.Insert([]string{"height", "width"}, frames, "time")
	case known >= 0:
		return slices.Insert([]string{"conditions", "channels"}, known, "time")
	}
	return []string{"conditions", "time", "channels"}
}

// recordAlong describes arrays of one shape, whose axes have these roles.
func (r *reading) recordAlong(signal []arrays.Array, axis roles) (record, error) {
	a := signal[0]
	length := func(role string) int {
		k, has := axis[role]
		if !has {
			return 0
		}
		return a.Shape[k]
	}
	rec := record{samples: length("time"), width: max(length("channels"), 1), conditions: length("conditions")}
	if len(signal) > 1 {
		if len(axis) == 3 {
			return rec, errors.New("there are several, each of three dimensions: choose one with --variable")
		}
		rec.conditions = len(signal)
		for _, each := range signal {
			r.ConditionNames = append(r.ConditionNames, each.Name)
		}
		r.note("took %s for conditions", inBrief(r.ConditionNames))
	}
	if length("height") > 0 {
		return r.movieRecord(a, axis)
	}
	rec.read = func(from, to int, columns []int) ([]float64, error) {
		var picks []arrays.Pick
		if length("conditions") > 0 {
			picks = append(picks, a.Whole(axis["conditions"]))
		}
		picks = append(picks, arrays.Pick{Axis: axis["time"], From: from, To: to})
		if length("channels") > 0 {
			picks = append(picks, arrays.Pick{Axis: axis["channels"], To: rec.width, List: columns})
		}
		if len(signal) == 1 {
			return a.Read(picks...)
		}
		var values []float64
		for _, each := range signal {
			part, err := each.Read(picks...)
			if err != nil {
				return nil, err
			}
			values = append(values, part...)
		}
		return values, nil
	}
	if len(a.Shape) == 2 && len(signal) == 1 {
		rec.fault = func(_, row, column int) string {
			if axis["time"] == 1 {
				row, column = column, row
			}
			return fmt.Sprintf("row %d, column %d, counted from 1: the value is not finite", row+1, column+1)
		}
	}
	return rec, nil
}

// movieRecord keeps an array's pixels as they are, unless a size is given: then they are treated as a video's.
func (r *reading) movieRecord(a arrays.Array, axis roles) (record, error) {
	height, width := a.Shape[axis["height"]], a.Shape[axis["width"]]
	r.Height, r.Width = cmp.Or(r.o.Height, height), cmp.Or(r.o.Width, width)
	resize := r.o.Height != 0 || r.o.Width != 0
	clip, err := blankClip("", r.Height, r.Width)
	if resize && err != nil {
		return record{}, err
	}
	if resize {
		r.note("took its frames at %d×%d pixels, divided by the brightest", r.Height, r.Width)
	}
	rec := record{samples: a.Shape[axis["time"]], width: r.Height * r.Width}
	frames := func(from, to int) ([]float64, error) {
		return a.Read(arrays.Pick{Axis: axis["time"], From: from, To: to}, a.Whole(axis["height"]),
			a.Whole(axis["width"]))
	}
	rec.read = func(from, to int, columns []int) ([]float64, error) {
		if !resize {
			values, err := frames(from, to)
			return block{rec.width, values}.only(columns), err
		}
		batch := to - from
		if a.Seekable { // The frames at their full size may be past the limit.
			batch = max(1, (1<<22)/(height*width))
		}
		for ; from < to; from += batch {
			values, err := frames(from, min(from+batch, to))
			if err != nil {
				return nil, err
			}
			for frame := range slices.Chunk(values, height*width) {
				clip.Frames.Values = append(clip.Frames.Values, shrink(frame, height, width, r.Height, r.Width)...)
			}
		}
		err := clip.finish()
		return block{rec.width, clip.Frames.Values}.only(columns), err
	}
	return rec, nil
}
