package main

import (
	"flag"
	"fmt"
	"reflect"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/sweep"
)

// This file finds options that have no effect, because another takes their place or nothing reads them.

func (o options) remark(format string, args ...any) {
	fmt.Fprintf(o.target.remarks, "force: "+format+"\n", args...)
}

// A singleValue is a flag that says so when a second value takes the place of the first.
type singleValue struct {
	flag.Value
	name, text string
	options    *options
}

func (v *singleValue) Set(text string) error {
	if v.text != "" && v.text != text {
		v.options.remark("--%s is given twice: %s takes the place of %s", v.name, text, v.text)
	}
	v.text = text
	return v.Value.Set(text)
}

// watchRepeats makes a singleValue of each flag that takes one value.
func (o *options) watchRepeats(flags *flag.FlagSet) {
	flags.VisitAll(func(f *flag.Flag) {
		_, isSwitch := f.Value.(interface{ IsBoolFlag() bool })
		if !isSwitch && f.Name != "sbatch" {
			f.Value = &singleValue{Value: f.Value, name: f.Name, options: o}
		}
	})
}

// remarkOnReading says if there are options for reading a target, and no target. Only --rate serves the input too.
func (o options) remarkOnReading() {
	others := o.target.Options
	others.Rate = 0
	rateUnused := o.target.Rate != 0 && o.target.Rate != o.input.Rate
	if o.target.path == "" && (others != media.Options{} || rateUnused) {
		o.remark("the options for reading --target have no effect without it: for --input, put input- in front")
	}
}

// remarkOnGain says if --input-gain is given to an experiment without an input.
func (o options) remarkOnGain(e forcelib.Experiment) {
	if o.given["input-gain"] && e.Input == nil {
		o.remark("--input-gain has no effect, as there is no --input")
	}
}

// remarkOnRecord says if a JSON file asks to record something, for which the command has its own options.
func remarkOnRecord(file string, record forcelib.Record, target source) {
	record.Output.Every = 0
	if !reflect.ValueOf(record).IsZero() {
		fmt.Fprintf(target.remarks, "force: %s: of its record only output.every counts here: "+
			"options such as --output and --spikes say what is kept\n", file)
	}
}

// checkMesh refuses options that would overwrite something that a mesh varies, and so make its labels wrong.
func (o sweepOptions) checkMesh(mesh sweep.Sweep) error {
	before, after := map[forcelib.Network]bool{}, map[forcelib.Network]bool{}
	axes := o.axes()
	for _, p := range mesh.Points {
		e := p.Experiment
		before[e.Network] = true
		for _, change := range o.changes {
			change(&e)
		}
		for _, axis := range axes {
			axis.Levels[0].Set(&e)
		}
		after[e.Network] = true
	}
	if len(after) < len(before) {
		return misuse("%s varies %q already, and an option would overwrite one of those", o.name, mesh.Points[0].Axes)
	}
	return nil
}
