// Package nb connects forcelib to GoNB notebooks: it shows figures and controls,
// keeps runs on disk and checks claims.
//
// Each cell of a GoNB notebook is a new process, so values do not carry over
// from one to the next. A notebook therefore declares an experiment once and
// calls [Run] in every cell that needs its result: the first call computes,
// and the others load.
//
// Nothing here returns an error. An error is printed and ends the process,
// which fails the cell. Outside a notebook, text goes to standard output and
// pictures are dropped.
package nb

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"example.org/spikeforce/forcelib/internal/system/checkout"
	"example.org/spikeforce/forcelib/sweep"
)

// Paper reports whether experiments are to have the paper's sizes, as asked
// for by --paper or FORCE_PAPER=1.
func Paper() bool { return os.Getenv("FORCE_PAPER") == "1" }

// Sized is the first value when [Paper] is true, and otherwise the second.
func Sized[T any](paper, reduced T) T {
	if Paper() {
		return paper
	}
	return reduced
}

// Must returns v, or fails the cell if err is not nil.
func Must[T any](v T, err error) T {
	Do(err)
	return v
}

// Do fails the cell if err is not nil. It is [Must] for calls that return only
// an error: nb.Do(sim.Lesion(3)).
func Do(err error) {
	if err != nil {
		fail(err)
	}
}

// Path is the place of a file that is named from the project's root, such as
// "data/melodies". An absolute name stays as it is.
func Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	root, found := checkout.Root()
	if !found {
		fail(fmt.Errorf("nb.Path(%q): a program built with -trimpath cannot find the project", name))
	}
	return filepath.Join(root, name)
}

// fail does not return. Tests replace it.
var fail = func(err error) {
	if errors.Is(err, sweep.ErrTaskDone) { // This is a copy of the cell in a Slurm task, and has done its work.
		os.Exit(0)
	}
	if errors.Is(err, errInterrupted) {
		fmt.Fprintln(os.Stderr, "interrupted: run the cell again to go on")
	} else {
		fmt.Fprintf(os.Stderr, "%v\n%s", err, cellLine())
	}
	os.Exit(1)
}

// cellLine locates the call that led here, in the form that GoNB turns into
// a cell and a line.
func cellLine() string {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); strings.HasPrefix(frame.Function, "main.") {
			return fmt.Sprintf("\tat %s:%d\n", frame.File, frame.Line)
		}
	}
	return ""
}
