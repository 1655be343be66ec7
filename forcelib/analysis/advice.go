package analysis

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/aliasing"
	"example.org/spikeforce/forcelib/signals"
)

// advise puts what is known to be wrong with the experiment before the usual advice for a verdict.
func (t test) advise(usual string) string {
	known := strings.ReplaceAll(t.Warning(), "\n", "; ")
	if known == "" {
		known = t.dwarfed()
	}
	if known == "" {
		return usual
	}
	return known + "; failing that, " + usual
}

// dwarfed says so if the worst output's target is far smaller than one that was learned, and was not rescaled.
func (t test) dwarfed() string {
	_, sizes, err := targetWithSizes(t.output, t.Target)
	if err != nil || len(t.Units.Scale) > 0 {
		return ""
	}
	largest := floats.MaxIdx(sizes)
	ratio := sizes[largest] / sizes[t.worst]
	if ratio < 10 || !learned(t.errors[largest]) {
		return ""
	}
	return fmt.Sprintf("its target is %.0f times smaller than the largest: "+
		"add --scale, or in Go use Experiment.Rescaled", ratio)
}

// calm is the advice for a network that fires too fast. It names only what drives the neurons.
func (t test) calm() string {
	var drives []string
	add := func(name string, value float64) {
		if value > 0 {
			drives = append(drives, name)
		}
	}
	add("G", t.Network.G)
	add("Q", t.Network.Q)
	if t.Input != nil {
		add("InputGain", t.Network.InputGain)
	}
	add("Noise", t.Network.Noise)
	if t.hasOwnWeights() {
		drives = append(drives, "the weights that were given")
	}
	if len(drives) == 0 {
		return "the neurons fire so fast by themselves, so check their parameters"
	}
	return "lower " + strings.Join(drives, " or ")
}

// hasOwnWeights reports whether weights were given, so that a G, Q or InputGain of 0 does not mean that there are none.
func (t test) hasOwnWeights() bool {
	n, none := t.Network, forcelib.Matrix{}
	return n.StaticWeights != none || n.Encoders != none || n.InputWeights != none
}

// tame is the advice for a network that fires, but not as the target asks.
func (t test) tame() string {
	if period := signals.Period(t.Target); t.timed && period > 0 {
		aligned, err := AlignedOutputErrors(t.output, t.Target, period)
		if err == nil && learned(floats.Max(aligned)) {
			return "the output has the target's shape but not its phase, although an input or a reset keeps time: " +
				"check that target and input start together, as in the training, or strengthen the input"
		}
	}
	first := "raise Q or lower G"
	switch {
	case t.hasOwnWeights():
		first = "strengthen the feedback or the input, or weaken the static weights"
	case t.Network.Q == 0 && t.Input != nil:
		first = "raise InputGain, or feed the output back"
	case t.Network.Q == 0:
		first = "nothing drives the network in step with the target, so feed the output back, or give it an input"
	case t.Network.G == 0:
		first = "raise Q, or give the network static weights"
	}
	return first + ", and if that is not enough train for longer or add neurons"
}

// tooFast says so if enough of the worst output's target to fail it is too fast for the synapses or for RLS.
func (t test) tooFast() string {
	if t.Network.Neuron == nil {
		return ""
	}
	target := component(t.Target, t.worst)
	var causes, cures []string

	// A low-pass filter passes under a quarter of a swing above this frequency.
	// In the paper's Table S2, sines are learned up to about there.
	tau := slowness(t.Network)
	limit := math.Sqrt(15) / (2 * math.Pi * tau.Seconds())
	samples := max(64, min(1<<15, 1<<24/t.Target.Dim()))
	every := min(tau/20, max(t.Train, signals.Period(t.Target))/time.Duration(samples))
	if share := shareAbove(limit, target, t.Settle, max(every, time.Microsecond), samples); share >= tolerated {
		causes = append(causes, fmt.Sprintf("%s of that variance lies above %.3g Hz, "+
			"where a decay time of %v passes under a quarter of a swing", percent(share), limit, tau))
		cures = append(cures, "the decay")
	}

	update := max(1, t.RLS.Every.Round(t.Network.Step))
	if share, _ := aliasing.Missed(target, t.Settle, update, int(t.Train/update)); share >= tolerated {
		causes = append(causes, fmt.Sprintf("about %s of its power lies above %.4g Hz, "+
			"half the rate of RLS's updates, which alias it", percent(share), 0.5/update.Seconds()))
		cures = append(cures, "RLS.Every")
	}
	if len(causes) == 0 {
		return ""
	}
	return fmt.Sprintf("%s: shorten %s, or slow the target down",
		strings.Join(causes, ", and "), strings.Join(cures, " and "))
}

// component is one component of a signal, for one goroutine to read.
func component(s forcelib.Signal, k int) forcelib.Signal {
	all := make([]float64, s.Dim())
	return signals.Func(1, func(t float64, dst []float64) {
		s.At(t, all)
		dst[0] = all[k]
	})
}

// slowness is the time over which a network smooths what it is told.
func slowness(n forcelib.Network) time.Duration {
	switch neuron := reflect.Indirect(reflect.ValueOf(n.Neuron)).Interface().(type) {
	case forcelib.SqrtRateNeuron:
		return neuron.Tau
	case forcelib.TanhRateNeuron:
		return neuron.Tau
	}
	synapse := cmp.Or(n.LearnedSynapse, n.Synapse)
	return max(synapse.Rise, synapse.Decay)
}

// shareAbove is the share of a one-component signal's variance that lies above a frequency. Each sample is taken
// at a random time in its interval, so what is too fast for them turns into white noise, and not into a slow alias.
func shareAbove(hz float64, s forcelib.Signal, start, every time.Duration, samples int) float64 {
	jitter := rand.New(rand.NewPCG(1, 1))
	values := make([]float64, samples)
	for i := range values {
		s.At(start.Seconds()+(float64(i)+jitter.Float64())*every.Seconds(), values[i:i+1])
	}
	if floats.Min(values) == floats.Max(values) {
		return 0
	}
	floats.AddConst(-stat.Mean(values, nil), values)
	fft := fourier.NewFFT(samples)
	above, total := 0.0, 0.0
	for k, c := range fft.Coefficients(nil, values) {
		power := real(c)*real(c) + imag(c)*imag(c)
		total += power
		if fft.Freq(k)/every.Seconds() > hz {
			above += power
		}
	}
	return above / total
}
