//go:build unix

package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
)

// These tests stand shell scripts in for Slurm's commands. scripts/test-slurm uses the real ones.

// TestMain makes a copy of the test program act as a task.
func TestMain(m *testing.M) {
	if os.Getenv(batchVariable) == "" {
		firstPause = time.Millisecond
		os.Exit(m.Run())
	}
	s, _ := counted()
	if os.Getenv("OTHER_DATA") != "" {
		s = s.With(func(e *forcelib.Experiment) { e.Train++ })
	}
	if _, err := s.Submit(context.Background(), os.Getenv("SWEEP_DIR"), Slurm{}); !errors.Is(err, ErrTaskDone) {
		fmt.Println(err)
		os.Exit(1)
	}
}

// cluster puts the stand-ins on the PATH. Its sbatch notes its arguments, and runs at once
// each task that is not in $LOST; only the first array loses any.
func cluster(t *testing.T, config string) (dir string, submitted func() []string) {
	bin := t.TempDir()
	dir = filepath.Join(t.TempDir(), "it's 100% $shared")
	log := filepath.Join(bin, "log")
	for name, body := range map[string]string{
		"scontrol": "echo '" + config + "'",
		"squeue":   "",
		"sbatch": `[ -f "$LOG" ] && LOST=; echo "$*" >>"$LOG"
for arg; do case $arg in --array=0-*) last=${arg#*0-} ;; --partition=none) echo 'invalid partition' >&2; exit 1 ;; esac; done
i=0; while [ $i -le "$last" ]; do
  [ "$i" = "$LOST" ] || SLURM_ARRAY_TASK_ID=$i sh "$arg" >"${arg%/*}/$i.log"; i=$((i+1))
done`,
	} {
		must(0, os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\n"+body+"\n"), 0o777))
	}
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("LOG", log)
	t.Setenv("SWEEP_DIR", dir)
	return dir, func() []string { return slices.Collect(strings.Lines(string(must(os.ReadFile(log))))) }
}

func TestLostTasksAreSubmittedAgain(t *testing.T) {
	dir, submitted := cluster(t, "MaxArraySize = 1001\nSchedulerParameters = bf_continue,max_array_tasks=4")
	t.Setenv("LOST", "1")
	s, _ := counted()
	slurm := Slurm{Partition: "long", Time: "1:00:00", Memory: "2G", Options: []string{"--account=lab"}}
	if got, want := must(s.Submit(t.Context(), dir, slurm)), must(s.Run(t.Context(), t.TempDir())); !reflect.DeepEqual(got, want) {
		t.Errorf("the cluster gave %v, and this machine %v", got, want)
	}
	must(s.Submit(t.Context(), dir, slurm))
	const options = "--partition=long --time=1:00:00 --mem=2G --account=lab "
	if calls := submitted(); len(calls) != 2 || !strings.HasPrefix(calls[0], options+"--array=0-3 ") || !strings.HasPrefix(calls[1], options+"--array=0-2 ") || !strings.Contains(calls[0], "100%% ") {
		t.Errorf("sbatch was called with %q", calls)
	}
}

func TestClusterFaultsAreNamed(t *testing.T) {
	s, _ := counted()
	fails := func(want, dir string, slurm Slurm) {
		t.Helper()
		if _, err := s.Submit(t.Context(), dir, slurm); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
	dir, _ := cluster(t, "MaxArraySize = 0")
	fails("does not allow job arrays", dir, Slurm{})
	dir, _ = cluster(t, "MaxArraySize = 9")
	fails("invalid partition", dir, Slurm{Partition: "none"})
	dir, submitted := cluster(t, "MaxArraySize = 9")
	t.Setenv("OTHER_DATA", "1")
	if fails("not the one that was submitted", dir, Slurm{Tasks: 1}); len(submitted()) != 2 {
		t.Errorf("%d arrays were submitted in vain, want 2", len(submitted()))
	}
	t.Setenv("PATH", t.TempDir())
	fails("Slurm's commands", dir, Slurm{})
}

func TestArgumentsStayText(t *testing.T) {
	batch := filepath.Join(t.TempDir(), "a 'batch' $x")
	args := []string{"two words", "it's", "$(echo no)", "`echo no`", "; echo no", "line\n#SBATCH --time=1", "", `\`, "*"}
	must(0, os.Mkdir(batch, 0o777))
	must(0, os.WriteFile(filepath.Join(batch, programFile), []byte("#!/bin/sh\nprintf '%s|' \"$@\"\n"), 0o777))
	if got, want := string(must(exec.Command("sh", "-c", script(batch, args)).Output())), strings.Join(args, "|")+"|"; got != want {
		t.Errorf("the program got %q, want %q", got, want)
	}
}
