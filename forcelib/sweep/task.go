package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// A batch is the folder of one job array. It holds a copy of the program, which may be
// rebuilt or lie on one machine's disk, the script that starts it, each task's jobs, and the logs.
const (
	programFile = "program"
	scriptFile  = "task.sh"
	jobsFile    = "jobs.json"

	batchVariable = "FORCE_SWEEP_BATCH"
)

// ErrTaskDone is what [Sweep.Submit] returns in a Slurm task that has stored all its points. The program should then end.
var ErrTaskDone = errors.New("this task's share of the sweep is done")

// prepare makes a batch in which the jobs are dealt round to so many tasks.
func (f folder) prepare(jobs []job, tasks int) (batch string, err error) {
	hands := make([][]job, tasks)
	for k, j := range jobs {
		hands[k%tasks] = append(hands[k%tasks], j)
	}
	list, err := json.Marshal(hands)
	if err != nil {
		return "", err
	}
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	if batch, err = os.MkdirTemp(f.path("slurm"), time.Now().Format("20060102-150405-")); err != nil {
		return "", err
	}
	err = errors.Join(
		os.WriteFile(filepath.Join(batch, programFile), program, 0o777),
		os.WriteFile(filepath.Join(batch, jobsFile), list, 0o666),
		os.WriteFile(filepath.Join(batch, scriptFile), []byte(script(batch, os.Args[1:])), 0o777))
	if err != nil {
		os.RemoveAll(batch)
	}
	return batch, err
}

func script(batch string, args []string) string {
	quote := func(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }
	line := "exec " + quote(filepath.Join(batch, programFile))
	for _, arg := range args {
		line += " " + quote(arg)
	}
	return "#!/bin/sh\n" +
		`export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"` + "\n" +
		"export " + batchVariable + "=" + quote(batch) + "\n" + line + "\n"
}

// task computes the jobs that a batch holds for this task of the array.
func (f folder) task(ctx context.Context, batch string) error {
	var hands [][]job
	list, err := os.ReadFile(filepath.Join(batch, jobsFile))
	if err == nil {
		err = json.Unmarshal(list, &hands)
	}
	if err != nil {
		return fmt.Errorf("the jobs of %s: %w", batch, err)
	}
	id := os.Getenv("SLURM_ARRAY_TASK_ID")
	task, err := strconv.Atoi(id)
	if err != nil || task < 0 || task >= len(hands) {
		return fmt.Errorf("SLURM_ARRAY_TASK_ID is %q, but %s has the tasks 0 to %d", id, batch, len(hands)-1)
	}
	for _, want := range hands[task] {
		var got job
		if 0 <= want.Index && want.Index < len(f.Points) {
			got, _ = f.job(want.Index)
		}
		if got != want {
			return fmt.Errorf("point %d is not the one that was submitted: a file that it reads has changed, or is missing on this node", want.Index)
		}
	}
	return f.work(ctx, hands[task], []func(Progress){func(p Progress) { fmt.Printf("%d of %d points\n", p.Done, p.Total) }})
}

// lastWords is the last line of the first task's log, to go after an error.
func lastWords(batch string) string {
	log, _ := os.ReadFile(filepath.Join(batch, "0.log"))
	text := strings.TrimSpace(string(log))
	if text == "" {
		return ""
	}
	return fmt.Sprintf("; the first ends with %.300q", text[strings.LastIndexByte(text, '\n')+1:])
}
