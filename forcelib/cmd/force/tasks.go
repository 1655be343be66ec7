package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
)

// A task is an experiment that force run knows by name.
type task struct {
	name, about string // about starts with the figure, by which the list is sorted
	// prepare is given the file named by --target, if any. The other options are applied afterwards.
	prepare func(ctx context.Context, target source) (job, error)
}

// A job is an experiment that is ready to run. If it sets Record.Output.Every,
// its output is scored at that interval.
type job struct {
	forcelib.Experiment
	source string   // what the target is, if not the paper's: the file and what it held, or that it is generated
	names  []string // of the target's components, if it has them
	// score, if not nil, adds the task's own scores of the test phase's output, which is not empty.
	score func(r *report, output forcelib.Series)
}

// tasks holds those of Figures 1 to 3. A file with another appends it in an init function.
var tasks = paperTasks()

func paperTasks() (all []task) {
	for _, entry := range paper.Entries() {
		_, isMelody := entry.Experiment.Target.(signals.Melody)
		if isMelody {
			entry.About += "; --target takes a melody file"
		}
		all = append(all, task{entry.Name, entry.About, func(ctx context.Context, target source) (j job, err error) {
			j.Experiment = entry.Experiment
			switch {
			case target.path == "":
			case isMelody && target.Options == (media.Options{}) && !hasExtension(target.path, ".csv", ".tsv", ".npz", ".mat"):
				err = j.learnMelody(target.path)
			default:
				err = j.learnFile(ctx, target)
			}
			if isMelody {
				j.score = replayScores(j.Target)
			} else if j.Target == forcelib.Signal(signals.Lorenz()) {
				j.score = lorenzScores
			}
			return j, err
		}})
	}
	return all
}

func (j *job) learnMelody(path string) error {
	tune, err := signals.ReadMelody(path)
	j.Target, j.source = tune, fmt.Sprintf("%s: a tune on %s", path, strings.Join(tune.Names(), " "))
	return err
}

func replayScores(tune forcelib.Signal) func(*report, forcelib.Series) {
	return func(r *report, output forcelib.Series) {
		period := signals.Period(tune)
		starts, err := analysis.Replays(output, tune, period)
		r.add("replays", len(starts), err)
		if err == nil {
			r.add("replay_fraction", min(1, float64(len(starts))*period.Seconds()/(float64(output.Len())*output.Every.Seconds())), nil)
		}
	}
}

func lorenzScores(r *report, output forcelib.Series) {
	for _, s := range []struct {
		prefix string
		series forcelib.Series
	}{{"", output}, {"target_", signals.Sample(signals.Lorenz(), output)}} {
		sds, err := analysis.StdDevs(s.series)
		r.add(s.prefix+"sd", sds, err)
		changes, err := analysis.LobeChanges(s.series)
		r.add(s.prefix+"lobe_changes", changes, err)
	}
}

func findTask(name string) (task, error) {
	if hasExtension(name, ".json") {
		return jsonTask(name), nil
	}
	var similar []string
	for _, t := range tasks {
		if t.name == name {
			return t, nil
		}
		if word, _, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(name, "_", "-")), "-"); word != "" && strings.Contains(t.name, word) {
			similar = append(similar, t.name)
		}
	}
	if len(similar) > 0 {
		return task{}, misuse("no experiment is named %q; similar names: %s", name, strings.Join(similar, ", "))
	}
	return task{}, misuse("no experiment is named %q: force list shows them", name)
}

func list(args []string, stdout io.Writer) error {
	others, err := parseAnywhere(flag.NewFlagSet("force list", flag.ContinueOnError), args)
	if err != nil {
		return err
	}
	if len(others) > 0 {
		return misuse("list takes no arguments, but was given %q", others)
	}
	figure := func(t task) string { return t.about[:len("Figure 1")] }
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	for _, t := range slices.SortedStableFunc(slices.Values(tasks), func(a, b task) int { return strings.Compare(figure(a), figure(b)) }) {
		fmt.Fprintf(w, "%s\t%s\n", t.name, t.about)
	}
	return w.Flush()
}
