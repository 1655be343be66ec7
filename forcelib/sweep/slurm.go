package sweep

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Slurm says how to submit a sweep. What is left empty takes the cluster's default.
type Slurm struct {
	Partition string
	Time      string   // limit of each task, as sbatch writes it: "2:00:00"
	Memory    string   // of each task: "2G"
	Tasks     int      // most tasks in the array; 0 means 200. The cluster's MaxArraySize also holds
	Options   []string // more arguments for sbatch: "--account=lab", "--cpus-per-task=4"
}

// Submit is [Sweep.Run] on a Slurm cluster whose nodes share dir. It deals the missing points
// to the tasks of a job array, waits for it, and submits what is still missing then,
// until two arrays in a row have brought nothing.
//
// Each task runs a copy of this program, with the same arguments and working directory. There
// Submit computes the task's points instead, and returns [ErrTaskDone].
//
// If ctx ends, the array goes on. A later Submit to the same folder waits for it first.
func (s Sweep) Submit(ctx context.Context, dir string, slurm Slurm, watch ...func(Progress)) (Table, error) {
	f, err := s.in(dir)
	if err != nil {
		return Table{}, err
	}
	if batch := os.Getenv(batchVariable); batch != "" {
		return Table{}, cmp.Or(f.task(ctx, batch), ErrTaskDone)
	}
	if slurm.Tasks < 0 {
		return Table{}, fmt.Errorf("Slurm.Tasks must be at least 0, but is %d", slurm.Tasks)
	}
	jobs, err := f.jobs(ctx)
	if err != nil {
		return Table{}, err
	}
	if err := os.MkdirAll(f.path("slurm"), 0o777); err != nil {
		return Table{}, err
	}
	// The folder has one name, and so its arrays have, from wherever it is reached.
	if f.dir, err = filepath.Abs(dir); err == nil {
		f.dir, err = filepath.EvalSymlinks(f.dir)
	}
	if err != nil {
		return Table{}, err
	}
	for rest, barren, batch := jobs, 0, ""; ; {
		before := len(rest)
		if rest, err = f.await(ctx, rest, len(jobs), watch); err != nil {
			return Table{}, err
		}
		if barren++; len(rest) < before || batch == "" {
			barren = 0
		}
		switch {
		case len(rest) == 0:
			return f.measured(ctx, jobs)
		case barren == 2:
			return Table{}, fmt.Errorf("%d points are missing, and the last two job arrays computed none of them: see the logs in %s%s", len(rest), batch, lastWords(batch))
		}
		if batch, err = f.submit(ctx, slurm, rest); err != nil {
			return Table{}, err
		}
	}
}

// jobName is the name of this folder's arrays in Slurm's queue.
func (f folder) jobName() string { return fmt.Sprintf("force-%.6x", sha256.Sum256([]byte(f.dir))) }

// firstPause is replaced by tests.
var firstPause = time.Second

// await waits until none of the folder's tasks is in the queue, and returns the jobs that are missing then.
// It asks less and less often, to spare the controller.
func (f folder) await(ctx context.Context, rest []job, total int, watch []func(Progress)) ([]job, error) {
	for pause, failures := firstPause, 0; ; pause = min(pause*11/10, time.Minute) {
		queue, err := command(ctx, "squeue", "--noheader", "--array", "--format=%i", "--name="+f.jobName())
		if err == nil {
			rest, failures = f.missing(rest), 0
			queued := len(strings.Fields(queue))
			if tell(watch, Progress{total - len(rest), total, queued}); queued == 0 {
				return rest, nil
			}
		} else if failures++; failures == 5 || errors.Is(err, exec.ErrNotFound) { // A busy controller can time out.
			return nil, err
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil, fmt.Errorf("%w; the tasks go on, unless you run: scancel --name=%s", ctx.Err(), f.jobName())
		}
	}
}

// submit starts one job array, and returns the folder of its script and logs.
func (f folder) submit(ctx context.Context, slurm Slurm, jobs []job) (batch string, err error) {
	limit, err := maxArraySize(ctx)
	if err != nil {
		return "", err
	}
	tasks := min(len(jobs), cmp.Or(slurm.Tasks, 200), limit)
	if batch, err = f.prepare(jobs, tasks); err != nil {
		return "", err
	}
	var args []string
	for _, option := range [][2]string{{"partition", slurm.Partition}, {"time", slurm.Time}, {"mem", slurm.Memory}} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	args = append(append(args, slurm.Options...), // The last of two options wins, so ours come after.
		fmt.Sprintf("--array=0-%d", tasks-1), "--job-name="+f.jobName(),
		"--output="+filepath.Join(strings.ReplaceAll(batch, "%", "%%"), "%a.log"), filepath.Join(batch, scriptFile))
	if _, err := command(ctx, "sbatch", args...); err != nil {
		os.RemoveAll(batch)
		return "", err
	}
	return batch, nil
}

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// maxArraySize is the most tasks that the cluster allows in an array.
func maxArraySize(ctx context.Context) (int, error) {
	config, err := command(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	limit := -1
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil && (limit < 0 || n < limit) {
			limit = n
		}
	}
	if limit < 1 {
		return 0, errors.New("this cluster does not allow job arrays: scontrol show config gives no MaxArraySize above 0")
	}
	return limit, nil
}

// command runs one of Slurm's programs, and returns what it printed.
func command(ctx context.Context, name string, args ...string) (string, error) {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%w: submit from a machine that has Slurm's commands", err)
	case err != nil:
		return "", fmt.Errorf("%s: %w: %s", name, err, bytes.TrimSpace(complaint.Bytes()))
	}
	return string(out), nil
}
