package hdf5

import (
	"errors"
	"os"
	"strings"
	"testing"
)

// scripts/tests/test_lab_files.py reads the files that h5py and pynwb write.

func TestWithoutPython(t *testing.T) {
	t.Setenv("PATH", "")
	find := findInCheckout
	t.Cleanup(func() { findInCheckout = find })
	findInCheckout = func(string) (string, bool) { return "", false }
	if _, err := Open(t.Context(), "any.h5"); !errors.Is(err, ErrNoPython) {
		t.Errorf("got %v", err)
	}
}

func TestModulesInTheWorkingDirectoryAreNotRun(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"h5py.py", "json.py", "-bad.h5"} {
		if err := os.WriteFile(name, []byte("open('ran', 'w')"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	_, err := Open(t.Context(), "-bad.h5")
	if _, missing := os.Stat("ran"); missing == nil {
		t.Fatal("a module in the working directory was run")
	}
	if errors.Is(err, ErrNoPython) {
		t.Skip(err)
	}
	if err == nil || !strings.Contains(err.Error(), "signature not found") {
		t.Errorf("got %v", err)
	}
}
