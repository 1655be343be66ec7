// Package media reads targets and inputs from files, and writes results to them.
//
// [Read] takes any file that holds a signal, and tells its kind from its contents. The Save
// functions write results for pandas and NumPy, and experiments as JSON. docs/files.md has the formats and the limits.
package media

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/archive"
	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/internal/system/memory"
)

// Options tell [Read] what a file does not say itself.
type Options struct {
	Rate     float64 // samples a second, for a file without times
	Variable string  // which array of a MAT or NPZ file
	Time     string  // "rows" if each row of an array is a sample, "columns" if each column is

	Height, Width int // of the frames of a video or a folder of images; 0 means the paper's 30×64

	Axes string // of an array of three dimensions, such as "conditions,time,channels"
}

// Read reads a CSV or TSV table, an NPY, NPZ or MAT array, a sound, a video or a folder of images,
// whatever it is called. Show the user its Notes. signals.Repeated or signals.Sampled make its Series a target or an input.
func Read(ctx context.Context, path string, o Options) (Data, error) {
	switch {
	case o.Rate != 0 && !(o.Rate >= 1e-6 && o.Rate <= 1e9):
		return Data{}, fmt.Errorf("the rate must be from 1e-6 to 1e9 Hz, not %v", o.Rate)
	case o.Time != "" && o.Time != "rows" && o.Time != "columns":
		return Data{}, fmt.Errorf(`time runs along "rows" or "columns", not %q`, o.Time)
	}
	f, err := os.Open(path)
	if err != nil {
		return Data{}, err
	}
	defer f.Close()
	d, err := read(ctx, f, o)
	if err != nil {
		return Data{}, fmt.Errorf("%s: %w", path, err)
	}
	if isArray := d.Format == "npy" || d.Format == "npz" || d.Format == "mat"; !isArray && (o.Time != "" || o.Variable != "") {
		d.note("it holds no arrays, so no variable or orientation was chosen")
	}
	if o.Rate != 0 && math.Abs(d.Rate/o.Rate-1) > 1e-4 {
		d.note("it has times of its own, at %.6g Hz, so the rate of %g Hz was not used", d.Rate, o.Rate)
	}
	return d, nil
}

func read(ctx context.Context, f *os.File, o Options) (Data, error) {
	info, err := f.Stat()
	if err != nil {
		return Data{}, err
	}
	o.Height, o.Width = cmp.Or(o.Height, 30), cmp.Or(o.Width, 64)
	if info.IsDir() {
		return readImages(ctx, f.Name(), o)
	}
	r := bufio.NewReaderSize(f, 1<<16)
	head, _ := r.Peek(1024)
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case len(head) == 0:
		return Data{}, errors.New("the file is empty")
	case archive.Is(head):
		return Data{}, errors.New("it is a saved simulation, not a signal")
	case starts("\x89HDF") || len(head) > 516 && string(head[512:516]) == "\x89HDF" || starts("MATLAB 7.3"):
		return Data{}, errors.New("it is HDF5, as MATLAB's version 7.3 is. Save it again: in MATLAB with save('data.mat', 'zx', '-v7'), or in Python with numpy.save")
	case plaintext.IsText(head) && !starts("YUV4MPEG2 ") && !isMAT(head):
		text, err := plaintext.Read(r, info.Size(), maxTableBytes)
		if err != nil {
			return Data{}, err
		}
		return parseTable(text, o.Rate)
	case !info.Mode().IsRegular():
		return Data{}, errors.New("only a table can be read from a pipe or a device")
	case starts("\x1f\x8b"):
		return readGzip(f, info.Size(), o)
	case starts(npyMagic):
		return readArrays("npy", listNPY, f, info.Size(), o)
	case starts("PK"):
		return readArrays("npz", listNPZ, f, info.Size(), o)
	case isMAT(head):
		return readArrays("mat", listMAT, f, info.Size(), o)
	}
	return readRecording(ctx, f.Name(), isWAV(head), o)
}

// maxValues is the most numbers in a signal: 1 GiB of them.
const maxValues = 1 << 27

// room refuses, before they are allocated, more numbers than the limit or the free memory allows.
func room(values float64) error {
	if values > maxValues {
		return fmt.Errorf("its %.3g values would need %s of memory, and the limit is %s", values, memory.Text(8*values), memory.Text(8*maxValues))
	}
	return memory.Check("its values", int64(8*values))
}

var errNoRate = errors.New("it has no times: give its samples a second, as --rate HZ or Options.Rate")

// atRate gives values their times, from 0.
func (d *Data) atRate(rate float64, dim int, values []float64) error {
	if rate == 0 {
		return errNoRate
	}
	d.Rate, d.Series = rate, forcelib.Series{Every: time.Duration(math.Round(1e9 / rate)), Dim: dim, Values: values}
	switch n := d.Series.Len(); {
	case n < 2:
		return fmt.Errorf("a signal needs at least 2 samples, and it has %d", n)
	case rate > 1e9 || float64(n)/rate > 9e9:
		return fmt.Errorf("%d samples at %g Hz are too close together, or last too long", n, rate)
	}
	return nil
}
