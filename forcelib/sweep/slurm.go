package sweep

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Slurm says how to submit a sweep. What is left empty takes the cluster's default.
type Slurm struct {
	Partition string
	Time      string   // limit of each task, as sbatch writes it: "2:00:00"
	Memory    string   // of each task: "2G"
	Tasks     int      // most tasks in the array; 0 means 200. The cluster's limits also hold
	Options   []string // more arguments for sbatch, except --array: "--account=lab", "--cpus-per-task=4"
}

// option is the last value that the Options give to one of sbatch's, whose long name is a regular expression.
func (s Slurm) option(short, long string) (value string) {
	spelled := regexp.MustCompile("(?:^|\n)(?:-" + short + "\\s?|--" + long + "[=\n])(.+)")
	for _, match := range spelled.FindAllStringSubmatch(strings.Join(s.Options, "\n"), -1) {
		value = match[1]
	}
	return value
}

// clusters is those to which sbatch may send an array, with commas between. It is empty for the local one.
func (s Slurm) clusters() string {
	return cmp.Or(s.option("M", "clusters?"), os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS"))
}

// Submit is [Sweep.Run] on a Slurm cluster whose nodes share dir. It deals the missing points
// to the tasks of a job array, waits for it, and submits what is still missing then,
// until two arrays in a row have neither finished a point nor advanced a checkpoint.
//
// Each task runs a copy of this program from its start, with the same arguments and working directory. There
// a Submit of a sweep that is finished returns its table, and the Submit that made the task computes
// the task's points and returns [ErrTaskDone].
//
// If ctx ends, the array goes on. A later Submit to the same folder waits for it first.
func (s Sweep) Submit(ctx context.Context, dir string, slurm Slurm, watch ...func(Progress)) (Table, error) {
	f, err := s.in(dir)
	if err != nil {
		return Table{}, err
	}
	batch := os.Getenv(batchVariable)
	if batch != "" {
		return f.inTask(ctx, batch)
	}
	if slurm.Tasks < 0 {
		return Table{}, fmt.Errorf("Slurm.Tasks must be at least 0, but is %d", slurm.Tasks)
	}
	f.dir, err = filepath.Abs(dir)
	if err != nil {
		return Table{}, err
	}
	jobs, err := f.jobs(ctx)
	if err != nil {
		return Table{}, err
	}
	slurm.Tasks = cmp.Or(slurm.Tasks, 200)
	sub := submission{folder: f, slurm: slurm, watch: watch, all: jobs}
	err = sub.finish(ctx)
	if err != nil {
		return Table{}, err
	}
	return f.table(jobs), nil
}

// A submission is one call of Submit, on the machine that submits.
type submission struct {
	folder
	slurm     Slurm
	watch     []func(Progress)
	all, rest []job // rest is those that were missing at the last look
	queued    int   // tasks
}

// report tells the watchers how things stand, with a remark or none.
func (s *submission) report(remark string) {
	tell(s.watch, Progress{Done: len(s.all) - len(s.rest), Total: len(s.all), Queued: s.queued, Remark: remark})
}

// finish submits arrays until every point is stored and measured.
func (s *submission) finish(ctx context.Context) error {
	s.rest = s.missing(s.all)
	err := s.await(ctx, 0, s.recorded()...)
	if err != nil {
		return err
	}
	furthest := map[string]int64{}
	s.checkpointsAdvanced(furthest)
	var latest array
	for barren := 0; ; {
		if len(s.rest) == 0 {
			err = s.measureStored(ctx, s.all)
			s.rest = s.missing(s.all) // A result may have proved to be damaged.
			if err != nil || len(s.rest) == 0 {
				return err
			}
		}
		if barren == 2 {
			return fmt.Errorf("%d points are missing, and the last two job arrays computed none of them: "+
				"see the logs in %s%s", len(s.rest), latest.batch, lastWords(latest.batch))
		}
		before := len(s.rest)
		latest, err = s.submit(ctx)
		if err != nil {
			return err
		}
		err = s.await(ctx, firstPause, latest)
		if err != nil {
			return err
		}
		barren++
		if s.checkpointsAdvanced(furthest) || len(s.rest) < before {
			barren = 0
		}
	}
}

// checkpointsAdvanced reports whether a missing point's checkpoint is at a later step than furthest has for it,
// and brings furthest up to date. A file that is merely written again is no progress.
func (s *submission) checkpointsAdvanced(furthest map[string]int64) (advanced bool) {
	listed := s.listing()
	for _, j := range s.rest {
		if !listed[j.checkpoint()] {
			continue
		}
		steps, err := archive.Steps(s.path("points", j.checkpoint()))
		if err == nil && steps > furthest[j.File] {
			furthest[j.File] = steps
			advanced = true
		}
	}
	return advanced
}
