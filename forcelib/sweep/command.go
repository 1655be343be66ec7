package sweep

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

const (
	firstPause = 10 * time.Second // between questions to the controller, which all the cluster's users share
	patience   = time.Hour        // with a controller that does not answer
)

// misleading matches the variables that each of Slurm's programs must not see. Some would hide an array from squeue,
// or send a question to another cluster. Others describe a job that this program itself runs in,
// and sbatch would pass them on to tasks that have other limits.
var misleading = map[string]*regexp.Regexp{
	"squeue":   regexp.MustCompile(`^(SQUEUE_|SLURM_CLUSTERS=)`),
	"scontrol": regexp.MustCompile(`^SLURM_CLUSTERS=`),
	"sbatch":   regexp.MustCompile(`^SLURM_(MEM_PER_|CPUS_PER_TASK=)`),
}

// command runs one of Slurm's programs, and returns what it printed, even if it failed.
func command(ctx context.Context, name string, args ...string) (string, error) {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = slices.DeleteFunc(cmd.Environ(), misleading[name].MatchString)
	cmd.Stderr = &complaint
	cmd.WaitDelay = time.Second
	out, err := cmd.Output()
	switch {
	case err == nil:
	case ctx.Err() != nil:
		err = ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		err = fmt.Errorf("%w: submit from a machine that has Slurm's commands", err)
	default:
		err = fmt.Errorf("%s: %w: %s", name, err, strings.Join(strings.Fields(complaint.String()), " "))
	}
	return string(out), err
}

// silence matches what Slurm's programs say when the controller is down, starting or overloaded.
var silence = regexp.MustCompile(`(?i)unable to contact|timed out|zero bytes|standby|temporarily|` +
	`communication \w+ failure|connection (refused|reset)|not connected|unexpected message|sbatch: signal`)

// controllerAway reports whether an error means that no answer came, so that the request may or may not have arrived.
func controllerAway(err error) bool { return err != nil && silence.MatchString(err.Error()) }

// persist repeats an attempt, at ever longer intervals, for as long as the controller is away and patience lasts.
func (s *submission) persist(ctx context.Context, attempt func() error) error {
	start := time.Now()
	for pause := firstPause; ; pause = min(2*pause, 5*time.Minute) {
		err := attempt()
		if !controllerAway(err) || time.Since(start) > patience {
			return err
		}
		s.report(fmt.Sprintf("trying again in %v: %v", pause, err))
		err = sleep(ctx, pause)
		if err != nil {
			return err
		}
	}
}

// ask is a command that changes nothing, and so can be repeated until the controller answers.
func (s *submission) ask(ctx context.Context, name string, args ...string) (answer string, err error) {
	err = s.persist(ctx, func() (err error) {
		answer, err = command(ctx, name, args...)
		return err
	})
	return answer, err
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
