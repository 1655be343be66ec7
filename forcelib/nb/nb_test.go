package nb

import (
	"errors"
	"image"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// cell runs f as a notebook would, and returns its outputs and why it failed.
func cell(f func()) (outputs []bundle, failure string) {
	type exit struct{ error }
	realSend, realFail := send, fail
	send = func(output *protocol.DisplayData) { outputs = append(outputs, output.Data) }
	fail = func(err error) { panic(exit{err}) }
	defer func() {
		send, fail = realSend, realFail
		switch cause := recover().(type) {
		case nil:
		case exit:
			failure = cause.Error()
		default:
			panic(cause)
		}
	}()
	f()
	return outputs, ""
}

func TestVerdicts(t *testing.T) {
	known := Claim{Paper: "1", Want: AtLeast(1), Differs: "why", Guard: Between(0.4, 0.6)}
	for _, test := range []struct {
		claim Claim
		want  map[float64]verdict
	}{
		{Claim{Paper: "20", Want: Near(20, 0.05)}, map[float64]verdict{18.9: failed, 19: reproduced, 21: reproduced, 21.1: failed, math.NaN(): failed}},
		{Claim{Paper: "-20", Want: Near(-20, 0.05)}, map[float64]verdict{-19: reproduced, 19: failed}},
		{Claim{Want: Above(0)}, map[float64]verdict{0: failed, 1e-300: holds, inf: failed, math.NaN(): failed}},
		{Claim{Want: Below(0)}, map[float64]verdict{0: failed, -1: holds, -inf: failed}},
		{Claim{Want: AtMost(0)}, map[float64]verdict{0: holds, 1: failed}},
		{Claim{Want: Above(math.NaN())}, map[float64]verdict{0: failed}},
		{Claim{Paper: "no bound"}, map[float64]verdict{0: failed}},
		{Claim{Want: AtLeast(1), Differs: "no guard"}, map[float64]verdict{0: failed, 1: failed}},
		{Claim{Want: AtLeast(1), Guard: AtLeast(0)}, map[float64]verdict{0: failed}},
		{known, map[float64]verdict{0.3: failed, 0.5: differs, 0.7: failed, 1: reproduced, math.NaN(): failed}},
	} {
		for ours, want := range test.want {
			c := test.claim
			c.Text, c.Ours = "the claim", ours
			outputs, failure := cell(func() { Check(c) })
			record := outputs[0][checksMIME].(map[string]any)["claims"].([]any)[0].(map[string]any)
			shown := outputs[0][protocol.MIMETextHTML].(string)
			if record["verdict"] != string(want) || !strings.Contains(shown, ">"+string(want)+"<") || strings.Contains(failure, c.Text) != (want == failed) {
				t.Errorf("%+v gave %v and the failure %q, want %s", c, record, failure, want)
			}
		}
	}
}

func TestOnlyClaimsOfThePaperMentionIt(t *testing.T) {
	t.Setenv("FORCE_PAPER", "")
	for paper, mentions := range map[string]bool{"": false, "1 Hz": true} {
		outputs, _ := cell(func() { Check(Claim{Paper: paper, Ours: 1, Want: Above(0)}) })
		shown := asHTML(outputs)
		if strings.Contains(shown, ">Paper<") != mentions || strings.Contains(shown, "--paper") != mentions {
			t.Errorf("with the paper's value %q, the outputs are %s", paper, shown)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	t.Setenv("FORCE_PAPER", "")
	const tag = "<script>"
	outputs, _ := cell(func() {
		Note("%s", tag)
		Reduced(tag)
		Show(Table{{tag}, {tag}})
		Check(Claim{Text: tag, Paper: tag, Unit: tag, Want: Above(1), Differs: tag, Guard: Below(1)})
	})
	for _, output := range outputs[:4] {
		if markup := output[protocol.MIMETextHTML].(string); strings.Contains(markup, tag) || !strings.Contains(markup, "&lt;script&gt;") {
			t.Errorf("not escaped: %s", markup)
		}
	}
}

func TestReducedIsSilentAtThePapersSize(t *testing.T) {
	t.Setenv("FORCE_PAPER", "1")
	if outputs, _ := cell(func() { Reduced("half the neurons") }); len(outputs) != 0 {
		t.Errorf("showed %v", outputs)
	}
}

type picture struct{ err error }

func (p picture) PNG() ([]byte, error) { return []byte("png"), p.err }

func TestPicturesAreCounted(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	Do(os.WriteFile(log, nil, 0o666))
	t.Setenv("FORCE_PLOT_LOG", log)
	outputs, failure := cell(func() {
		Show(picture{}, image.NewGray(image.Rect(0, 0, 1, 1)), Table{{1}})
		Animation([]byte("GIF89a"))
		Audio([]byte("RIFF....WAVE"))
	})
	if lines := strings.Count(string(Must(os.ReadFile(log))), "\n"); len(outputs) != 5 || lines != 3 || failure != "" {
		t.Errorf("%d outputs, %d counted, failure %q: want 5 outputs, 3 of them pictures", len(outputs), lines, failure)
	}
}

func TestMisuseFailsTheCell(t *testing.T) {
	for want, f := range map[string]func(){
		"nothing to show": func() { Show() },
		"a string":        func() { Show("text") },
		"no ink":          func() { Show(picture{errors.New("no ink")}) },
		"not a WAV":       func() { Audio(nil) },
		"not a GIF":       func() { Animation(nil) },
		"no claims":       func() { Check() },
	} {
		if _, failure := cell(f); !strings.Contains(failure, want) {
			t.Errorf("failure %q, want %q in it", failure, want)
		}
	}
}

func TestPathStartsAtTheRoot(t *testing.T) {
	t.Chdir(t.TempDir())
	path := Path("go.mod")
	if _, err := os.Stat(path); err != nil || Path(path) != path {
		t.Errorf("Path gave %s and then %s: %v", path, Path(path), err)
	}
}

func ExampleTable() {
	Show(Table{{"Model", "Rate (Hz)", "Spikes"}, {"LIF", 22.8765, 228765.0}})
	// Output:
	// Model  Rate (Hz)  Spikes
	// LIF    22.88      228765
}
