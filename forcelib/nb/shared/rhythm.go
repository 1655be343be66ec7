package shared

import (
	"fmt"
	"math"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/nb"
)

// Rhythms is the spectrum of a network's mean rate, in steps of 0.5 Hz.
func Rhythms(r *forcelib.Recording) analysis.Spectrum {
	return nb.Must(analysis.AmplitudeSpectrum(r.Activity, 2*time.Second))
}

// StrongestRhythm is the frequency of the highest peak of [Rhythms], from 1 to 70 Hz.
func StrongestRhythm(r *forcelib.Recording) float64 {
	hz, _ := Rhythms(r).Peak(1, 70)
	return hz
}

// LineHeight is how far a line of [Rhythms] stands above its surroundings.
// It is the amplitude at a frequency, over the median of those that lie 1 to 4 Hz from it.
func LineHeight(r *forcelib.Recording, hz float64) float64 {
	spectrum := Rhythms(r)
	var around []float64
	for k, other := range spectrum.Hz {
		distance := math.Abs(other - hz)
		if distance > 0.75 && distance < 4.25 {
			around = append(around, spectrum.Amplitude[k])
		}
	}
	_, line := spectrum.Peak(hz-0.25, hz+0.25)
	return line / nb.SpreadOf(around, math.Abs).Median
}

// RhythmPlot has a row for each recording: two seconds of its mean rate, and its [Rhythms] up to a frequency.
func RhythmPlot(highest float64, names []string, recordings ...*forcelib.Recording) *figure.Figure {
	var traces, spectra []*figure.Figure
	for k, r := range recordings {
		activity, spectrum := r.Activity, Rhythms(r)
		activity.Start = 0
		traces = append(traces, figure.Timeline("Rate (Hz)").Title(names[k]).
			Series(activity.Between(0, 2*time.Second), figure.Weight(0.6)))
		spectra = append(spectra, figure.Plot("Frequency (Hz)", "Ampl. (Hz)").XRange(0, highest).
			Line(spectrum.Hz, spectrum.Amplitude).Title(fmt.Sprintf("Peak at %g Hz", StrongestRhythm(r))))
	}
	return figure.Row(figure.Column(traces...).Share(2), figure.Column(spectra...)).Height(2.5 * float64(len(traces)))
}
