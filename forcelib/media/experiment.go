package media

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/internal/format/recipe"
	"example.org/spikeforce/forcelib/internal/format/spec"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
	"example.org/spikeforce/forcelib/signals"
)

// experimentVersion is that of the JSON which is written. Every earlier one must stay readable.
const experimentVersion = 1

type experimentFile struct {
	Version    int
	Experiment forcelib.Experiment
}

func codec(build func(any) (any, error), matrices spec.Union) spec.Codec {
	return spec.Codec{
		reflect.TypeFor[forcelib.Neuron](): spec.Neurons,
		reflect.TypeFor[forcelib.Rule]():   spec.Rules,
		reflect.TypeFor[forcelib.Matrix](): matrices,
		reflect.TypeFor[forcelib.Signal](): {Tag: "kind", Open: recipeOf, Close: build, Kinds: map[string]any{
			"sine": recipe.Sine{}, "triangle": recipe.Triangle{}, "van_der_pol": recipe.VanDerPol{}, "lorenz": recipe.Lorenz{},
			"melody": recipe.Melody{}, "hdts": recipe.HDTS{}, "gaussian_hdts": recipe.GaussianHDTS{}, "box": recipe.Box{},
			"sampled": recipe.Sampled{}, "repeated": recipe.Repeated{}, "flashes": recipe.Flashes{}, "file": fileSignal{},
			"sum": recipe.Sum{}, "product": recipe.Product{}, "stack": recipe.Stack{}, "sequence": recipe.Sequence{},
			"scale": recipe.Scale{Factor: 1}, "speed": recipe.Speed{Factor: 1}, "shift": recipe.Shift{}, "noisy": recipe.Noisy{},
		}},
	}
}

func recipeOf(signal any) (any, error) {
	switch s := signal.(type) {
	case interface{ Recipe() any }:
		return s.Recipe(), nil
	case signals.Melody:
		return recipe.Melody{Notes: s.String()}, nil
	}
	return nil, errors.New("a signal that is code cannot be written as JSON: turn it into data with signals.Sample and signals.Sampled")
}

// cook makes the signal of any recipe but a file.
func cook(r any) (forcelib.Signal, error) {
	switch r := r.(type) {
	case recipe.Sine:
		return signals.Sine(r.Hz), nil
	case recipe.Triangle:
		return signals.Triangle(r.Hz), nil
	case recipe.VanDerPol:
		return signals.VanDerPol(r.Mu), nil
	case recipe.Lorenz:
		return signals.Lorenz(), nil
	case recipe.Melody:
		return signals.ParseMelody(r.Notes)
	case recipe.HDTS:
		if r.Overlap {
			return signals.OverlappingHDTS(r.Pulses, r.Period), nil
		}
		return signals.HDTS(r.Pulses, r.Period), nil
	case recipe.GaussianHDTS:
		return signals.GaussianHDTS(r.Pulses, r.Period, r.Sigma), nil
	case recipe.Box:
		return signals.Box(r.From, r.To, r.Values...), nil
	case recipe.Sampled:
		return signals.Sampled(forcelib.Series(r)), nil
	case recipe.Repeated:
		return signals.Repeated(forcelib.Series(r)), nil
	case recipe.Flashes:
		return signals.Flashes(r.Samples, r.On), nil
	case recipe.Sum:
		return signals.Sum(r.Of...), nil
	case recipe.Product:
		return signals.Product(r.Of...), nil
	case recipe.Stack:
		return signals.Stack(r.Of...), nil
	case recipe.Sequence:
		return signals.Sequence(r.Of, r.Starts), nil
	case recipe.Scale:
		return signals.Scale(r.Of, r.Factor), nil
	case recipe.Speed:
		return signals.Speed(r.Of, r.Factor), nil
	case recipe.Shift:
		return signals.Shift(r.Of, r.Delay), nil
	case recipe.Noisy:
		return signals.Noisy(r.Of, r.SD, r.Seed), nil
	}
	return nil, fmt.Errorf("no signal is made from a %T", r)
}

// EncodeExperiment is a valid experiment as JSON, with its defaults written out and its data included.
func EncodeExperiment(e forcelib.Experiment) ([]byte, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	}
	line, err := codec(nil, matrixUnion(context.Background(), "")).Encode(experimentFile{experimentVersion, e.WithDefaults()})
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = json.Indent(&text, append(line, '\n'), "", "  ")
	return text.Bytes(), err
}

// SaveExperiment writes [EncodeExperiment] to a file. After an error, what was at path is still there.
func SaveExperiment(path string, e forcelib.Experiment) error {
	text, err := EncodeExperiment(e)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.WriteBytes(path, text)
}

// LoadExperiment reads a valid experiment from JSON. An unknown key is an error. Files that it
// names are found from its own folder, and the notes are those of reading them, to be shown to the user.
func LoadExperiment(ctx context.Context, path string) (e forcelib.Experiment, notes []string, err error) {
	text, err := plaintext.ReadFile(path, 256<<20)
	if err != nil {
		return e, nil, err
	}
	if e, notes, err = decodeExperiment(ctx, []byte(text), filepath.Dir(path)); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return e, notes, err
}

func decodeExperiment(ctx context.Context, text []byte, dir string) (_ forcelib.Experiment, notes []string, err error) {
	build := func(r any) (any, error) {
		f, isFile := r.(fileSignal)
		if !isFile {
			s, err := cook(r)
			if err != nil {
				return nil, err
			}
			return s, signals.Validate(s)
		}
		signal, remarks, err := f.read(ctx, dir)
		notes = append(notes, remarks...)
		return signal, err
	}
	var head struct{ Version int }
	if json.Unmarshal(text, &head) == nil && head.Version != experimentVersion {
		return forcelib.Experiment{}, nil, fmt.Errorf(`its "version" must be %d, the newest that this forcelib reads, but is %d`, experimentVersion, head.Version)
	}
	var file experimentFile
	if err := codec(build, matrixUnion(ctx, dir)).Decode(text, &file); err != nil {
		return forcelib.Experiment{}, nil, err
	}
	e := file.Experiment
	sequence, ok := e.Target.(interface {
		MarkTrials(forcelib.Experiment) forcelib.Experiment
	})
	if ok {
		e = sequence.MarkTrials(e)
	}
	return e, append(notes, defaultsTaken(text, e)...), e.Validate()
}
