package shared

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// regionOf reads a map drawn as text, in which # has learned, . has not, and x ran away.
func regionOf(lines ...string) Region {
	var table sweep.Table
	for g, line := range lines {
		for q, mark := range line {
			table.Rows = append(table.Rows, sweep.Row{
				"target": "5 Hz", "synapse": "2/20 ms", "g": fmt.Sprint(g), "q": fmt.Sprint(q),
				"aligned_log_l2": map[rune]string{'#': "-1.51", '.': "-1.49"}[mark],
			})
		}
	}
	return Maps{Table: table}.Region("5 Hz", "2/20 ms")
}

func TestRegions(t *testing.T) {
	for drawing, want := range map[string][3]float64{
		"##.. ##.x": {50, 100, 0.4},
		"#.#. .#.#": {50, 25, 2},
		"###. x..#": {50, 75, 1.2},
	} {
		r := regionOf(strings.Fields(drawing)...)
		if got := [3]float64{r.Size(), r.Joined(), r.Border()}; got != want {
			t.Errorf("%s has the size, joined share and border %v, want %v", drawing, got, want)
		}
	}
	if empty := regionOf("..", "xx"); empty.Size() != 0 || empty.Joined() != 0 {
		t.Errorf("an empty region has the size %v and the joined share %v", empty.Size(), empty.Joined())
	}
}

func TestMapsAreComparedByTheirLowestErrorsAndTheirRegions(t *testing.T) {
	var m Maps
	for synapse, errors := range map[string][]string{"fast": {"-3", "-2"}, "usual": {"-1", "-2"}, "slow": {"-1", ""}} {
		for q, err := range errors {
			m.Table.Rows = append(m.Table.Rows, sweep.Row{
				"target": "5 Hz", "synapse": synapse, "g": "1", "q": fmt.Sprint(q), "log_l2": err, "aligned_log_l2": err,
			})
		}
	}
	for synapse, err := range map[string]string{"fast": "-6", "usual": "-2", "slow": "-4"} {
		m.Paper.Rows = append(m.Paper.Rows, sweep.Row{"target": "5 Hz", "synapse": synapse, "log_l2": err})
	}
	if got := m.CorrelationWithPaper(); math.Abs(got-0.5) > 1e-12 {
		t.Errorf("the correlation is %v, want 0.5", got)
	}
	if up, down := m.RegionGrowth("5 Hz", "fast", "usual"), m.RegionGrowth("5 Hz", "slow", "fast"); up != 50 || down != -100 {
		t.Errorf("the regions grow by %v and %v, want 50 and -100", up, down)
	}
}

func TestTheOverviewThinsOnlyTheFinerSines(t *testing.T) {
	var m Maps
	for _, point := range []string{"1 Hz,0", "1 Hz,2", "5 Hz,0", "5 Hz,1", "5 Hz,2", "Ode to Joy,1"} {
		target, q, _ := strings.Cut(point, ",")
		m.Table.Rows = append(m.Table.Rows, sweep.Row{"target": target, "synapse": "2/20 ms", "g": "1", "q": q})
	}
	if got := fmt.Sprint(m.evenMeshes().Numbers("q")); got != "[0 2 0 2 1]" || len(m.Table.Rows) != 6 {
		t.Errorf("the overview has the values %s of Q, and leaves %d rows in the table", got, len(m.Table.Rows))
	}
}

func TestScatteredPointsHaveALongBorder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, share := range []float64{0.2, 0.5, 0.8} {
		lines := make([]string, 30)
		for k := range 30 * 30 {
			lines[k/30] += map[bool]string{true: "#", false: "."}[rng.Float64() < share]
		}
		if border := regionOf(lines...).Border(); math.Abs(border-1) > 0.1 {
			t.Errorf("with a share of %v the border is %v, want about 1", share, border)
		}
	}
}

func TestPercentError(t *testing.T) {
	sine := signals.Sine(5)
	times := forcelib.Series{Start: time.Millisecond, Every: time.Millisecond, Dim: 1, Values: make([]float64, 1000)}
	for height, want := range map[float64]float64{0: 100, 0.5: 25, 1: 0} {
		late := signals.Shift(signals.Scale(sine, height), 30*time.Millisecond)
		run := forcelib.Result{Experiment: forcelib.Experiment{Test: time.Second}}
		run.Output, run.End = signals.Sample(late, times), time.Second
		if got := PercentError(&run, sine); math.Abs(got-want) > 1e-6 {
			t.Errorf("a late sine of height %v has an error of %v%%, want %v%%", height, got, want)
		}
	}
}

func TestALineStandsOutBesideAStrongerSlowWave(t *testing.T) {
	times := forcelib.Series{Every: 2 * time.Millisecond, Dim: 1, Values: make([]float64, 8000)}
	waves := signals.Sum(signals.Scale(signals.Sine(2), 10), signals.Scale(signals.Sine(16), 0.3))
	r := &forcelib.Recording{Activity: signals.Sample(signals.Noisy(waves, 1, 0), times)}
	if StrongestRhythm(r) != 2 || LineHeight(r, 16) < 2 || LineHeight(r, 32) > 2 {
		t.Errorf("the strongest rhythm has %v Hz, and the lines at 16 and 32 Hz have heights of %v and %v",
			StrongestRhythm(r), LineHeight(r, 16), LineHeight(r, 32))
	}
}
