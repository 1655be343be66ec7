package forcelib

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib/internal/system/memory"
)

// Record says what to keep of a run. The zero value keeps the output, the activity,
// and the spikes of the first 50 neurons. The rest is kept once its Neurons are chosen.
type Record struct {
	Output   Probe // z = φᵀr
	Activity Probe // the whole network's mean rate
	Spikes   Probe // has no use for Every
	Voltage  Probe
	Rates    Probe // r
	Decoders Probe // φ

	// Outputs chooses the components that Output keeps, in rising order. If there are none, it keeps all.
	// Scores and figures that compare the output with the experiment's target need all.
	Outputs []int
}

// Nothing is the Record that keeps nothing.
func Nothing() Record {
	never := Probe{From: 10 * maxDuration}
	return Record{Output: never, Activity: never, Spikes: never}
}

// A Probe says whom to record, how often, and when.
// Samples are taken at the multiples of Every after From, up to and including To.
type Probe struct {
	Neurons  []int
	Every    time.Duration // rounded to whole steps; 0 means 1 ms, or longer to stay within 4 million values
	From, To time.Duration // in simulated time; a To of 0 means the end
}

// First is the neurons 0 to n−1. Nothing sets them apart, so they are a random sample.
func First(n int) []int { return count(max(0, min(n, mostNeurons))) }

// count is the numbers from 0 to n−1.
func count(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// A Recording is what was kept of a run.
type Recording struct {
	Start, End time.Duration
	Output     Series
	Activity   Series // in Hz, since the sample before
	Voltage    Series // a component per chosen neuron
	Rates      Series // likewise, in Hz
	Decoders   Series // all of one chosen neuron's, then the next one's
	Spikes     []Spike
	MeanRate   float64 // of the whole network, Hz
	Digest     string  // [Simulation.Digest] at the end
}

// A Spike is one neuron firing.
type Spike struct {
	Time   time.Duration
	Neuron int
}

const (
	thinnedValues = 4 << 20
	maxValues     = 1 << 30
	maxSpikes     = 1 << 27
)

func (r Record) validate(d design) error {
	size := d.network.Size
	for i := 1; i < len(r.Outputs); i++ {
		if r.Outputs[i] <= r.Outputs[i-1] { // All of them in another order would pass for the whole output.
			return &ParameterError{"Record.Outputs", "in rising order", r.Outputs[i-1 : i+1]}
		}
	}
	return cmp.Or(validIndices("Record.Outputs", r.Outputs, d.outputs),
		r.Output.validate("Output", size), r.Activity.validate("Activity", size),
		r.Spikes.validate("Spikes", size), r.Voltage.validate("Voltage", size),
		r.Rates.validate("Rates", size), r.Decoders.validate("Decoders", size))
}

func (p Probe) validate(name string, size int) error {
	field := "Record." + name
	return cmp.Or(validIndices(field+".Neurons", p.Neurons, size),
		between(field+".Every", p.Every, 0, maxDuration), atLeast(field+".From", p.From, 0),
		require(p.To == 0 || p.To >= p.From, field+".To", "0, or no earlier than From", p.To))
}

// A recorder fills a Recording.
type recorder struct {
	Recording
	place
	phases   int
	sim      *Simulation
	before   counters
	tapes    []tape
	next     int64  // the step of the next sample on any tape
	chosen   []bool // whose spikes are kept
	from, to int64  // and in which steps
}

// A tape fills a Series.
type tape struct {
	series            *Series
	next, every, last int64 // steps
	sample            func(dst []float64)
}

func (s *Simulation) newRecorder(want Record, phases []Phase) (*recorder, error) {
	r := &recorder{phases: len(phases), sim: s, before: s.counters, chosen: make([]bool, s.network.Size)}
	r.phaseStart, r.binStart = s.counters, s.counters
	r.Start, r.End = s.Now(), s.Now()
	for _, p := range phases {
		r.End += p.Duration.Round(s.Step())
	}
	r.from, r.to = r.window(want.Spikes)
	if len(want.Spikes.Neurons) == 0 {
		want.Spikes.Neurons = First(min(50, s.network.Size))
	}
	for _, j := range want.Spikes.Neurons {
		r.chosen[j] = s.model.rateScale == 0
	}
	perNeuron := func(name string, series *Series, p Probe, width int, read func(dst []float64, j int)) error {
		return r.addTape(name, series, p, width*len(p.Neurons), func(dst []float64) {
			for k, j := range p.Neurons {
				read(dst[k*width:(k+1)*width], j)
			}
		})
	}
	outputs := slices.Clone(want.Outputs)
	if len(outputs) == 0 {
		outputs = count(s.outputs)
	}
	units := s.units.of(outputs)
	hertz := in(s.model.unit, time.Second)
	return r, cmp.Or(
		r.addTape("Output", &r.Output, want.Output, len(outputs), func(dst []float64) {
			s.output(dst, outputs)
			units.toUser(dst)
		}),
		r.addActivity(want.Activity),
		perNeuron("Voltage", &r.Voltage, want.Voltage, 1, func(dst []float64, j int) {
			dst[0] = s.neurons.Voltage(j)
		}),
		perNeuron("Rates", &r.Rates, want.Rates, 1, func(dst []float64, j int) {
			dst[0] = hertz * s.rates.Of(j)
		}),
		perNeuron("Decoders", &r.Decoders, want.Decoders, s.decoded(), func(dst []float64, j int) {
			s.readout.Decoders(dst, j)
		}))
}

// output sets dst to the chosen components of this step's output.
func (s *Simulation) output(dst []float64, chosen []int) {
	if s.plastic != nil {
		s.plastic.Output(dst, chosen)
	} else {
		s.readout.Output(dst, chosen)
	}
}

// of is the units of the chosen components.
func (u Units) of(chosen []int) Units {
	var part Units
	if len(u.Scale) == 0 {
		return part
	}
	for _, k := range chosen {
		part.Offset = append(part.Offset, u.Offset[k])
		part.Scale = append(part.Scale, u.Scale[k])
	}
	return part
}

// window is the steps after from, up to and including to, in which p records.
func (r *recorder) window(p Probe) (from, to int64) {
	step := r.sim.Step()
	return int64(max(p.From, r.Start) / step), int64(min(cmp.Or(p.To, r.End), r.End) / step)
}

func (r *recorder) addTape(name string, series *Series, p Probe, dim int, sample func(dst []float64)) error {
	from, to := r.window(p)
	every := max(1, stepsIn(cmp.Or(p.Every, time.Millisecond), r.sim.Step()))
	values := func() float64 { return float64(max(0, to/every-from/every)) * float64(dim) }
	for k := 0; p.Every == 0 && values() > thinnedValues; k++ { // 2, 4, 10, 20, 40, 100 … ms
		every = every * []int64{4, 4, 5}[k%3] / 2
	}
	if values() > maxValues {
		bound := fmt.Sprintf("long enough to need under 8 GB, not %.0f GB", values()*8/(1<<30))
		return &ParameterError{"Record." + name + ".Every", bound, p.Every}
	}
	if err := memory.Check("Record."+name, int64(8*values())); err != nil {
		return err
	}
	first := (from/every + 1) * every
	*series = Series{Start: r.sim.timeOf(first), Every: r.sim.timeOf(every), Dim: dim}
	if values() > 0 {
		series.Values = make([]float64, 0, int(values()))
		r.tapes = append(r.tapes, tape{series, first, every, to, sample})
	}
	return nil
}

// addActivity counts spikes in bins. A tape that keeps nothing opens the first bin.
func (r *recorder) addActivity(p Probe) error {
	s, opened := r.sim, &r.binStart
	err := r.addTape("Activity", &r.Activity, p, 1, func(dst []float64) {
		dst[0], *opened = s.rate(s.Spikes-opened.Spikes, s.Steps-opened.Steps), s.counters
	})
	opens := int64((r.Activity.Start - r.Activity.Every) / s.Step())
	if opens > s.Steps {
		r.tapes = append(r.tapes, tape{new(Series), opens, 1, opens, func([]float64) { *opened = s.counters }})
	}
	return err
}

// observe records what is due after a step.
func (r *recorder) observe() {
	s := r.sim
	if r.from < s.Steps && s.Steps <= r.to {
		for _, spike := range s.spikes {
			if r.chosen[spike.Neuron] {
				r.Spikes = append(r.Spikes, Spike{s.Now(), int(spike.Neuron)})
			}
		}
	}
	if s.Steps < r.next {
		return
	}
	r.next = math.MaxInt64
	for k := range r.tapes {
		t := &r.tapes[k]
		if t.next == s.Steps && t.next <= t.last {
			n := len(t.series.Values)
			t.series.Values = t.series.Values[:n+t.series.Dim]
			t.sample(t.series.Values[n:])
			t.next += t.every
		}
		if t.next <= t.last {
			r.next = min(r.next, t.next)
		}
	}
}

// readsNeurons is as in [observer].
func (r *recorder) readsNeurons(step int64) bool { return step >= r.next && r.Voltage.Dim > 0 }

// overflow stops a run before its spikes fill the memory.
func (r *recorder) overflow() error {
	if len(r.Spikes) > maxSpikes {
		const bound = "narrow enough to keep under 2 GB of spikes"
		return &ParameterError{"Record.Spikes", bound, fmt.Sprint("full at ", r.sim.Now())}
	}
	return nil
}

func (r *recorder) endPhase() {
	s := r.sim
	r.rates[r.phase] = s.rate(s.Spikes-r.phaseStart.Spikes, s.Steps-r.phaseStart.Steps)
	r.phase, r.phaseStart = r.phase+1, s.counters
}

func (r *recorder) finish() *Recording {
	s, done := r.sim, r.Recording // a copy, which does not keep the simulation alive
	done.MeanRate, done.Digest = s.rate(s.Spikes-r.before.Spikes, s.Steps-r.before.Steps), s.Digest()
	return &done
}
