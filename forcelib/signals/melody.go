package signals

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"example.org/spikeforce/forcelib/internal/format/plaintext"
)

// A Melody is a tune played over and over. It has a component for each pitch that it uses,
// from low to high, and each note is a half sine of height 1 in its pitch's component.
type Melody struct {
	slot    time.Duration
	slots   []melodyNote // the note that sounds in each slot
	pitches []int        // MIDI number of each component
	names   []string
}

type melodyNote struct {
	pitch         int // MIDI number
	first, length int // in slots; a rest has length 0
}

// ReadMelody reads a text file in the format of [ParseMelody].
func ReadMelody(path string) (Melody, error) {
	text, err := plaintext.ReadFile(path, 1<<20)
	if err != nil {
		return Melody{}, err
	}
	m, err := ParseMelody(text)
	if err != nil {
		return Melody{}, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// ParseMelody reads notes separated by spaces or lines:
//
//	# A comment.
//	slot 250ms
//	E E F G | F#4 Bb3 . C5 | D-
//
// A note is a letter from A to G, then # or b if it is sharp or flat, then its octave
// (4, that of middle C, if left out). It lasts one slot, and one more for each - after it.
// A dot is a slot of rest, and bar lines are ignored. A slot lasts 250 ms unless a line
// before the notes says otherwise.
func ParseMelody(text string) (Melody, error) {
	m := Melody{slot: 250 * time.Millisecond}
	names := map[int]string{}
	for i, line := range strings.Split(plaintext.Clean(text), "\n") {
		words := strings.Fields(strings.ReplaceAll(line, "|", " "))
		if comment := slices.IndexFunc(words, func(w string) bool { return w[0] == '#' }); comment >= 0 {
			words = words[:comment]
		}
		if err := m.parseLine(words, names); err != nil {
			return Melody{}, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	m.pitches = slices.Sorted(maps.Keys(names))
	for _, pitch := range m.pitches {
		m.names = append(m.names, names[pitch])
	}
	return m, m.Validate()
}

var (
	noteSyntax  = regexp.MustCompile(`^(([A-Ga-g])([#♯b♭]?)([0-8]?))(-*)$`)
	accidentals = map[string]int{"#": 1, "♯": 1, "b": -1, "♭": -1}
)

func (m *Melody) parseLine(words []string, names map[int]string) error {
	if len(words) > 0 && strings.EqualFold(strings.TrimSuffix(words[0], ":"), "slot") {
		if len(m.slots) > 0 {
			return errors.New("the slot's length must come before the notes")
		}
		value := strings.Join(words[1:], "")
		m.slot, _ = time.ParseDuration(value)
		if m.slot < time.Millisecond || m.slot > time.Minute {
			return fmt.Errorf("a slot lasts from 1ms to 60s, such as 250ms, not %.20q", value)
		}
		return nil
	}
	for _, word := range words {
		if word == "." {
			m.slots = append(m.slots, melodyNote{})
			continue
		}
		parts := noteSyntax.FindStringSubmatch(word)
		if parts == nil {
			return fmt.Errorf("%.20q is not a note: write one as C, F#, Bb3 or D- (held), and a rest as a dot", word)
		}
		name, letter, accidental, octave, holds := parts[1], strings.ToUpper(parts[2]), parts[3], parts[4], parts[5]
		pitch := 60 + strings.Index("C D EF G A B", letter) + accidentals[accidental]
		if octave != "" {
			pitch += 12 * (int(octave[0]) - '4')
		}
		if names[pitch] == "" {
			names[pitch] = letter + name[1:]
		}
		note := melodyNote{pitch, len(m.slots), 1 + len(holds)}
		m.slots = append(m.slots, slices.Repeat([]melodyNote{note}, note.length)...)
	}
	return nil
}

// String is the melody in the format of [ParseMelody].
func (m Melody) String() string {
	var words []string
	for k, note := range m.slots {
		if note.length == 0 {
			words = append(words, ".")
		} else if note.first == k {
			words = append(words, m.names[slices.Index(m.pitches, note.pitch)]+strings.Repeat("-", note.length-1))
		}
	}
	return fmt.Sprintf("slot %v\n%s", m.slot, strings.Join(words, " "))
}

// Dim is the number of different pitches.
func (m Melody) Dim() int { return len(m.pitches) }

// Period is the length of the tune.
func (m Melody) Period() time.Duration { return time.Duration(len(m.slots)) * m.slot }

// Names gives each component's note, as the tune first spells it.
func (m Melody) Names() []string { return slices.Clone(m.names) }

// Pitches gives each component's frequency in Hz, with A4 at 440.
func (m Melody) Pitches() []float64 {
	hz := make([]float64, len(m.pitches))
	for k, pitch := range m.pitches {
		hz[k] = 440 * scalar.Pow(2, float64(pitch-69)/12)
	}
	return hz
}

// Validate reports whether the melody has notes.
func (m Melody) Validate() error {
	if len(m.pitches) == 0 {
		return errors.New("the melody has no notes")
	}
	return nil
}

// At fills dst with the loudness of each pitch at t seconds.
func (m Melody) At(t float64, dst []float64) {
	clear(dst)
	if len(m.slots) == 0 {
		return
	}
	at := wrapped(t/m.slot.Seconds(), float64(len(m.slots)))
	if note := m.slots[int(at)]; note.length > 0 {
		dst[slices.Index(m.pitches, note.pitch)] = scalar.Sin(math.Pi * (at - float64(note.first)) / float64(note.length))
	}
}
