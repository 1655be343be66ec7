package media

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func readCSVText(t *testing.T, text string) (forcelib.Series, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	data, err := Read(t.Context(), path, Options{})
	return data.Series, err
}

const cleanTable = "time,x,y\n0,1.5,-2\n0.002,0.25,1234.5\n0.004,-0.001,0\n"

func TestCSVAsPeopleSaveIt(t *testing.T) {
	want := forcelib.Series{Every: 2 * time.Millisecond, Dim: 2, Values: []float64{1.5, -2, 0.25, 1234.5, -0.001, 0}}
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanTable) }
	encoded := func(e encoding.Encoding, text string) string {
		text, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, text := range map[string]string{
		"clean":               cleanTable,
		"byte-order mark":     "\ufeff" + cleanTable,
		"UTF-16":              encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), with(",", "\t", "\n", "\r\n")),
		"UTF-16 unmarked":     encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanTable),
		"code page":           encoded(charmap.Windows1252, with("time", "time (µs)", "0.002", "2000", "0.004", "4000")),
		"old Mac":             with("\n", "\r"),
		"decimal commas":      "sep=;\n" + with(",", ";", ".", ","),
		"quoted commas":       "time,x,y\n0,\"1,5\",-2\n\"0,002\",\"0,25\",\"1.234,5\"\n\"0,004\",\"−0,001\",0",
		"thousands":           with("1234.5", `"1,234.5"`),
		"aligned":             with("time", "time (s)", ",", "   "),
		"spaces after commas": with(",", ", "),
		"title":               "Time series of 3 runs,,\ntime,12:30\nrate,500\n\n" + cleanTable,
		"comments":            "# time, in seconds\n" + with("y\n", "y\n# first\n") + "% done",
		"blank rows":          with("\n", "\n\n,,\n \n"),
		"blank columns":       with("time", ",time", "\n", ",\n,"),
		"remarks":             with("y\n", "y,note\n", "1234.5", "1234.5,peak 1"),
		"NumPy":               "# time series\n# " + with(",", " "),
		"no header":           with("time,x,y\n", ""),
		"pandas":              ",time,x,y\n0,0,1.5,-2\n1,2e-3,0.25,1234.5\n2,4E-3,-1e-3,0\n",
		"R":                   "\"time\" \"x\" \"y\"\n\"1\" 0 1.5 -2\n\"2\" 0.002 0.25 1234.5\n\"3\" 0.004 -0.001 0\n",
		"milliseconds":        with("time", "Time [ms]", "0.002", "2", "0.004", "4"),
		"no-break space":      with("time", "time\u00a0(ms)", "0.002", "2", "0.004", "4"),
		"t_ms":                with("time", "t_ms", "0.002", "2", "0.004", "4"),
		"row of units":        with("y\n", "y\nms,V,V\n", "0.002", "2", "0.004", "4"),
		"time in the middle":  "T,Time,y\n1.5,0,-2\n0.25,0.002,1234.5\n-0.001,0.004,0\n",
		"last to first":       "time,x,y\n0.004,-0.001,0\n0.002,0.25,1234.5\n0,1.5,-2\n",
	} {
		if got, err := readCSVText(t, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %v, error %v", name, got, err)
		}
	}
}

func TestCSVFaultsAreNamed(t *testing.T) {
	gap := "time (s),x\n"
	for i := range 100 {
		gap += fmt.Sprintf("%d,0\n", i+i/50*30)
	}
	for text, want := range map[string]string{
		"":                                  "the file is empty",
		"time\n0\n1\n":                      "no column of values",
		"PK\x03\x04\x00\x00":                "damaged or truncated NPZ",
		"time,x\n":                          "no numbers under the header",
		"time,x\n0,1\n":                     "at least 2 rows",
		"a,b\n0,1\n0.1,2\n":                 `none of the headings "a, b"`,
		"time (years),b\n0,1\n0.1,2\n":      "none of the headings",
		"time,x,time_ms\n0,1,0\n1,1,1000\n": "columns 1 and 3 are both",
		"time,x\n0,1\n\n1,NaN\n":            `row 4, column 2 (x): "NaN" is not a finite number`,
		"time,x,y\n0,,1\n1,2,3\n":           "row 2, column 2 (x): the value is missing",
		"time,x,y\n0,1,1\n1,2\n":            "row 3, column 3 (y): the value is missing",
		"x,time\n1,0\n#N/A,1\n2,2\n":        `row 3, column 1 (x): "#N/A"`,
		"time,x,y\n0,1,NA\n1,2,NA\n":        `row 2, column 3 (y): "NA"`,
		"time,x,y\n0,1,1 V\n1,2,2 V\n":      `row 2, column 3 (y): "1 V"`,
		"time,x\n1/2/31,1\n2/2/31,2\n":      `row 2, column 1 (time): "1/2/31" is not a time`,
		"time,x\n0,1\n0,5,1,5\n":            "row 3, column 4: the table has only 2 columns",
		"time,x\n0,1\n2,1\n1,1\n":           "row 4, column 1 (time): time 1 does not come after 2",
		"time;x\n0;1,234\n1;2\n":            `row 2, column 2 (x): "1,234" could be 1234 or 1.234`,
		"time;x\n0;0,5\n1;0.5\n":            `row 3, column 2 (x): "0.5"`,
		"0,0.5\n1,0.7\n2,0.1\n":             "could be seconds, milliseconds or row numbers",
		"0.1,0.5\n0.3,0.7\n0.2,0.1\n":       "the first column must be the time",
		"time,x\n1e12,1\n2e12,1\n":          "out of range",
		",time\n0,0.1\n1,0.2\n":             "no column of values",
		gap:                                 "row 52, column 1 (time (s)): a gap from time 49 to 80",
	} {
		if _, err := readCSVText(t, text); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "table.csv") {
			t.Errorf("%.40q: error %v, want %q in it", text, err, want)
		}
	}
}

func TestCSVUnevenSampling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	text := "time,x\n"
	for at := 3.0; at < 4; at += 0.001 + 0.004*rng.Float64() {
		text += fmt.Sprintln(at, ",", math.Sin(2*math.Pi*at))
	}
	s, err := readCSVText(t, text)
	if length := time.Duration(s.Len()) * s.Every; err != nil || (length-time.Second).Abs() > 5*time.Millisecond {
		t.Fatalf("length %v, error %v", length, err)
	}
	for i := range s.Len() - 4 { // The last sample is held.
		if want := math.Sin(2 * math.Pi * s.Time(i).Seconds()); math.Abs(s.Values[i]-want) > 2e-4 {
			t.Fatalf("at %v: %v, want %v", s.Time(i), s.Values[i], want)
		}
	}
}
