package media

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/hdf5"
	"example.org/spikeforce/forcelib/signals"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// readBytes reads a file whose name says nothing of its kind.
func readBytes[T string | []byte](t *testing.T, contents T, o Options) (Data, error) {
	path := filepath.Join(t.TempDir(), "data.bin")
	must(0, os.WriteFile(path, []byte(contents), 0o666))
	return Read(t.Context(), path, o)
}

func npy(descr, shape string, fortran bool, order binary.ByteOrder, values any) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, map[bool]string{true: "True", false: "False"}[fortran], shape)
	return must(binary.Append(fmt.Appendf(nil, "%s\x01\x00%c\x00%s", arrays.NPYMagic, len(header), header), order, values))
}

func doubles(shape string, values ...float64) []byte {
	return npy("<f8", shape, false, binary.LittleEndian, values)
}

func npz(members map[string][]byte) []byte {
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	for name, data := range members {
		must(must(z.Create(name + ".npy")).Write(data))
	}
	must(0, z.Close())
	return file.Bytes()
}

type matVariable struct {
	name          string
	class, stored uint32
	rows, columns uint32
	values        any
}

func matFile(order binary.ByteOrder, compressed bool, variables ...matVariable) []byte {
	element := func(kind uint32, data any) []byte {
		body := must(binary.Append(nil, order, data))
		if len(body) <= 4 && len(body) > 0 {
			return append(must(binary.Append(nil, order, uint32(len(body))<<16|kind)), append(body, 0, 0, 0)[:4]...)
		}
		return slices.Concat(must(binary.Append(nil, order, []uint32{kind, uint32(len(body))})), body, make([]byte, -len(body)&7))
	}
	file := must(binary.Append(fmt.Appendf(nil, "%-124s", "MATLAB 5.0 MAT-file"), order, []uint16{0x100, 'M'<<8 | 'I'}))
	for _, v := range variables {
		matrix := element(14, slices.Concat(element(6, []uint32{v.class, 0}), element(5, []uint32{v.rows, v.columns}), element(1, []byte(v.name)), element(v.stored, v.values)))
		if compressed {
			var packed bytes.Buffer
			z := zlib.NewWriter(&packed)
			must(z.Write(matrix))
			must(0, z.Close())
			matrix = append(must(binary.Append(nil, order, []uint32{15, uint32(packed.Len())})), packed.Bytes()...)
		}
		file = append(file, matrix...)
	}
	return file
}

func gzipped(data []byte) []byte {
	var file bytes.Buffer
	z := gzip.NewWriter(&file)
	must(z.Write(data))
	must(0, z.Close())
	return file.Bytes()
}

var (
	le, be = binary.LittleEndian, binary.BigEndian
	khz    = Options{Rate: 1000}

	// Three samples of two components: sample by sample, and component by component.
	bySample    = []float64{1, -2, 4, 3, 2, 6}
	byComponent = []float64{1, 4, 2, -2, 3, 6}
	zx          = matVariable{"zx", 6, 9, 2, 3, bySample}
)

// saved is that signal at 1 kHz, in the ways that people save it, with the options that each needs.
func saved() map[string]struct {
	file []byte
	Options
} {
	type entry = struct {
		file []byte
		Options
	}
	text := func(s string, o Options) entry { return entry{[]byte(s), o} }
	return map[string]entry{
		"npy":                 {doubles("3, 2", bySample...), khz},
		"npy in Fortran":      {npy("<f8", "3, 2", true, le, byComponent), khz},
		"npy, time across":    {doubles("2, 3", byComponent...), khz},
		"npy, across, F":      {npy("<f8", "2, 3", true, le, bySample), Options{Rate: 1000, Time: "columns"}},
		"npy with a spare 1":  {doubles("1L, 3L, 2L", bySample...), khz},
		"big-endian float32":  {npy(">f4", "3, 2", false, be, []float32{1, -2, 4, 3, 2, 6}), khz},
		"float16":             {npy("<f2", "3, 2", false, le, []uint16{0x3c00, 0xc000, 0x4400, 0x4200, 0x4000, 0x4600}), khz},
		"int8":                {npy("|i1", "3, 2", false, le, []int8{1, -2, 4, 3, 2, 6}), khz},
		"int16":               {npy(">i2", "3, 2", false, be, []int16{1, -2, 4, 3, 2, 6}), khz},
		"int64":               {npy("<i8", "3, 2", false, le, []int64{1, -2, 4, 3, 2, 6}), khz},
		"npz with a scalar":   {npz(map[string][]byte{"x": doubles("3, 2", bySample...), "gain": doubles("", 7)}), khz},
		"npz, chosen":         {npz(map[string][]byte{"x": doubles("3, 2", bySample...), "y": doubles("2,", 7, 8)}), Options{Rate: 1000, Variable: "x"}},
		"npz with times":      {npz(map[string][]byte{"x": doubles("2, 3", byComponent...), "t_ms": doubles("3,", 0, 1, 2)}), Options{}},
		"mat":                 {matFile(le, false, zx, matVariable{"other", 6, 9, 1, 2, []float64{0, 0}}), khz},
		"mat, compressed":     {matFile(le, true, matVariable{"note", 4, 4, 1, 2, []uint16{'h', 'i'}}, zx), khz},
		"mat, big-endian":     {matFile(be, true, zx), khz},
		"mat, stored as int8": {matFile(le, false, matVariable{"signal", 6, 1, 3, 2, []int8{1, 4, 2, -2, 3, 6}}), khz},
		"gzip":                {gzipped([]byte("t,a,b\n0,1,-2\n.001,4,3\n.002,2,6\n")), Options{}},
		"times and a rate":    text("time,a,b\n0,1,-2\n.001,4,3\n.002,2,6\n", Options{Rate: 5}),
		"no times":            text("a,b\n1,-2\n4,3\n2,6\n", khz),
		"no times, no header": text("1.0 -2.0\n4.0 3.0\n2.0 6.0\n", khz),
		"title, semicolons":   text("Run 7\r\n\r\na;b;remark\r\n1,0;-2,0;ok\r\n4,0;3,0;ok\r\n2,0;6,0;\r\n", khz),
		"pandas' numbers":     text(",0,1\n0,1.0,-2.0\n1,4.0,3.0\n2,2.0,6.0\n", khz),
		"units under names":   text("a,b\n(mV),-\n1,-2\n4,3\n2,6\n", khz),
		"no unit for time":    text("time,a,b\n-,mV,pA\n0,1,-2\n.001,4,3\n.002,2,6\n", Options{}),
		"a blank row":         text("a,b\n1,-2\n,\n4,3\n2,6\n", khz),
		"unheaded times":      text("0,1,-2\n0.001,4,3\n0.002,2,6\n", khz),
		"dates":               text("timestamp,a,b\n2031-12-31T23:59:59.999Z,1,-2\n2032-01-01T01:00:00+01:00,4,3\n2032-01-01T00:00:00.001Z,2,6\n", Options{}),
		"pandas' spans":       text("time,a,b\n0 days 00:00:00,1,-2\n0 days 00:00:00.001000,4,3\n0 days 00:00:00.002000,2,6\n", Options{}),
		"minutes and seconds": text("Time;a;b\n00:59,999;1;-2\n01:00,000;4;3\n01:00,001;2;6\n", Options{}),
	}
}

func TestEveryWayOfSavingGivesTheSameSignal(t *testing.T) {
	for name, c := range saved() {
		d, err := readBytes(t, c.file, c.Options)
		if s := d.Series; err != nil || s.Dim != 2 || s.Every != time.Millisecond || math.Abs(d.Rate-1000) > 1e-6 || !slices.Equal(s.Values, bySample) {
			t.Errorf("%s: got %+v, %v", name, d, err)
		}
	}
	for _, text := range []string{"0.5\n-0.05\n1\n", "Voltage (mV)\n0,5\n-0,05\n1\n", "# by the rig\nx\r\n.5\r\n-5e-2\r\n1.0\r\n"} {
		if d, err := readBytes(t, text, khz); err != nil || !slices.Equal(d.Series.Values, []float64{0.5, -0.05, 1}) || d.Series.Dim != 1 {
			t.Errorf("the column %q: got %+v, %v", text, d, err)
		}
	}
}

func TestNothingIsGuessedInSilence(t *testing.T) {
	for name, want := range map[string]string{
		"npy": "each row of the 3×2", "npy, time across": "each column of the 2×3", "npz with a scalar": "took the variable x",
		"npz with times": "t_ms for the times", "mat": "variable zx", "mat, big-endian": "as in the authors' scripts",
		"times and a rate": "5 Hz was not used", "unheaded times": "taken for times", "title, semicolons": "skipped column 3", "a blank row": "skipped row 3",
	} {
		if d, _ := readBytes(t, saved()[name].file, saved()[name].Options); !strings.Contains(strings.Join(d.Notes, "\n"), want) {
			t.Errorf("%s: the notes %q lack %q", name, d.Notes, want)
		}
	}
	tall := matFile(le, false, matVariable{"zx", 6, 9, 3, 2, bySample})
	if d := must(readBytes(t, tall, khz)); d.Series.Dim != 3 {
		t.Errorf("a zx with more components than samples has %d", d.Series.Dim)
	}
	if d := must(readBytes(t, tall, Options{Rate: 1, Time: "rows"})); d.Series.Dim != 2 {
		t.Errorf("by rows it has %d components", d.Series.Dim)
	}
}

func TestFilesThatCannotBeReadSayWhy(t *testing.T) {
	two := npz(map[string][]byte{"a": doubles("2,", 1, 2), "b": doubles("2,", 1, 2)})
	for _, c := range []struct {
		want string
		file []byte
		Options
	}{
		{"--rate HZ", doubles("2,", 1, 2), Options{}},
		{"--rate HZ", []byte("1.5\n2.5\n"), Options{}},
		{"--rate HZ", []byte("a,b\n1,2\n3,1\n"), Options{}},
		{"not at 1000 Hz", []byte("0,5.5\n0.1,2\n0.2,3\n"), khz},
		{"one with decimal commas", []byte("1,5\n0,25\n3,1\n"), khz},
		{"row 3, column 2 (b): the value is missing", []byte("a,b\n1,2\n3,\n4,5\n"), khz},
		{"row 2, column 1 (a): the value is missing", []byte("a,b\n,2\n3,1\n4,5\n"), khz},
		{"row 2, column 1 (a): the value is missing", []byte("a,b,c\n,,2\n3,1,1\n4,5,1\n"), khz},
		{"row 1, column 2: the value is missing", []byte("2.5,\n3,1\n4,5\n"), khz},
		{`row 1, column 1: "NA"`, []byte("NA,2\n3.5,1\n4,5\n"), khz},
		{`row 2, column 1 (x): "about 0.5"`, []byte("x\nabout 0.5\n1\n2\n"), khz},
		{"the rate must be", nil, Options{Rate: math.NaN()}},
		{"is empty", nil, khz},
		{"square", doubles("2, 2", 1, 2, 3, 4), khz},
		{"row 3, column 1, counted from 1", npy("<f8", "3, 2", true, le, []float64{1, 2, math.NaN(), 4, 5, 6}), khz},
		{"row 1, column 2, counted from 1", doubles("1, 3", 1, math.Inf(1), 3), khz},
		{"over three dimensions", doubles("2, 2, 2, 2", make([]float64, 16)...), khz},
		{"complex numbers", npy("<c16", "2,", false, le, make([]float64, 4)), khz},
		{"Python objects", npy("|O", "2,", false, le, []byte("pickle")), khz},
		{"at least 2 samples", doubles("0, 3"), khz},
		{"cut short", doubles("4,", 1, 2, 3)[:80], khz},
		{"more data than", doubles("2,", 1, 2, 3), khz},
		{"--variable NAME", two, khz},
		{`no variable "c"`, two, Options{Rate: 1, Variable: "c"}},
		{"s (1×1 struct that cannot be read", matFile(le, true, matVariable{"s", 2, 9, 1, 1, []float64{0}}), khz},
		{"h5py", append(fmt.Appendf(nil, "%-512s", "MATLAB 7.3 MAT-file"), "\x89HDF\r\n\x1a\n"...), khz},
		{"saved simulation", []byte("spikeforce simulation 1\n"), khz},
	} {
		if _, err := readBytes(t, c.file, c.Options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q: got %v, want %q in it", c.file, err, c.want)
		}
	}
}

func allocatedBy(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestHugeClaimsAreRefusedBeforeAllocating(t *testing.T) {
	endless := bytes.Repeat([]byte("0,0\n"), 1<<20)
	for _, c := range []struct {
		want string
		file []byte
	}{
		{"would need 8 TB", doubles("1000000, 1000000", 1)},
		{"would need", doubles("9000000000000000000, 9000000000000000000", 1)},
		{"promises 800000000 bytes", doubles("100000000,", 1)},
		{"would need 8 TB", npz(map[string][]byte{"x": doubles("1000000000000,", 1)})},
		{"promises 800000000 bytes", npz(map[string][]byte{"x": doubles("100000000,", 1)})},
		{"more data than", npz(map[string][]byte{"x": append(doubles("2,", 1, 2), endless...)})},
		{"would need 8 TB", matFile(le, true, matVariable{"zx", 6, 9, 1e6, 1e6, bySample})},
		{"damaged", matFile(le, true, matVariable{"zx", 6, 9, 2, 5e7, bySample})},
		{"expands to over 134 MB", bytes.Repeat(gzipped(endless), 1000)},
	} {
		var err error
		if n := allocatedBy(func() { _, err = readBytes(t, c.file, khz) }); err == nil || !strings.Contains(err.Error(), c.want) || n > 16<<20 {
			t.Errorf("got %v after allocating %d bytes, want %q", err, n, c.want)
		}
	}
	pipedWAV := must(EncodeWAV(signals.Sound{Rate: 8000, Channels: 1, Values: []float64{0}}))
	copy(pipedWAV[4:], "\xff\xff\xff\xff")
	copy(pipedWAV[40:], "\xff\xff\xff\xff")
	sparse := filepath.Join(t.TempDir(), "long")
	for _, start := range [][]byte{pipedWAV, bytes.Repeat([]byte("1,2\n"), 999)} {
		must(0, os.WriteFile(sparse, start, 0o666))
		must(0, os.Truncate(sparse, 1<<30))
		var err error
		if n := allocatedBy(func() { _, err = Read(t.Context(), sparse, khz) }); err == nil || !strings.Contains(err.Error(), "GB of memory") || n > 16<<20 {
			t.Errorf("a file of a gigabyte gave %v after allocating %d bytes", err, n)
		}
	}
}

// parse is Read without files, ffmpeg or Python. It fails the test if what is accepted is no sound signal.
func parse(t testing.TB, contents []byte, o Options) (Data, error) {
	f := &file{SectionReader: io.NewSectionReader(bytes.NewReader(contents), 0, int64(len(contents))), close: func() {}}
	if hdf5.Is(f) || bytes.HasPrefix(contents, []byte("MATLAB 7.3")) {
		return Data{}, errors.ErrUnsupported
	}
	d, err := readFile(t.Context(), f, o)
	if d.Conditions != nil {
		d.Series = d.Conditions[0]
	}
	if err == nil && (signals.Sampled(d.Series).Validate() != nil || d.Series.Len() < 2 || !(d.Rate > 0) || d.Names != nil && len(d.Names) != d.Series.Dim) {
		t.Errorf("accepted %.200q as %.200s", contents, fmt.Sprint(d))
	}
	return d, err
}

func TestTruncatedAndDamagedArrays(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, name := range []string{"npy", "npz with times", "mat, big-endian", "mat, stored as int8", "gzip"} {
		c := saved()[name]
		for n := 6; n < len(c.file); n++ {
			if d, err := parse(t, c.file[:n], c.Options); err == nil {
				t.Errorf("%s, cut to %d of %d bytes, gave %v", name, n, len(c.file), d)
			}
			damaged := slices.Clone(c.file)
			damaged[n] ^= 1 << rng.IntN(8)
			checksummed := name != "npy" && name != "mat, stored as int8"
			if d, err := parse(t, damaged, c.Options); err == nil && checksummed && !slices.Equal(d.Series.Values, bySample) && d.Series.Dim == 2 {
				t.Errorf("%s, damaged at byte %d, gave %v", name, n, d)
			}
		}
	}
}

func rows(n int) string {
	var text strings.Builder
	text.WriteString("time,x,y\n")
	for i := range n {
		fmt.Fprintf(&text, "%.3f,%.6f,%.6f\n", float64(i)/1000, math.Sin(float64(i)), math.Cos(float64(i)))
	}
	return text.String()
}

func TestReadingTakesMemoryInProportion(t *testing.T) {
	cost := func(n int) float64 {
		text := rows(n)
		return float64(allocatedBy(func() { must(parse(t, []byte(text), Options{})) }))
	}
	if ratio := cost(100_000) / cost(10_000); ratio > 13 {
		t.Errorf("ten times the rows allocate %.1f times as much", ratio)
	}
}

func BenchmarkTable(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		path := filepath.Join(b.TempDir(), "table.csv")
		must(0, os.WriteFile(path, []byte(rows(n)), 0o666))
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				must(Read(b.Context(), path, Options{}))
			}
		})
	}
}
