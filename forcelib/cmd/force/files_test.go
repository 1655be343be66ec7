package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

// TestMain keeps checkpoints out of the user's cache, and lets the test program act as the command.
func TestMain(m *testing.M) {
	if os.Getenv("BE_FORCE") != "" {
		main()
	}
	dir, err := os.MkdirTemp("", "cache")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	os.Setenv("FORCE_CACHE", dir)
	m.Run()
}

func TestAKilledRunResumesToTheSameDigest(t *testing.T) {
	const line = "izhikevich-sine --size 400 --settle 0s --train 10s --test 0.5s --noise 20"
	want := runJSON(t, line)
	cache := t.TempDir()
	t.Setenv("FORCE_CACHE", cache)
	checkpoints := func() []string { names, _ := filepath.Glob(filepath.Join(cache, "*.entry")); return names }
	var reached time.Duration
	for range 2 {
		victim := exec.Command(os.Args[0], strings.Fields("run --checkpoint-every 1ms "+line)...)
		victim.Env = append(os.Environ(), "BE_FORCE=1")
		if err := victim.Start(); err != nil {
			t.Fatal(err)
		}
		ended := make(chan error)
		go func() { ended <- victim.Wait() }()
		for before := reached; reached < before+time.Second/2; {
			select {
			case err := <-ended:
				t.Fatalf("the run ended before it was killed: %v", err)
			case <-time.After(time.Millisecond):
			}
			for _, name := range checkpoints() {
				if sim, err := forcelib.Load(name); err == nil && sim.Now() < reached {
					t.Fatalf("the run went back from %v to %v", reached, sim.Now())
				} else if err == nil {
					reached = sim.Now()
				}
			}
		}
		victim.Process.Kill()
		<-ended
	}
	code, stdout, stderr := force(t.Context(), strings.Fields("run --json "+line)...)
	var got map[string]any
	json.Unmarshal([]byte(stdout), &got)
	if got["wall_s"] = want["wall_s"]; code != 0 || !strings.Contains(stderr, "going on from a checkpoint") || strings.Contains(stderr, "warning") || !reflect.DeepEqual(got, want) || len(checkpoints()) > 0 {
		t.Errorf("after two kills: %v, want %v; it said %q, and left %v", got, want, stderr, checkpoints())
	}
}

func TestSaveLoadAndDescribe(t *testing.T) {
	t.Chdir(t.TempDir())
	const line = "lif-sine --settle 50ms --test 200ms "
	want := runJSON(t, line+"--size 90 --seed 4 --train 400ms")
	runJSON(t, line+"--size 90 --seed 4 --train 130ms --save half")
	_, text, _ := force(t.Context(), strings.Fields("describe "+line+"--size 90 --seed 4 --train 400ms")...)
	for _, again := range []string{line + "--train 400ms --load half --save half", line + "--train 400ms --load half --size 90", tempFile(t, "e.json", text)} {
		if got := runJSON(t, again); got["digest"] != want["digest"] || got["log_l2"] != want["log_l2"] || got["size"] != 90.0 {
			t.Errorf("%s gave %v, want %v", again, got, want)
		}
	}
	for more, want := range map[string]string{
		"--load half --train 100ms":       "at least the --train",
		"--load half --size 5":            "cannot change",
		"--load none":                     "no such file",
		"--output x.xlsx":                 ".csv or .npz",
		"--output x.csv --spikes ./x.csv": "would replace",
		"--weights no/such/w.npz":         "--weights",
		"--rate 100":                      "--target, which is not given",
		"--size 5000000":                  "would need 225 TB",
	} {
		if code, _, stderr := force(t.Context(), strings.Fields("run "+line+more)...); code == 0 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit code %d and %q, want %q", more, code, stderr, want)
		}
	}
}

// millivolts is one period of a sine of 20 around −65, without times.
func millivolts(t *testing.T) string {
	text := "membrane\n"
	for i := range 200 {
		text += fmt.Sprintln(-65 + 20*math.Sin(2*math.Pi*float64(i)/200))
	}
	return tempFile(t, "v.txt", text)
}

func TestInspect(t *testing.T) {
	code, stdout, stderr := force(t.Context(), "inspect", millivolts(t), "--rate", "3000", "--json")
	var got struct {
		Samples, Channels int
		Duration          float64 `json:"duration_s"`
		Mean, SD          []float64
	}
	if err := json.Unmarshal([]byte(stdout), &got); code != 0 || err != nil || got.Samples != 200 || got.Channels != 1 ||
		math.Abs(got.Duration-1./15)+math.Abs(got.Mean[0]+65)+math.Abs(got.SD[0]-20/math.Sqrt2) > 1e-9 {
		t.Errorf("got %s%s", stdout, stderr)
	}
	if code, stdout, _ := force(t.Context(), "inspect", tempFile(t, "huge.csv", "t,x\n0,1e308\n1,-1e308\n"), "--json"); code != 0 || !strings.Contains(stdout, `"sd":[1e+308]`) {
		t.Errorf("huge values gave %s", stdout)
	}
	if code, _, stderr := force(t.Context(), "inspect", millivolts(t)); code != 1 || !strings.Contains(stderr, "--rate HZ") {
		t.Errorf("without a rate: exit code %d and %q", code, stderr)
	}
}

func TestScalingInputsAndExports(t *testing.T) {
	t.Chdir(t.TempDir())
	file := millivolts(t)
	line := strings.Fields("run lif-sine --size 300 --settle 0s --train 2s --test 400ms --rate 1000 --target " + file)
	if _, _, stderr := force(t.Context(), line...); !strings.Contains(stderr, "about 85, far from the unit size") {
		t.Errorf("unscaled, it said %q", stderr)
	}
	code, stdout, stderr := force(t.Context(), append(line, strings.Fields("--scale --input "+file+" --input-gain 0.1 --output z.csv --spikes s.csv --weights w.npz --decoders d.csv")...)...)
	output, err := media.Read(t.Context(), "z.csv", media.Options{})
	if code != 0 || stderr != "" || err != nil || !strings.Contains(stdout, "learned") {
		t.Fatalf("exit code %d, %v:\n%s%s", code, err, stdout, stderr)
	}
	if mean, sd := stat.MeanStdDev(output.Series.Values, nil); math.Abs(mean+65) > 2 || math.Abs(sd-14) > 2 || output.Names[0] != "membrane" {
		t.Errorf("the output %v has mean %.1f and standard deviation %.1f", output.Names, mean, sd)
	}
	weights, err := media.Read(t.Context(), "w.npz", media.Options{Rate: 1, Time: "rows"})
	spikes, _ := os.ReadFile("s.csv")
	decoders, _ := os.ReadFile("d.csv")
	if err != nil || weights.Series.Dim != 300 || strings.Count(string(spikes), "\n") < 1000 || strings.Count(string(decoders), "\n") != 300 {
		t.Errorf("%d columns of weights, %d bytes of spikes, %d of decoders: %v", weights.Series.Dim, len(spikes), len(decoders), err)
	}
}

func TestAdvice(t *testing.T) {
	const line = "lif-sine --size 300 --settle 0s --train 2s --test 400ms --g 0.08"
	_, stdout, stderr := force(t.Context(), strings.Fields("run --q 0.5 "+line)...)
	if !strings.Contains(stderr, "force: chaos untamed: ") || !strings.Contains(stdout, "chaos untamed") {
		t.Errorf("too weak a feedback gave %s%s", stdout, stderr)
	}
	var suggestion struct{ Q float64 }
	_, stdout, _ = force(t.Context(), strings.Fields("suggest --json "+line)...)
	if err := json.Unmarshal([]byte(stdout), &suggestion); err != nil || runJSON(t, fmt.Sprint(line, " --q ", suggestion.Q))["diagnosis"] != "learned" {
		t.Errorf("the suggestion %s does not learn: %v", stdout, err)
	}
}
