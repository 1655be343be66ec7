package media

import (
	"archive/zip"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// A field is an array of an NPZ file, or some columns of a CSV file.
type field struct {
	name     string
	headings []string // nil for a bare matrix
	shape    []int    // the number of rows, and then the shape of a row
	whole    bool
	row      func(i int, dst []float64)
}

// width is the number of values in a row.
func (f field) width() int {
	width := 1
	for _, length := range f.shape[1:] {
		width *= length
	}
	return width
}

// SaveSeries writes a series, such as a run's output. A path that ends in .csv gets the columns time_s
// and one for each component, headed by the names or by x1, x2 and so on. One that ends in .npz gets
// the arrays time_s and values, with a row for each sample. After an error, what was at path is still there.
func SaveSeries(path string, s forcelib.Series, names ...string) error {
	if s.Dim < 1 || len(s.Values)%s.Dim != 0 || len(names) != 0 && len(names) != s.Dim {
		return fmt.Errorf("%s: %d values and %d names do not make samples of %d components", path, len(s.Values), len(names), s.Dim)
	}
	for names = slices.Clip(names); len(names) < s.Dim; {
		names = append(names, fmt.Sprint("x", len(names)+1))
	}
	return save(path, timesOf(s),
		field{"values", names, []int{s.Len(), s.Dim}, false, func(i int, dst []float64) { copy(dst, s.Row(i)) }})
}

// SaveConditions writes series of one size to a path that ends in .npz: the array values, of
// conditions × time × components, and time_s, with the times of the first series.
func SaveConditions(path string, conditions []forcelib.Series) error {
	if !strings.EqualFold(filepath.Ext(path), ".npz") {
		return fmt.Errorf("%s: the name must end in .npz, as a table cannot hold three dimensions", path)
	}
	if len(conditions) == 0 {
		return fmt.Errorf("%s: there are no conditions", path)
	}
	first := conditions[0]
	for c, s := range conditions {
		if s.Dim < 1 || s.Dim != first.Dim || s.Every != first.Every || len(s.Values) != first.Len()*first.Dim {
			return fmt.Errorf("%s: condition %d has %d values of %d components, %v apart, "+
				"and the first %d of %d, %v apart",
				path, c+1, len(s.Values), s.Dim, s.Every, len(first.Values), first.Dim, first.Every)
		}
	}
	shape := []int{len(conditions), first.Len(), first.Dim}
	return save(path, timesOf(first),
		field{"values", nil, shape, false, func(c int, dst []float64) { copy(dst, conditions[c].Values) }})
}

func timesOf(s forcelib.Series) field {
	seconds := func(i int, dst []float64) { dst[0] = float64(s.Time(i)) / 1e9 }
	return field{"time_s", []string{"time_s"}, []int{s.Len()}, false, seconds}
}

// SaveSpikes is [SaveSeries] for spikes, with the columns or arrays time_s and neuron.
func SaveSpikes(path string, spikes []forcelib.Spike) error {
	return save(path,
		field{"time_s", []string{"time_s"}, []int{len(spikes)}, false, func(i int, dst []float64) { dst[0] = float64(spikes[i].Time) / 1e9 }},
		field{"neuron", []string{"neuron"}, []int{len(spikes)}, true, func(i int, dst []float64) { dst[0] = float64(spikes[i].Neuron) }})
}

// SaveMatrix is [SaveSeries] for weights or decoders: a CSV file without a header, or the array values.
func SaveMatrix(path string, m mat.Matrix) error {
	if dense, ok := m.(*mat.Dense); m == nil || ok && dense == nil {
		return fmt.Errorf("%s: the matrix is nil", path)
	}
	rows, columns := m.Dims()
	return save(path, field{"values", nil, []int{rows, columns}, false, func(i int, dst []float64) { mat.Row(dst, i, m) }})
}

func save(path string, fields ...field) error {
	write, known := map[string]func(io.Writer, []field) error{".csv": writeCSV, ".npz": writeNPZ}[strings.ToLower(filepath.Ext(path))]
	if !known {
		return fmt.Errorf("%s: the name must end in .csv or .npz", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, fields) })
}

func writeCSV(w io.Writer, fields []field) error {
	out := csv.NewWriter(w) // It keeps its first error.
	var cells []string
	var row []float64
	for _, f := range fields {
		for _, heading := range f.headings {
			cells = append(cells, plaintext.Inert(heading))
		}
	}
	if len(cells) > 0 {
		out.Write(cells)
	}
	for i := range fields[0].shape[0] {
		cells = cells[:0]
		for _, f := range fields {
			row = slices.Grow(row[:0], f.width())[:f.width()]
			f.row(i, row)
			for _, x := range row {
				cells = append(cells, strconv.FormatFloat(x, 'g', -1, 64))
			}
		}
		out.Write(cells)
	}
	out.Flush()
	return out.Error()
}

func writeNPZ(w io.Writer, fields []field) error {
	z := zip.NewWriter(w)
	for _, f := range fields {
		member, err := z.CreateHeader(&zip.FileHeader{Name: f.name + ".npy", Method: zip.Store})
		if err == nil {
			err = writeNPY(member, f)
		}
		if err != nil {
			return err
		}
	}
	return z.Close()
}

func writeNPY(w io.Writer, f field) error {
	shape := strings.ReplaceAll(strings.Trim(fmt.Sprint(f.shape), "[]"), " ", ", ")
	header := fmt.Sprintf("{'descr': '<%s', 'fortran_order': False, 'shape': (%s,), }", map[bool]string{false: "f8", true: "i8"}[f.whole], shape)
	const length = 128 - 10 // so that the numbers are aligned
	_, err := fmt.Fprintf(w, "%s\x01\x00%c\x00%-*s\n", arrays.NPYMagic, length, length-1, header)
	row := make([]float64, f.width())
	for i := 0; i < f.shape[0] && err == nil; i++ {
		if f.row(i, row); f.whole {
			err = binary.Write(w, binary.LittleEndian, int64(row[0]))
		} else {
			err = binary.Write(w, binary.LittleEndian, row)
		}
	}
	return err
}
