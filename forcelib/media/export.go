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
	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// A field is an array of an NPZ file, or some columns of a CSV file.
type field struct {
	name     string
	headings []string // nil for a bare matrix
	shape    []int    // the number of rows, and of columns unless it is a vector
	whole    bool
	row      func(i int, dst []float64)
}

func (f field) width() int { return append(f.shape, 1)[1] }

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
	return save(path,
		field{"time_s", []string{"time_s"}, []int{s.Len()}, false, func(i int, dst []float64) { dst[0] = float64(s.Time(i)) / 1e9 }},
		field{"values", names, []int{s.Len(), s.Dim}, false, func(i int, dst []float64) { copy(dst, s.Row(i)) }})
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
	_, err := fmt.Fprintf(w, "%s\x01\x00%c\x00%-*s\n", npyMagic, length, length-1, header)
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
