package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// outputs are the files that a command is to write.
type outputs struct {
	save, output, spikes, weights, decoders, plot string

	playable bool // The output may be a sound or a movie.
}

func (o *outputs) byFlag() map[string]*string {
	return map[string]*string{
		"save": &o.save, "output": &o.output, "spikes": &o.spikes,
		"weights": &o.weights, "decoders": &o.decoders, "plot": &o.plot,
	}
}

// flags defines the options of force run.
func (o *outputs) flags(flags *flag.FlagSet) {
	for name, path := range o.byFlag() {
		fileFlag(flags, name, path)
	}
}

// playbackFlags defines the named options, for a command that plays a network.
func (o *outputs) playbackFlags(flags *flag.FlagSet, names ...string) {
	o.playable = true
	for _, name := range names {
		fileFlag(flags, name, o.byFlag()[name])
	}
}

// endings are those that an option's file may have, or nil if it may have any.
func (o outputs) endings(name string) []string {
	switch {
	case name == "save":
		return nil
	case name == "plot":
		return []string{".png", ".svg", ".pdf"}
	case name == "output" && o.playable:
		return []string{".csv", ".npz", ".wav", ".gif"}
	}
	return []string{".csv", ".npz"}
}

// check finds before the run what would keep a file from being written after it, or would replace one that is read.
func (o outputs) check(read ...string) error {
	taken := map[string]bool{}
	for _, path := range read {
		if path != "" {
			taken[resolve(path)] = true
		}
	}
	for name, path := range o.byFlag() {
		endings := o.endings(name)
		info, err := os.Stat(*path)
		switch {
		case *path == "":
			continue
		case endings != nil && !hasExtension(*path, endings...):
			return misuse("--%s must end in %s, but is %s", name, strings.Join(endings, " or "), *path)
		case taken[resolve(*path)]:
			return misuse("--%s would replace %s, which this command uses for something else", name, *path)
		case err == nil && info.IsDir():
			return fmt.Errorf("--%s: %s is a folder", name, *path)
		}
		taken[resolve(*path)] = true
		if err := writable(*path); err != nil {
			return fmt.Errorf("--%s: %w", name, err)
		}
	}
	return nil
}

func resolve(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	path, _ = filepath.Abs(path)
	return path
}

// writable starts to write a file, and gives up.
func writable(path string) error {
	enough := errors.New("enough")
	if err := atomicfile.Write(path, func(io.Writer) error { return enough }); !errors.Is(err, enough) {
		return err
	}
	return nil
}

// write tries every file of force run, whatever becomes of the others.
func (o outputs) write(sim *forcelib.Simulation, result *forcelib.Result, names []string) error {
	return errors.Join(
		ifNamed(o.output, func(path string) error { return media.SaveSeries(path, result.TestOutput(), names...) }),
		ifNamed(o.spikes, func(path string) error { return media.SaveSpikes(path, result.Spikes) }),
		ifNamed(o.decoders, func(path string) error { return media.SaveMatrix(path, result.Learned) }),
		ifNamed(o.weights, func(path string) error { return media.SaveMatrix(path, sim.Weights()) }),
		ifNamed(o.plot, func(path string) error {
			output := result.TestOutput()
			target := signals.Sample(result.Experiment.Target, output)
			return figure.Overview(target, output, result.Spikes, names...).Note("The test, with learning off.").Save(path)
		}))
}

// ifNamed writes a file if its option was given.
func ifNamed(path string, write func(path string) error) error {
	if path == "" {
		return nil
	}
	return write(path)
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
