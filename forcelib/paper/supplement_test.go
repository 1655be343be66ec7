package paper

import (
	"strings"
	"testing"
	"time"
)

func TestFullMapsAreThePapers(t *testing.T) {
	runs := 0
	for model, last := range map[string]string{"lif": "0.2 30", "theta": "100 50000", "izhikevich": "15000 30000"} {
		s, err := Maps(model, Mesh{}, Mesh{})
		if err != nil || s.Validate() != nil {
			t.Fatal(err, s.Validate())
		}
		runs += len(s.Points)
		if got := strings.Join(s.Points[len(s.Points)-1].Labels, " "); got != "Ode to Joy 2/100 ms "+last {
			t.Errorf("%s ends at %s", model, got)
		}
	}
	if runs != 24_480 {
		t.Errorf("%d runs, want 24,480", runs)
	}
	for _, mesh := range []Mesh{{G: []int{0}}, {G: []int{17}}, {Q: []int{-1}}} {
		if _, err := Maps("lif", Mesh{}, mesh); err == nil {
			t.Errorf("the mesh %+v was taken", mesh)
		}
	}
	if _, err := Maps("adex", Mesh{}, Mesh{}); err == nil {
		t.Error("an unknown model has maps")
	}
}

func TestClassifierLearnsThreeCoordinates(t *testing.T) {
	lift := func(points [][]float64) [][]float64 {
		for k, p := range points {
			points[k] = []float64{p[0] - 0.5, p[1] - 0.5, 0.25}
		}
		return points
	}
	left := func(p []float64) bool { return p[0] < 0 }
	points, heldOut := lift(UnitSquare(30, 1)), lift(UnitSquare(30, 2))
	e := Classifier(points, Classes(points, left))
	e.Network.Size, e.Network.InputGain, e.RLS.Every = 200, 1e4, 4*time.Millisecond
	sim, err := e.Trained(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	recording, err := sim.Advance(t.Context(), Present(sim.Now(), heldOut))
	if err != nil {
		t.Fatal(err)
	}
	answers, err := Answers(recording)
	right := 0
	for k, answer := range answers {
		if (answer > 0) == left(heldOut[k]) {
			right++
		}
	}
	if err != nil || right < 24 { // Guessing gets this far once in a thousand.
		t.Errorf("%d of 30 answers are right: %v", right, err)
	}

	for want, err := range map[string]error{
		"but 1 classes":     Classifier(points, []bool{true}).Validate(),
		"has 1 coordinates": Classifier([][]float64{{1, 2}, {1}}, []bool{true, false}).Validate(),
		"no samples":        Classifier(nil, nil).Validate(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}
