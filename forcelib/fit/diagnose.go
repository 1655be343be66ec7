package fit

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib/analysis"
)

// Besides these, a channel can be [analysis.Learned], with an error of at most 0.3,
// or else [analysis.TooFast] or [analysis.Silent].
const (
	Constant   analysis.Verdict = "constant"        // there was nothing to learn
	Noise      analysis.Verdict = "noise"           // its samples are unrelated to one another
	Unrelated  analysis.Verdict = "unrelated input" // the input does not predict it
	NotLearned analysis.Verdict = "not learned"     // for none of those reasons
)

// diagnose gives each of a result's errors its verdict, and the whole the verdict of its worst channel.
func (p *problem) diagnose(r *Result) {
	r.Error = floats.Max(r.Errors)
	r.Remarks = slices.Clone(r.Remarks)
	worst := -1.0
	for k, e := range r.Errors {
		d := p.diagnoseChannel(r, k)
		r.Verdicts = append(r.Verdicts, d.Verdict)
		if d.Verdict == Constant {
			continue
		}
		if d.Verdict != analysis.Learned {
			e += r.Error + 1 // Any failure comes before every success.
		}
		if e > worst {
			r.Diagnosis, worst = d, e
		}
	}
	if r.Settings.ExternalClock {
		r.Remarks = append(r.Remarks, "the network does not keep time itself: this target needs finer timing "+
			"than that gives, so it has an external clock, which is saved with it")
	}
	if r.Diagnosis.Verdict == analysis.Learned && r.Error > goodError {
		r.Remarks = append(r.Remarks, fmt.Sprintf("the copy is rough: its error is %.2g, and a good one has at most %g",
			r.Error, goodError))
	}
}

func (p *problem) diagnoseChannel(r *Result, k int) analysis.Diagnosis {
	name, e := p.channels.name(k), r.Errors[k]
	if len(r.Errors) == 1 {
		name = "the target"
	}
	say := func(v analysis.Verdict, format string, args ...any) analysis.Diagnosis {
		advice := fmt.Sprintf("%s has an error of %.2g", name, e) + fmt.Sprintf(format, args...)
		return analysis.Diagnosis{Verdict: v, Advice: advice, Worst: k}
	}
	const chance = 0.9 // An error above this explains under a fifth of the variance.
	hasInput, fast := r.LinearErrors != nil, p.content.tooFast(k)
	switch {
	case !p.pooled() && p.channels.sd[k] == 0 && e == 0:
		return say(Constant, ", because it is constant")
	case p.content.noise[k] && !(hasInput && e <= learnedError):
		return say(Noise, ", and is like white noise: each sample is unrelated to the last. "+
			"Check that it is the right column, or smooth it")
	case e <= learnedError:
		return say(analysis.Learned, " of its standard deviation")
	case fast >= learnedError:
		return say(analysis.TooFast, ", and %.0f%% of its variance lies above %d Hz, which no synapse follows. "+
			"Check its rate, or smooth it, or learn its envelope", 100*fast*fast, fastestHz)
	case r.Rate < 1:
		return say(analysis.Silent, ", and the network fell silent. Try more neurons, or another model")
	case hasInput && e > chance && r.LinearErrors[k] > chance:
		return say(Unrelated, ", and a linear filter has %.2g: nothing that was found in the input's last second "+
			"predicts it. Check that the two belong together, and start together", r.LinearErrors[k])
	case hasInput:
		return say(NotLearned, ", and a linear filter has %.2g. The input may not determine all of it, "+
			"or there may be too little data", r.LinearErrors[k])
	}
	checkedWell := func(a Attempt) bool { return a.Settings == r.Settings && a.Error <= learnedError }
	if slices.ContainsFunc(r.Attempts, checkedWell) {
		return say(NotLearned, ". The network passed its check, but lost its way later. Try more neurons, or another seed")
	}
	return say(NotLearned, ". It has more detail than %d neurons of this model can hold: "+
		"take a shorter stretch, smooth it, or fix a larger size", r.Settings.Size)
}
