package sweep

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// A batch is the folder of one job array. It holds the tasks' logs, and these files.
const (
	programFile = "program"    // a copy of this one, which may be rebuilt or lie on one machine's disk
	scriptFile  = "task.sh"    // starts the program
	jobsFile    = "jobs.json"  // the plan
	arrayFile   = "array.json" // the array, while it may be in the queue
	startedFile = "started"    // there once a task has run

	batchVariable = "FORCE_SWEEP_BATCH" // tells the program that it is a task
)

// A plan has each task's jobs, and enough of their sweep to tell it from the program's other sweeps.
type plan struct {
	Points  int
	Columns []string
	Hands   [][]job
}

// prepare makes a batch in which the jobs are dealt round to so many tasks.
func (f folder) prepare(jobs []job, tasks int) (batch string, err error) {
	hands := make([][]job, tasks)
	for k, j := range jobs {
		hands[k%tasks] = append(hands[k%tasks], j)
	}
	list, err := json.Marshal(plan{len(f.Points), f.columns(), hands})
	if err != nil {
		return "", err
	}
	program, err := thisProgram()
	if err != nil {
		return "", err
	}
	batch = f.path("slurm", time.Now().Format("20060102-150405-")+rand.Text()[:8])
	err = os.MkdirAll(batch, 0o777)
	if err != nil {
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

// thisProgram is the running program's bytes. Linux has them even if its file has been replaced or removed since.
func thisProgram() ([]byte, error) {
	program, err := os.ReadFile("/proc/self/exe")
	if err == nil {
		return program, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// script is what each task runs. A notebook's cell is cut off from its kernel there, and so prints its text instead.
func script(batch string, args []string) string {
	return strings.Join([]string{
		"#!/bin/sh",
		"unset GONB_PIPE GONB_PIPE_BACK FORCE_PLOT_LOG",
		`export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"`,
		"export " + batchVariable + "=" + shellWords(batch),
		": >" + shellWords(filepath.Join(batch, startedFile)),
		"exec " + shellWords(filepath.Join(batch, programFile)) + " " + shellWords(args...),
	}, "\n") + "\n"
}

var plainWord = regexp.MustCompile(`^[\w./=,-]+$`)

// shellWords writes words so that a shell reads them back as they are.
func shellWords(words ...string) string {
	quoted := slices.Clone(words)
	for k, word := range words {
		if !plainWord.MatchString(word) {
			quoted[k] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

func hasStarted(batch string) bool {
	_, err := os.Stat(filepath.Join(batch, startedFile))
	return err == nil
}

// lastWords is the end of the first task's log, to go after an error.
func lastWords(batch string) string {
	log, _ := os.ReadFile(filepath.Join(batch, "0.log"))
	lines := strings.Split(strings.TrimSpace(string(log)), "\n")
	end := strings.Join(lines[max(0, len(lines)-2):], "\n") // Slurm, or a cell's line number, may follow the cause.
	if end == "" {
		return ""
	}
	return fmt.Sprintf("; the first ends with %.500q", end)
}
