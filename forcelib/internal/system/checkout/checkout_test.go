package checkout

import (
	"os"
	"path/filepath"
	"testing"
)

func TestFindLooksOnlyBesideTheNearestModule(t *testing.T) {
	top := t.TempDir()
	for _, name := range []string{"go.mod", "data/outer", "my project/go.mod", "my project/data/inner"} {
		path := filepath.Join(top, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(top)
	program := filepath.Join(top, "my project", "bin", "force")
	if got, _ := find("data/inner", "trimmed/source.go", program); got != filepath.Join(top, "my project", "data", "inner") {
		t.Errorf("found %q for the project's own file", got)
	}
	if got, found := find("data/outer", "trimmed/source.go", "", program); found {
		t.Errorf("found %s, outside the project", got)
	}
}
