package digests

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// varying matches the usual functions whose last bit depends on the processor.
var varying = regexp.MustCompile(`\bmath\.(A?(?i:sin|cos|tan)\w*|Exp|Exp2|Log\w*|Pow|Hypot|Cbrt|Erf\w*|Gamma)\b|` +
	`\.(Norm|Exp)Float64\b|\bfloats\.(Sum|Dot|AddScaled\w*|Distance)\b|\bstat\.[A-Z]\w*`)

// A rare difference, such as one in the tail of a distribution, would slip past the digests.
func TestSourcesAvoidFunctionsThatVary(t *testing.T) {
	for _, pattern := range []string{
		"../../*.go", "../../signals/*.go", "../engine/*/*.go", "../../fit/circuit.go", "../../fit/transfer.go",
	} {
		paths := must(filepath.Glob(pattern))
		if len(paths) == 0 {
			t.Errorf("no files match %s", pattern)
		}
		for _, path := range paths {
			if strings.HasSuffix(path, "_test.go") {
				continue
			}
			for line := range strings.Lines(string(must(os.ReadFile(path)))) {
				code, _, _ := strings.Cut(line, "//")
				if name := varying.FindString(code); name != "" {
					t.Errorf("%s uses %s: take package scalar's or kernel's in its place", path, name)
				}
			}
		}
	}
}
