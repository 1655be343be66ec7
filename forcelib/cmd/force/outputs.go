package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
	"example.org/spikeforce/forcelib/media"
)

// outputs are the files that force run is to write.
type outputs struct {
	save, output, spikes, weights, decoders string
}

func (o *outputs) byFlag() map[string]*string {
	return map[string]*string{"save": &o.save, "output": &o.output, "spikes": &o.spikes, "weights": &o.weights, "decoders": &o.decoders}
}

func (o *outputs) flags(flags *flag.FlagSet) {
	for name, path := range o.byFlag() {
		fileFlag(flags, name, path)
	}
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
		switch info, err := os.Stat(*path); {
		case *path == "":
			continue
		case name != "save" && !hasExtension(*path, ".csv", ".npz"):
			return misuse("--%s must end in .csv or .npz, but is %s", name, *path)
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

// write tries every file, whatever becomes of the others.
func (o outputs) write(sim *forcelib.Simulation, result *forcelib.Result, names []string) (err error) {
	try := func(path string, save func() error) {
		if path != "" {
			err = errors.Join(err, save())
		}
	}
	try(o.output, func() error { return media.SaveSeries(o.output, result.TestOutput(), names...) })
	try(o.spikes, func() error { return media.SaveSpikes(o.spikes, result.Spikes) })
	try(o.decoders, func() error { return media.SaveMatrix(o.decoders, result.Learned) })
	try(o.weights, func() error { return media.SaveMatrix(o.weights, sim.Weights()) })
	return err
}
