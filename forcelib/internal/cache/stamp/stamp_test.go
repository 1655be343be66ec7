package stamp

import (
	"bytes"
	"strings"
	"testing"
	"testing/fstest"
)

var project = map[string]string{
	"core.go":            "package forcelib\nimport \"" + Root + "/internal/fast\"\nfunc Step() int { return fast.Add(1) } // steps\n",
	"core_test.go":       "package forcelib\nconst tested = 2\n",
	"internal/fast/a.go": "//go:build amd64\n\npackage fast\nfunc Add(int) int\n",
	"internal/fast/a.s":  "// adds\nADDQ $3, AX // sum\n",
	"internal/idle/a.go": "package idle\nconst Idle = 4\n",
	"signals/a.go": `package signals
import (
	"math/rand/v2"
	core "` + Root + `"
)
type sine struct{}
type noise[T any] struct{}
var table []int
func Sine() sine { table = []int{5}; return sine{} }
func (*noise[T]) At() int { return rand.Int() + core.Step() + 6 }
func unused() int { return 7 }
`,
	"signals/b.go": "package signals\nconst gain = 8\nfunc (sine) At() int { return table[0] * helper(\"//x\") }\nfunc helper(string) int { return gain }\n",
}

func TestWhichEditsChangeAStamp(t *testing.T) {
	stamps := func(old, edited string) (sums [4][]byte) {
		files := fstest.MapFS{}
		for name, src := range project {
			files[name] = &fstest.MapFile{Data: []byte(strings.Replace(src, old, edited, 1))}
		}
		for i, of := range [][]string{{Root}, {Root + "/signals", "sine"}, {Root + "/signals", "noise"}, {Root + "/signals", "unknown"}} {
			var err error
			if sums[i], err = Of(files, of[0], of[1:]...); err != nil {
				t.Fatal(err)
			}
		}
		return sums
	}
	before := stamps("", "")
	for _, edit := range []struct{ old, edited, changes string }{ // Core, Sine, Noise, Unknown
		{"// steps", "/* more */ // words", ""},
		{"// sum", "// total\n\n// done", ""},
		{"gain = 8", "gain   =\n8", ""},
		{"tested = 2", "tested = 0", ""},
		{"Idle = 4", "Idle = 0", ""},
		{"Add(1)", "Add(0)", "CNU"},
		{"$3", "$0", "CNU"},
		{"build amd64", "build arm64", "CNU"},
		{"{5}", "{0}", "SU"},
		{"gain = 8", "gain = 0", "SU"},
		{"//x", "//y", "SU"},
		{"+ 6", "- 6", "NU"},
		{"rand/v2", "rand", "NU"},
		{"return 7", "return 0", "U"},
		{"func unused() int { return 7 }", "func init() {}", "SNU"},
	} {
		changes := ""
		for i, sum := range stamps(edit.old, edit.edited) {
			if !bytes.Equal(sum, before[i]) {
				changes += "CSNU"[i : i+1]
			}
		}
		if changes != edit.changes {
			t.Errorf("%q to %q changes the stamps %q, want %q", edit.old, edit.edited, changes, edit.changes)
		}
	}
}

func TestMissingSourceIsAnError(t *testing.T) {
	_, err := Of(fstest.MapFS{"core.go": {Data: []byte(project["core.go"])}}, Root)
	if err == nil || !strings.Contains(err.Error(), "internal/fast") {
		t.Errorf("got %v, want an error that names the package", err)
	}
}
