package media

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const ms = time.Millisecond

// said is the error, or else the notes.
func said(d Data, err error) string {
	if err != nil {
		return err.Error()
	}
	return strings.Join(d.Notes, "\n")
}

// The files in testdata/files are synthetic. Most have sin(i) in their first channel, to three decimals.
func TestFilesAsLabsHaveThem(t *testing.T) {
	for _, c := range []struct {
		name              string
		o                 Options
		samples, channels int
		rate              float64
		note              string
	}{
		{"frame_time.csv", Options{}, 12, 1, 1000, "column 1 (frame): a counter"},
		{"dlc.csv", Options{Rate: 30}, 12, 2, 30, "(paw likelihood)"},
		{"eeglab_ms.txt", Options{TimeUnit: ms}, 12, 2, 250, ""},
		{"eeglab_ms.txt", Options{Rate: 250}, 12, 2, 250, "units of 1ms"},
		{"t_ms.mat", khz, 12, 1, 1000, "units of 1ms"},
		{"savetxt_header_ms.txt", Options{}, 12, 1, 2000, ""},
		{"MS_column.csv", khz, 12, 3, 1000, ""},
		{"ragged_quote.csv", Options{}, 12, 1, 1000, ""},
		{"opensim.trc", Options{}, 12, 3, 1000, "above the table"},
		{"labchart.txt", Options{}, 12, 2, 1000, ""},
		{"biopac.txt", Options{}, 12, 2, 1000, ""},
		{"struct.mat", Options{Variable: "data.emg"}, 12, 2, 1000, "data.t for the times"},
		{"fs.mat", Options{}, 12, 1, 1000, "from fs"},
		{"fs.mat", Options{Rate: 5}, 12, 1, 5, "fs says 1000 Hz"},
		{"level4.mat", khz, 12, 1, 1000, ""},
	} {
		d, err := Read(t.Context(), "testdata/files/"+c.name, c.o)
		if d.Series.Len() != c.samples || d.Series.Dim != c.channels || d.Rate != c.rate || !strings.Contains(said(d, err), c.note) {
			t.Errorf("%s: %d×%d at %v Hz: %s", c.name, d.Series.Len(), d.Series.Dim, d.Rate, said(d, err))
			continue
		}
		for i, x := range d.Series.Column(0) {
			if math.Abs(x-math.Sin(float64(i))) > 5e-4 {
				t.Errorf("%s: sample %d is %v", c.name, i, x)
			}
		}
	}
}

func TestMoreFilesAsLabsHaveThem(t *testing.T) {
	read := func(name string, o Options) Data { return must(Read(t.Context(), "testdata/files/"+name, o)) }
	check := func(name string, d Data, right bool) {
		t.Helper()
		if !right {
			t.Errorf("%s: %.300s", name, fmt.Sprintf("%d×%d at %v Hz: %+v", d.Series.Len(), d.Series.Dim, d.Rate, d))
		}
	}
	d := read("dlc.csv", Options{Rate: 30})
	check("DeepLabCut", d, slices.Equal(d.Names, []string{"paw x", "paw y"}))
	d = read("odd_heading.csv", Options{TimeColumn: "elapsed", TimeUnit: ms})
	check("a named time", d, d.Rate == 125 && d.Series.Dim == 1 && d.Series.Values[1] == 57.6)
	d = read("rounded_120.csv", Options{})
	check("rounded times", d, d.Rate == 120 && slices.Equal(d.Series.Values, slices.Repeat([]float64{1, -1}, 30)))
	d = read("coarse_clock.csv", Options{})
	check("a coarse clock", d, d.Series.Len() == 13 && math.Abs(d.Rate-96) < 1 && strings.Contains(said(d, nil), "coarse"))
	d = read("wide_rows.csv", Options{Rate: 1000, Time: "columns"})
	check("time across", d, d.Series.Len() == 50 && slices.Equal(d.Series.Row(1), []float64{0.141, -0.757}))
	d = read("spikes.csv", Options{Bin: 4 * ms})
	check("spikes", d, slices.Equal(d.Series.Values, []float64{250, 250, 0, 250, 0, 0, 250, 0, 0, 250, 0, 0}))
	d = read("movie3d.mat", Options{Rate: 10})
	check("a movie", d, d.Series.Len() == 10 && d.Height == 4 && d.Width == 6 && d.Series.Row(3)[7] == 73)
	d = read("stack.tif", Options{Height: 8, Width: 8})
	check("pages", d, d.Series.Len() == 5 && d.Series.Row(1)[2] == 42.0/223)
	d = read("tiff12bit", Options{Rate: 10, Height: 8, Width: 8})
	shades := slices.Compact(slices.Sorted(slices.Values(d.Series.Values)))
	check("12 bits, of which the top byte has 16 shades", d, d.Series.Len() == 4 && len(shades) > 16)
	d = read("rifx16.wav", Options{})
	check("big-endian", d, math.Abs(stat.PopStdDev(d.Series.Values, nil)-math.Sqrt(0.125)) < 1e-4)
	d = read("rf64_many.wav", Options{})
	check("RF64", d, d.Series.Dim == 96 && d.Series.Len() == 40)
	part := read("rf64_many.wav", Options{Columns: "96", From: new(ms), To: new(2 * ms)})
	check("a part of RF64", part, slices.Equal(part.Series.Values, d.Series.Column(95)[8:16]) && part.Series.Start == ms)

	refused := map[string]string{"eeglab_ms.txt": "--time-unit", "odd_heading.csv": "--time COLUMN", "spikes.csv": "--bin"}
	if _, err := findFFmpeg(); err == nil {
		refused["mkv_cut.mkv"] = "cut short"
		d = read("flicker100.mp4", Options{})
		check("flicker", d, d.Series.Len() == 25 && floats.Min(d.Series.Values) > 0.95)
	}
	for name, want := range refused {
		if _, err := Read(t.Context(), "testdata/files/"+name, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q in it", name, err, want)
		}
	}
}

// lines is a header and n rows.
func lines(header string, n int, row func(i int) string) string {
	text := header
	for i := range n {
		text += row(i) + "\n"
	}
	return text
}

func TestTablesAndWhatIsChosenFromThem(t *testing.T) {
	const gappy = "t_ms,a,b (mV),c,note\n-2,1,,7,x\n-1,2,20,,\n0,3,,,\n1,4,40,10,y\n2,5,50,oops,\n"
	const vicon = "Devices\n200\n,,EMG\nFrame,Sub Frame,A\n,,V\n1,0,5\n1,1,6\n\n" +
		"Trajectories\n100\n,,S:Hip,,S:Toe,\nFrame,Sub Frame,X,Y,X,Y\n,,mm,mm,mm,mm\n1,0,1,2,3,4\n2,0,5,6,7,8\n"
	const block = "Interval=\t0.5 ms\nChannelTitle=\tEMG\n"
	const animals = "scorer,n,n,n,n,n,n\nindividuals,m1,m1,m1,m2,m2,m2\nbodyparts,ear,ear,ear,ear,ear,ear\n" +
		"coords,x,y,likelihood,x,y,likelihood\n0,,,,3,4,1\n1,1,2,1,5,6,1\n"
	for _, c := range []struct {
		text string
		o    Options
		want []float64 // nil for an error
		rate float64
		said string
	}{
		{gappy, Options{Columns: "a"}, []float64{1, 2, 3, 4, 5}, 1000, ""},
		{gappy, Options{Columns: "a", From: new(0 * ms)}, []float64{3, 4, 5}, 1000, ""},
		{gappy, Options{Columns: "a", To: new(0 * ms)}, []float64{1, 2}, 1000, ""},
		{gappy, Options{Columns: "a", From: new(ms), To: new(time.Second)}, []float64{4, 5}, 1000, "shorter than"},
		{gappy, Options{Columns: "a", From: new(time.Second)}, nil, 0, "from -0.002 s to 0.002 s"},
		{gappy, Options{Columns: "B,2", From: new(-ms), Fill: 1}, []float64{20, 2, 30, 3, 40, 4, 50, 5}, 1000, "filled in"},
		{gappy, Options{Columns: "c", To: new(2 * ms), Fill: 2}, []float64{7, 8, 9, 10}, 1000, ""},
		{gappy, Options{Columns: "c", To: new(2 * ms), Fill: 1}, nil, 0, "row 3, column 4 (c): the value is missing: bridge this gap with --fill 2"},
		{gappy, Options{Columns: "c", Fill: 9}, nil, 0, `"oops"`},
		{gappy, Options{Columns: "a:b", Fill: 9}, nil, 0, "at an end"},
		{gappy, Options{Columns: "1-2"}, nil, 0, "column 1 holds the times"},
		{gappy, Options{Columns: "a,2"}, nil, 0, "twice"},
		{gappy, Options{Columns: "d"}, nil, 0, "only t_ms, a, b (mV), c, note"},
		{gappy, Options{Columns: "a", TimeUnit: time.Second}, []float64{1, 2, 3, 4, 5}, 1, "--time-unit was followed"},
		{gappy, Options{Columns: "1", TimeColumn: "none", Rate: 7}, []float64{-2, -1, 0, 1, 2}, 7, ""},
		{"t,x\n0,0\n.001,\n.004,4\n", Options{Fill: 1}, []float64{0, 1, 2, 3, 4}, 1000, "uneven"},
		{"t,x\n.003,1\n.002,2\n.001,3\n0,4\n", Options{To: new(2 * ms)}, []float64{4, 3}, 1000, "last to first"},
		{"time,x,time_ms\n0,1,0\n1,2,2\n", Options{TimeColumn: "time_ms"}, []float64{1, 2}, 500, "times are no signal"},
		{"X [ms],x\n0,1\n4,2\n", Options{TimeColumn: "1"}, []float64{1, 2}, 250, ""},

		{vicon, Options{}, []float64{5, 6}, 200, "only the table Devices"},
		{vicon, Options{Variable: "Trajectories", Columns: "S:Toe"}, []float64{3, 4, 7, 8}, 100, "S:Toe X, S:Toe Y"},
		{block + "0\t1\n0.0005\t2\t#* stim on\n" + block + "0\t3\n0.0005\t4\n", Options{}, []float64{1, 2}, 2000, "--variable"},
		{block + "1\n2\n" + block + "3\n4\n", Options{Variable: "2"}, []float64{3, 4}, 2000, ""},
		{"a.acq\n2 msec/sample\n2 channels\nEMG\n\nForce\nN\nCH1,CH2,\n2,2,\n1,2,\n3,4,\n", Options{}, []float64{1, 2, 3, 4}, 500, ""},
		{animals, Options{Rate: 30, Columns: "m2"}, []float64{3, 4, 5, 6}, 30, "m2 ear x, m2 ear y"},
		{animals, Options{Rate: 30}, nil, 0, "row 5, column 2 (m1 ear x)"},
		{"walk\nnRows=2\nendheader\ntime\thip\n0\t1\n0.01\t2\n", Options{}, []float64{1, 2}, 100, ""},
		{"% Sample Rate = 250 Hz\nSample Index, EXG\n255, 1.5\n0, 2\n1, 3\n", Options{}, []float64{1.5, 2, 3}, 250, "counter"},
		{",Name,Hip,Toe\n,ID,1,2\nFrame,Time,X,X\n0,0,1,2\n1,.01,3,4\n", Options{Columns: "Toe"}, []float64{2, 4}, 100, "Toe X"},
		{"X[s],EMG\n0,1\n0.0005,2\n0.001,1\n", Options{}, []float64{1, 2, 1}, 2000, ""},
		{"lag (ms),x\n3,1\n1,2\n2,1\n", khz, []float64{3, 1, 1, 2, 2, 1}, 1000, ""},
		{"Subject,7,2\nGain,100,100\na,b,c\nvolts,N,deg\n1,2,3\n4,5,6\n", Options{Rate: 1, Columns: "b"}, []float64{2, 5}, 1, "down to row 2"},
		{",hip,toe\n,x,x\nframe,,\n0,1.5,2\n1,1,3\n", Options{Rate: 1, Columns: "toe"}, []float64{2, 3}, 1, "toe x"},
		{"time,trial,x\n0,1,5\n0.01,1,2\n", Options{}, []float64{5, 2}, 100, "counter"},
		{"Bild,x\n7,1\n8,1\n9,2\n10,3\n11,5\n", khz, []float64{1, 1, 2, 3, 5}, 1000, "counter"},
		{"frame,x\n1,1\n2,2\n4,4\n", khz, []float64{1, 2, 4}, 1000, "jumps from 2 to 4"},
		{"frame,x\n1,1\n2,2\n4,4\n", Options{Rate: 1000, TimeColumn: "frame"}, []float64{1, 2, 3, 4}, 1000, ""},
		{"who,side,x\nAl,left,1.5\nAl,left,2\n", khz, []float64{1.5, 2}, 1000, "words"},
		{"a,b\n-,mV\n1,2\n3,4\n", khz, []float64{1, 2, 3, 4}, 1000, ""},
		{"# a b\n1.5 2\n3 4\n", Options{Rate: 1, Columns: "b"}, []float64{2, 4}, 1, ""},
		{"time,0,0.5,1\nx,1,2,3\n", Options{Time: "columns"}, []float64{1, 2, 3}, 2, ""},

		{"t,x,note\n0,1,\"5 in\n.001,2,ok\n.002,3,long\"\n", Options{}, []float64{1, 2, 3}, 1000, ""},
		{"t,x,note\n0,1,\"two\nlines\"\n.001,2,a, b\n", Options{}, []float64{1, 2}, 1000, ""},
		{"t,x\n0,1\n.001,2\n#.002,3\nEnd of data\n", Options{}, []float64{1, 2}, 1000, "words under the numbers"},
		{"t,x\n0,1\n# pause\n.001,2\n", Options{}, []float64{1, 2}, 1000, "skipped row 3"},
		{lines("time_s,x\n0,1\n0,3\n", 11, func(i int) string { return fmt.Sprint(i+1, ",2") }), Options{}, slices.Repeat([]float64{2}, 12), 1, "averaged"},
		{lines("time_s,lead,x\n", 20, func(i int) string { return fmt.Sprint(i/2, ",", []string{"a", "b"}[i%2], ",", i) }), Options{}, nil, 0, "column 2 (lead)"},
		{lines("time,neuron,v\n", 20, func(i int) string { return fmt.Sprint(i/2, ",", i%2, ",0.", i) }), Options{Bin: ms}, nil, 0, "waveform"},
	} {
		d, err := readBytes(t, c.text, c.o)
		if !floats.EqualApprox(d.Series.Values, c.want, 1e-12) || d.Rate != c.rate || !strings.Contains(said(d, err), c.said) {
			t.Errorf("%.50q with %+v: %v at %v Hz: %s", c.text, c.o, d.Series.Values, d.Rate, said(d, err))
		}
	}
}

func TestRoundedTimesLeaveTheSamplesAsTheyAre(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 40 {
		rate := []float64{30, 60, 120, 128, 240, 256, 300, 360}[rng.IntN(8)] * math.Pow10(rng.IntN(3))
		digits := int(math.Ceil(math.Log10(2*rate))) + rng.IntN(3)
		start, n := float64(rng.IntN(1000))/rate, 400+rng.IntN(400)
		row := func(i int) string { return fmt.Sprintf("%.*f,%d", digits, start+float64(i)/rate, i%2) }
		d, err := readBytes(t, lines("time (s),x\n", n, row), Options{})
		if d.Series.Len() != n || math.Abs(d.Rate/rate-1) > 1e-3 || !allWhole(d.Series.Values) {
			t.Errorf("%d samples at %v Hz, to %d digits: %d at %v Hz: %s", n, rate, digits, d.Series.Len(), d.Rate, said(d, err))
		}
		// A lost sample is no rounding.
		lost := strings.Replace(lines("time (s),x\n", n, row), row(n/2)+"\n", "", 1)
		if d, err := readBytes(t, lost, Options{}); !strings.Contains(said(d, err), "interpolated") {
			t.Errorf("a sample lost at %v Hz, to %d digits: %s", rate, digits, said(d, err))
		}
	}
}

func TestAnyPartOfAnArrayInEitherOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for range 60 {
		const conditions, samples, channels = 2, 7, 3
		order, fortran := rng.Perm(3), rng.IntN(2) == 0
		var shape [3]int
		var axes [3]string
		for role, axis := range order {
			shape[axis], axes[axis] = []int{conditions, samples, channels}[role], []string{"conditions", "time", "channels"}[role]
		}
		values := make([]float64, conditions*samples*channels)
		for at := range values {
			index := [3]int{at / shape[2] / shape[1], at / shape[2] % shape[1], at % shape[2]}
			if fortran {
				index = [3]int{at % shape[0], at / shape[0] % shape[1], at / shape[0] / shape[1]}
			}
			values[at] = float64(100*index[order[0]] + 10*index[order[1]] + index[order[2]])
		}
		file := npy("<f8", fmt.Sprintf("%d, %d, %d", shape[0], shape[1], shape[2]), fortran, le, values)
		from, chosen := rng.IntN(4), rng.Perm(channels)[:2]
		d := must(readBytes(t, file, Options{
			Rate: 1000, Axes: strings.Join(axes[:], ","), Columns: fmt.Sprint(chosen[0]+1, ",", chosen[1]+1),
			From: new(time.Duration(from) * ms), To: new(time.Duration(from+3) * ms),
		}))
		for c := range conditions {
			for at := range 6 {
				if got, want := d.Conditions[c].Values[at], float64(100*c+10*(from+at/2)+chosen[at%2]); got != want {
					t.Fatalf("%v, Fortran %v: got %v, want %v", axes, fortran, got, want)
				}
			}
		}
	}
}

func TestThreeDimensionsAreAMovieOrConditions(t *testing.T) {
	for _, c := range []struct {
		name, shape        string
		o                  Options
		conditions, height int
	}{
		{"x", "2, 20, 6", khz, 2, 0},
		{"x", "10, 4, 6", khz, 0, 4},
		{"x", "10, 4, 6", Options{Rate: 1, Axes: "conditions"}, 10, 0},
		{"x", "10, 4, 6", Options{Rate: 1, Axes: "time,width,height"}, 0, 6},
		{"video", "2, 20, 6", khz, 0, 20},
		{"x", "2, 20, 6", Options{Rate: 1, Height: 5, Width: 3}, 0, 5},
		{"x", "12, 20, 1", khz, 12, 0},
		{"x", "20, 12, 1", khz, 0, 0},
		{"x", "20, 12, 1", Options{Rate: 1, Axes: "conditions"}, 20, 0},
	} {
		file := npz(map[string][]byte{c.name: doubles(c.shape, slices.Repeat([]float64{1}, 240)...)})
		d, err := readBytes(t, file, c.o)
		if err != nil || len(d.Conditions) != c.conditions || d.Height != c.height || (d.Repeated().Validate() == nil) != (c.conditions == 0) {
			t.Errorf("%+v: %d conditions, height %d: %s", c, len(d.Conditions), d.Height, said(d, err))
		}
	}
}

func TestMatricesReadBackExactly(t *testing.T) {
	for _, want := range []*mat.Dense{
		mat.NewDense(2, 2, []float64{0, 1, 1, 234}),
		mat.NewDense(5, 1, []float64{0, 1, 2, 3, 4}),
		mat.NewDense(1, 3, []float64{-1e-300, 0.1, 1e21}),
	} {
		for _, name := range []string{"m.csv", "m.npz"} {
			path := filepath.Join(t.TempDir(), name)
			must(0, SaveMatrix(path, want))
			if got, err := ReadMatrix(t.Context(), path); err != nil || !mat.Equal(got, want) {
				t.Errorf("%s: got %v, %v; want %v", name, got, err, want)
			}
		}
	}
}

func TestFormatsThatAreNotReadAreNamed(t *testing.T) {
	for name, c := range map[string][2]string{
		"cell.dat": {"ABF2\x00\x00\x06\x02", "Clampfit"},
		"emg.acq":  {"\x00\x00\x2d\x00\x00\x00\x01\x02", "AcqKnowledge"},
		"old.csv":  {"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00", "save it as .xlsx"},
		"nul.csv":  {"t,x,note\n0,1,a\x00\n1,2,b\n", "NUL"},
	} {
		path := filepath.Join(t.TempDir(), name)
		must(0, os.WriteFile(path, []byte(c[0]), 0o666))
		if _, err := Read(t.Context(), path, Options{}); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %q in it", name, err, c[1])
		}
	}
}
