//go:build unix

package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"golang.org/x/sync/errgroup"

	"example.org/spikeforce/forcelib"
)

// Shell scripts stand in for Slurm's commands here, as its manual describes them.
// scripts/test-slurm uses the real ones. Files in the folder $SLURM tell them how to behave:
//
//	away     the controller does not answer
//	queued   arrays stay in the queue, after their tasks have run
//	timeout  sbatch submits the next array, but hears no answer
//	dropped  sbatch hears no answer, and the next array is lost
var standIns = map[string]string{
	"scontrol": `echo "${CONFIG:-MaxArraySize = 1001}"`,
	"squeue": `
for arg; do case $arg in
  --all) HIDDEN= ;; --jobs=*) HIDDEN= id=${arg#*=} ;; --name=*) name=${arg#*=} ;; --clusters=*) cluster=${arg#*=} ;;
esac; done
[ -z "$cluster" ] || echo "CLUSTER: $cluster"
if [ ! -f "$SLURM/queued" ]; then
  [ -z "$id" ] || { echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1; }
elif [ -z "$HIDDEN$SQUEUE_PARTITION" ] && [ "$cluster" = "$CLUSTER" ]; then
  if [ "$id" = 77 ] || grep -qxse "$name" "$SLURM/name"; then echo 77_0; fi
fi`,
	"sbatch": `
refuse() { printf 'sbatch: error: %s\n' "$@" >&2; exit 1; }
unanswered() {
  [ -f "$SLURM/$1" ] || return 0
  rm "$SLURM/$1"; refuse 'Batch job submission failed: Socket timed out on send/recv operation'
}
for arg; do case $arg in
  --array=0-*) last=${arg#*0-} ;; --job-name=*) name=${arg#*=} ;; --quiet) quiet=1 ;;
  --partition=none) refuse 'invalid partition' ;;
esac; done
[ "$last" -lt "${MAX_SUBMIT:-999}" ] || refuse QOSMaxSubmitJobPerUserLimit 'Job violates accounting/QOS policy'
unanswered dropped
[ ! -f "$SLURM/name" ] || LOST=
echo "$name" >"$SLURM/name"
i=0; while [ $i -le "$last" ]; do
  case $i in ${LOST:-none}) ;; *) SLURM_ARRAY_TASK_ID=$i sh "$arg" >"${arg%/*}/$i.log" 2>&1 ;; esac
  i=$((i+1))
done
unanswered timeout
[ -n "$quiet" ] || printf 'Welcome to 1 cluster\n77%s\n' "${CLUSTER:+;$CLUSTER}"`,
}

const standInStart = `#!/bin/sh
echo "$*" >>"$0.calls"
[ ! -f "$SLURM/away" ] || { echo 'error: Unable to contact slurm controller (connect failure)' >&2; exit 1; }
`

// A cluster is the stand-ins, and a folder for a sweep.
type cluster struct {
	*testing.T
	bin, dir string
}

// onCluster runs a test with the stand-ins on the PATH, and with a clock that skips every wait.
func onCluster(t *testing.T, test func(cluster)) {
	bin, dir := t.TempDir(), filepath.Join(t.TempDir(), "it's 100% $shared")
	for name, body := range standIns {
		must(0, os.WriteFile(filepath.Join(bin, name), []byte(standInStart+body+"\n"), 0o777))
	}
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("SLURM", bin)
	t.Setenv("SWEEP_DIR", dir)
	// The engine's workers spin until a time has passed, which on this clock it never would.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	synctest.Test(t, func(t *testing.T) { test(cluster{t, bin, dir}) })
}

func (c cluster) set(state string)   { must(0, os.WriteFile(filepath.Join(c.bin, state), nil, 0o666)) }
func (c cluster) unset(state string) { must(0, os.Remove(filepath.Join(c.bin, state))) }

// calls is the arguments of each call of a command.
func (c cluster) calls(command string) []string {
	log, _ := os.ReadFile(filepath.Join(c.bin, command+".calls"))
	return slices.Collect(strings.Lines(string(log)))
}

// programs counts the copies of the program in the sweep's folder.
func (c cluster) programs() int {
	return len(must(filepath.Glob(filepath.Join(c.dir, "slurm", "*", programFile))))
}

// succeeds submits the counted sweep, and wants the table that this machine computes, after so many calls of sbatch.
func (c cluster) succeeds(slurm Slurm, sbatches int, watch ...func(Progress)) {
	c.Helper()
	s, _ := counted()
	got, err := s.Submit(c.Context(), c.dir, slurm, watch...)
	if err != nil || !reflect.DeepEqual(got, must(s.Run(c.Context(), c.TempDir()))) {
		c.Errorf("the cluster gave %v and the error %v", got, err)
	}
	if len(c.calls("sbatch")) != sbatches {
		c.Errorf("sbatch was called with %q, want %d calls", c.calls("sbatch"), sbatches)
	}
}

func (c cluster) fails(ctx context.Context, slurm Slurm, want string) {
	c.Helper()
	s, _ := counted()
	_, err := s.Submit(ctx, c.dir, slurm)
	if err == nil || !strings.Contains(err.Error(), want) {
		c.Errorf("got %v, want %q in it", err, want)
	}
}

// programs are what a test and its tasks both run. $PROGRAM names one.
var programs = map[string]func(ctx context.Context, dir string) error{
	"counted": func(ctx context.Context, dir string) error {
		s, _ := counted()
		return submit(ctx, s, dir)
	},
	"other data": func(ctx context.Context, dir string) error {
		shareWait = 0
		s, _ := counted()
		return submit(ctx, s.With(func(e *forcelib.Experiment) { e.Train += ms }), dir)
	},
	"one after another": func(ctx context.Context, dir string) error {
		coarse, err := Sweep{Points: Grid(small(), Q(5, 10))}.Submit(ctx, dir, Slurm{})
		if err != nil {
			return err
		}
		rate, _ := coarse.Rows[1].Number("rate_hz")
		s, _ := counted()
		s.Points = Grid(small(), Q(5, 10)) // The same points, but with a measure.
		err = submit(ctx, s, dir)
		if err != nil {
			return err
		}
		return submit(ctx, Sweep{Points: Grid(small(), Q(rate, rate+1))}, dir+"2")
	},
	"side by side": func(ctx context.Context, dir string) error {
		both, ctx := errgroup.WithContext(ctx)
		both.Go(func() error { return submit(ctx, Sweep{Points: Grid(small(), Q(5, 10))}, dir) })
		both.Go(func() error { return submit(ctx, Sweep{Points: Grid(small(), Q(6, 11))}, dir+"2") })
		return both.Wait()
	},
	"time limit": stoppedPartWay,
	"stuck":      stoppedPartWay,
}

// submit also checks that the table is whole.
func submit(ctx context.Context, s Sweep, dir string) error {
	table, err := s.Submit(ctx, dir, Slurm{})
	if err == nil && len(table.Where("status", "ok").Rows) != len(s.Points) {
		return fmt.Errorf("the table is %v", table)
	}
	return err
}

// stoppedPartWay is one point, whose tasks get 40 ms of its 160 ms further, as if at a time limit.
// Under "stuck" they only write their checkpoint again, after the first.
func stoppedPartWay(ctx context.Context, dir string) error {
	s := Sweep{Points: Grid(small())}
	if os.Getenv(batchVariable) == "" {
		return submit(ctx, s, dir)
	}
	f := must(s.in(dir))
	e, path := f.scored(0), f.path("points", must(f.job(0)).File+".checkpoint")
	sim, err := forcelib.Load(path)
	if err != nil {
		sim = must(e.Start())
	}
	if sim.Now() >= 120*ms {
		return submit(ctx, s, dir)
	}
	if err != nil || os.Getenv("PROGRAM") != "stuck" {
		must(sim.Advance(ctx, forcelib.Phase{Duration: 40 * ms}))
	}
	return errors.Join(os.MkdirAll(f.path("points"), 0o777), sim.Save(path), errors.New("CANCELLED DUE TO TIME LIMIT"))
}

// TestMain makes a copy of the test program act as a task.
func TestMain(m *testing.M) {
	if os.Getenv(batchVariable) == "" {
		os.Exit(m.Run())
	}
	for _, inherited := range []string{"GONB_PIPE", "GONB_PIPE_BACK", "SLURM_MEM_PER_NODE"} {
		if os.Getenv(inherited) != "" {
			fmt.Println("the task has", inherited)
			os.Exit(1)
		}
	}
	err := programs[cmp.Or(os.Getenv("PROGRAM"), "counted")](context.Background(), os.Getenv("SWEEP_DIR"))
	if !errors.Is(err, ErrTaskDone) {
		fmt.Println(err)
		os.Exit(1)
	}
}
