package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	// submitLimit matches QOSMaxSubmitJobPerUserLimit and its kin, under which each task counts as a job.
	submitLimit = regexp.MustCompile(`\w*SubmitJob\w*`)
	// submitted matches the id and the cluster that sbatch --parsable prints, among whatever a site adds.
	submitted   = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*$`)
	arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)
)

// submit starts a job array for the missing points, with as many tasks as the cluster takes.
func (s *submission) submit(ctx context.Context) (a array, err error) {
	if s.slurm.option("a", "array") != "" {
		s.report("sbatch's --array is ignored, as the sweep sets it: limit the tasks with --tasks or Slurm.Tasks")
	}
	limit, err := s.maxArraySize(ctx)
	if err != nil {
		return a, err
	}
	tasks := min(len(s.rest), s.slurm.Tasks, limit)
	for {
		err = s.persist(ctx, func() (err error) {
			a, err = s.submitOnce(ctx, tasks)
			return err
		})
		if err == nil {
			s.queued = tasks
			s.report("")
			return a, nil
		}
		reason := submitLimit.FindString(err.Error())
		switch {
		case reason != "" && tasks > 1:
			s.report(fmt.Sprintf("the cluster refused %d tasks (%s): trying %d", tasks, reason, tasks/2))
			tasks /= 2
			s.slurm.Tasks = tasks
		case reason != "":
			return a, fmt.Errorf("the cluster takes no more jobs from you, not even with --tasks 1: "+
				"submit again when some of yours have ended (%w)", err)
		case strings.Contains(err.Error(), "job submit limit"):
			return a, fmt.Errorf("%w: try fewer --tasks than %d, or a lower --time or --mem", err, tasks)
		default:
			return a, err
		}
	}
}

// submitOnce makes a batch and calls sbatch. It removes the batch again only if it is sure that no array needs it.
func (s *submission) submitOnce(ctx context.Context, tasks int) (a array, err error) {
	batch, err := s.prepare(s.rest, tasks)
	if err != nil {
		return a, err
	}
	// The array is on record before it exists, as this program may be killed while sbatch runs.
	name := cmp.Or(s.slurm.option("J", "job-name"), "force-"+filepath.Base(batch))
	a = array{batch: batch, Name: name, Clusters: s.slurm.clusters()}
	err = a.record()
	if err != nil {
		os.RemoveAll(batch)
		return a, err
	}
	out, failure := command(ctx, "sbatch", s.slurm.arguments(a, tasks)...)
	match := submitted.FindStringSubmatch(out)
	if match != nil {
		a.ID, a.Clusters = match[1], match[2]
	}
	if match != nil || failure == nil { // Under --wait a task's failure is sbatch's, and under --quiet it gives no id.
		return a, a.record()
	}
	if controllerAway(failure) || ctx.Err() != nil {
		exists, err := s.exists(ctx, a)
		if err != nil {
			return a, a.goesOn(err)
		}
		if exists {
			return a, a.record()
		}
	}
	os.RemoveAll(batch)
	return a, failure
}

// exists reports whether the controller took an array, although sbatch heard no answer.
func (s *submission) exists(ctx context.Context, a array) (bool, error) {
	err := sleep(ctx, time.Minute) // The request may still be waiting its turn.
	if err != nil {
		return false, err
	}
	queued, err := s.inQueue(ctx, a)
	return queued > 0 || hasStarted(a.batch), err
}

// arguments are sbatch's. Of two equal options the last wins.
func (s Slurm) arguments(a array, tasks int) []string {
	var args []string
	for _, option := range [][2]string{{"partition", s.Partition}, {"time", s.Time}, {"mem", s.Memory}} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	args = append(args, s.Options...)
	args = append(args, fmt.Sprintf("--array=0-%d", tasks-1), "--parsable", "--job-name="+a.Name)
	if s.option("o", "output") == "" {
		args = append(args, "--output="+filepath.Join(strings.ReplaceAll(a.batch, "%", "%%"), "%a.log"))
	}
	return append(args, filepath.Join(a.batch, scriptFile))
}

// maxArraySize is the most tasks that each of the chosen clusters allows in an array.
func (s *submission) maxArraySize(ctx context.Context) (int, error) {
	limit := -1
	for cluster := range strings.SplitSeq(s.slurm.clusters(), ",") {
		args := []string{"show", "config"}
		if cluster != "" && cluster != "all" { // scontrol speaks to one cluster at a time.
			args = append([]string{"--clusters=" + cluster}, args...)
		}
		config, err := s.ask(ctx, "scontrol", args...)
		if err != nil {
			return 0, err
		}
		for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
			n, err := strconv.Atoi(match[1])
			if err == nil && (limit < 0 || n < limit) {
				limit = n
			}
		}
	}
	if limit < 1 {
		return 0, errors.New("this cluster does not allow job arrays: scontrol gives no MaxArraySize above 0")
	}
	return limit, nil
}
