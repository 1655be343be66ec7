package sweep

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// An array is a job array that may be in the queue. Its batch has a record of it until it is seen to have ended.
type array struct {
	batch    string
	ID       string // empty if sbatch gave none, and the name has to do
	Name     string
	Clusters string // where it may be; empty for the local cluster
}

func (a array) record() error {
	encode := func(w io.Writer) error { return json.NewEncoder(w).Encode(a) }
	return atomicfile.Write(filepath.Join(a.batch, arrayFile), encode)
}

// recorded is the folder's arrays that may be in the queue.
func (f folder) recorded() (arrays []array) {
	batches, _ := os.ReadDir(f.path("slurm")) // Without the folder there are none.
	for _, batch := range batches {
		a := array{batch: f.path("slurm", batch.Name())}
		data, err := os.ReadFile(filepath.Join(a.batch, arrayFile))
		if err == nil && json.Unmarshal(data, &a) == nil {
			arrays = append(arrays, a)
		}
	}
	return arrays
}

// selection is the arguments that pick out the array for squeue or scancel, which write an id in different ways.
func (a array) selection(idPrefix string) (args []string) {
	if a.Clusters != "" {
		args = append(args, "--clusters="+a.Clusters)
	}
	if a.ID != "" {
		return append(args, idPrefix+a.ID)
	}
	return append(args, "--user="+strconv.Itoa(os.Getuid()), "--name="+a.Name)
}

// goesOn adds to an error how to stop the array.
func (a array) goesOn(err error) error {
	return fmt.Errorf("%w; the tasks go on, unless you run: scancel %s", err, shellWords(a.selection("")...))
}

// taskLine matches a task's id, and not the headings that squeue prints for each cluster.
var taskLine = regexp.MustCompile(`(?m)^\s*\d`)

// inQueue counts the array's tasks that wait or run, in hidden partitions too.
func (s *submission) inQueue(ctx context.Context, a array) (int, error) {
	args := append([]string{"--noheader", "--all", "--array", "--format=%i"}, a.selection("--jobs=")...)
	queue, err := s.ask(ctx, "squeue", args...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") { // It ended so long ago that it is forgotten.
		return 0, nil
	}
	return len(taskLine.FindAllString(queue, -1)), err
}

// await waits until the arrays have left the queue, and keeps s.rest up to date.
// It looks first after the given pause, and then less and less often, to spare the controller.
func (s *submission) await(ctx context.Context, pause time.Duration, arrays ...array) error {
	for _, a := range arrays {
		err := s.follow(ctx, a, pause)
		if err != nil {
			return a.goesOn(err)
		}
		os.Remove(filepath.Join(a.batch, arrayFile))
	}
	s.rest, s.queued = s.missing(s.rest), 0
	s.report("")
	return nil
}

// follow is await for one array.
func (s *submission) follow(ctx context.Context, a array, pause time.Duration) error {
	for failures := 0; ; pause = min(max(pause*11/10, firstPause), time.Minute) {
		err := sleep(ctx, pause)
		if err != nil {
			return err
		}
		queued, err := s.inQueue(ctx, a)
		switch {
		case err == nil && queued == 0:
			return nil
		case err == nil:
			failures = 0
			s.rest, s.queued = s.missing(s.rest), queued
			s.report("")
		case failures == 10 || controllerAway(err) || ctx.Err() != nil:
			return err
		default: // A fault of the network or of authentication may pass, too.
			failures++
			s.report("trying again: " + err.Error())
		}
	}
}
