package media

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.org/spikeforce/forcelib/internal/format/plaintext"
)

var fuzzedOptions = []Options{
	{}, khz, {Rate: 30, Time: "columns"}, {TimeUnit: ms, Fill: 3}, {TimeColumn: "1", Rate: 1000},
	{Rate: 1000, Columns: "2-", From: new(ms), To: new(5 * ms)}, {Rate: 1, Variable: "c{:}"}, {Rate: 1, Height: 2, Width: 2},
	{Bin: ms, From: new(0 * ms), To: new(9 * ms)}, {Bin: ms, Condition: "3", From: new(-ms), To: new(9 * ms)},
	{Bin: ms, Variable: "c", From: new(0 * ms), To: new(9 * ms)},
}

// fuzzFiles starts from the tests' files of text, or from their others.
func fuzzFiles(f *testing.F, text bool, seeds ...[]byte) {
	for _, c := range saved() {
		seeds = append(seeds, c.file)
	}
	for _, pattern := range []string{"*.csv", "*.txt", "*.trc", "*.mat"} {
		for _, path := range must(filepath.Glob("testdata/files/" + pattern)) {
			seeds = append(seeds, must(os.ReadFile(path)))
		}
	}
	for _, seed := range seeds {
		for k := range fuzzedOptions {
			if plaintext.IsText(seed) == text {
				f.Add(seed, uint8(k))
			}
		}
	}
	f.Fuzz(func(t *testing.T, file []byte, k uint8) { parse(t, file, fuzzedOptions[int(k)%len(fuzzedOptions)]) })
}

func FuzzArrays(f *testing.F) {
	vector := matFile(le, false, matVariable{"", 6, 9, 1, 3, []float64{0.001, 0.002, 0.005}})[128:]
	cells := matFile(le, false, matVariable{"c", 1, 14, 1, 2, vector[8:]})
	cells = append(cells, vector...)
	le.PutUint32(cells[132:], uint32(len(cells)-136))
	fuzzFiles(f, false, cells, doubles("2, 3, 2", make([]float64, 12)...))
}

func FuzzTables(f *testing.F) {
	fuzzFiles(f, true, []byte("# t (ms) x\n0 1\n1 2\n5 3"), []byte("sep=;\n;time;x\n0;0,1;1.000,5\n1;0,2;2"), []byte("x\n0,5\n1\n"),
		[]byte("trial,unit,side,time_s\n1,1,a,0.001\n2,1,b,0\n"), []byte("Devices\n9\nFrame,Sub Frame,X,X\n1,0,1,2\n1,1,3,4\nJoints\n"))
}

// FuzzWorkbooks changes the XML of a sheet, as the archive's checksum would stop any change to the file.
func FuzzWorkbooks(f *testing.F) {
	book := excelize.NewFile()
	for cell, row := range map[string][]any{"A1": {"time", "x"}, "A2": {0, 1.5}, "A3": {0.01, 2}} {
		must(0, book.SetSheetRow("Sheet1", cell, &row))
	}
	file := must(book.WriteToBuffer()).Bytes()
	z := must(zip.NewReader(bytes.NewReader(file), int64(len(file))))
	const sheet = "xl/worksheets/sheet1.xml"
	f.Add(must(io.ReadAll(must(z.Open(sheet)))))
	if d := must(parse(f, file, Options{})); d.Rate != 100 || d.Series.Values[0] != 1.5 {
		f.Fatalf("got %+v", d)
	}
	f.Fuzz(func(t *testing.T, xml []byte) {
		var changed bytes.Buffer
		w := zip.NewWriter(&changed)
		for _, member := range z.File {
			if member.Name != sheet {
				must(0, w.Copy(member))
			}
		}
		must(must(w.CreateHeader(&zip.FileHeader{Name: sheet})).Write(xml))
		must(0, w.Close())
		parse(t, changed.Bytes(), Options{})
	})
}
