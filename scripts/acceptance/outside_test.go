package acceptance

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// manual is the first block of code in a language under a heading of docs/install.md.
func manual(t *testing.T, heading, language string) string {
	t.Helper()
	page := must(os.ReadFile(filepath.Join(root, "docs", "install.md")))
	block := regexp.MustCompile("(?s)\n## " + heading + "\n.*?```" + language + "\n(.*?)```").FindSubmatch(page)
	if block == nil {
		t.Fatalf("docs/install.md has no %s under %q", language, heading)
	}
	return string(block[1])
}

// follow runs the manual's commands under a heading, for a checkout.
func follow(t *testing.T, heading, dir, checkout string) string {
	t.Helper()
	return run(t, dir, "env", "SPIKEFORCE="+checkout, "bash", "-euc", manual(t, heading, "sh"))
}

func TestOutsideTheCommandNeedsNoCheckout(t *testing.T) {
	checkout, bin, work := clone(t), t.TempDir(), t.TempDir()
	t.Setenv("GOBIN", bin)
	follow(t, "The force command", work, checkout)
	if err := os.RemoveAll(checkout); err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(work, "wave.csv"), "time,x\n0,0\n0.05,1\n0.1,0\n0.15,-1\n")
	var digests []string
	for _, force := range []string{filepath.Join(bin, "force"), filepath.Join(work, "force")} {
		var result struct {
			Aligned float64 `json:"aligned_log_l2"`
			Digest  string
		}
		output := must(command(t, work, force, "run", "izhikevich-sine", "--target", "wave.csv", "--size", "1000", "--settle", "1s", "--train", "3s", "--test", "1s", "--json").Output())
		if err := json.Unmarshal(output, &result); err != nil || !(result.Aligned < -1.5) {
			t.Errorf("%s did not learn the wave: %v\n%s", force, err, output)
		}
		digests = append(digests, result.Digest)
		// The tune is built in, and a song that was never fetched has a stand-in that says so.
		run(t, work, force, "run", "ode-to-joy", "--size", "100", "--train", "1s", "--test", "1s")
		if said := run(t, work, force, "run", "songbird", "--size", "100", "--train", "1s", "--test", "1s"); !strings.Contains(said, "generated") {
			t.Errorf("the stand-in song is not called generated:\n%s", said)
		}
	}
	if digests[0] == "" || digests[0] != digests[1] {
		t.Errorf("the installed and the built command gave the digests %q", digests)
	}
}

func TestOutsideAModuleTrains(t *testing.T) {
	work := t.TempDir()
	write(t, filepath.Join(work, "main.go"), manual(t, "Your own Go module", "go"))
	if said := follow(t, "Your own Go module", work, clone(t)); !strings.Contains(said, "learned: the error is") {
		t.Errorf("the program said:\n%s", said)
	}
}

func TestOutsideANotebookInAFolderOfItsOwn(t *testing.T) {
	checkout, work := clone(t), filepath.Join(t.TempDir(), "my project")
	if err := os.Mkdir(work, 0o777); err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(work, "wave.csv"), "time,x\n0,0\n0.05,1\n0.1,0\n0.15,-1\n")
	write(t, filepath.Join(work, "mine.ipynb"), notebook(manual(t, "Your own notebooks", "go")))
	said := run(t, work, filepath.Join(checkout, "scripts", "run-notebooks"), "--out", "executed", "mine.ipynb", "00_start", "fig4")
	if !strings.Contains(said, "3 passed, 0 failed") || !strings.Contains(string(must(os.ReadFile(filepath.Join(work, "executed", "mine.html")))), "holds") {
		t.Errorf("run-notebooks said:\n%s", said)
	}
	if changed := run(t, checkout, "git", "status", "--porcelain"); changed != "" {
		t.Errorf("the checkout has changed:\n%s", changed)
	}
}

// notebook is the file of a notebook with these cells of code.
func notebook(sources ...string) string {
	type object = map[string]any
	var cells []object
	for _, source := range sources {
		cells = append(cells, object{"cell_type": "code", "source": source, "metadata": object{}, "outputs": []any{}, "execution_count": nil})
	}
	kernel := object{"name": "gonb", "display_name": "Go (gonb)", "language": "go"}
	return string(must(json.Marshal(object{"cells": cells, "metadata": object{"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 4})))
}

func TestOutsideTheScriptsNameWhatIsMissing(t *testing.T) {
	checkout, bin := clone(t), t.TempDir()
	provide := func(name, path string) { write(t, filepath.Join(bin, name), "#!/bin/sh\nexec '"+path+"' \"$@\"\n") }
	expect := func(want ...string) {
		t.Helper()
		for _, script := range []string{"lab", "run-notebooks", "test"} {
			cmd := command(t, checkout, "bash", filepath.Join("scripts", script))
			cmd.Env = append(cmd.Env, "PATH="+bin)
			said, err := cmd.CombinedOutput()
			for _, words := range want {
				if err == nil || !strings.Contains(string(said), words) || strings.Contains(string(said), "Traceback") {
					t.Errorf("scripts/%s ended with %v and said %q, want %q in it", script, err, said, words)
				}
			}
		}
	}
	provide("dirname", must(exec.LookPath("dirname")))
	expect("Go is missing", "https://go.dev/dl")

	provide("go", must(exec.LookPath("go")))
	expect("Python 3.10 or later is missing", "https://www.python.org")

	provide("python3", must(exec.LookPath("false"))) // as one that is too old answers
	expect("Python 3.10 or later is missing")

	// A newer Python stands beside it, but its venv does not work.
	provide("python3.12", strings.TrimSpace(run(t, bin, "env", "python3", "-c", "import sys; print(sys.executable)")))
	write(t, filepath.Join(bin, "venv.py"), "raise SystemExit('ensurepip is not available')")
	t.Setenv("PYTHONPATH", bin)
	expect("venv may be missing", "apt-get install python3-venv")
}

// macOS has bash 3.2 and BSD's tools. scripts/test-slurm is for Linux alone.
func TestOutsideTheScriptsKeepToWhatMacOSHas(t *testing.T) {
	newer := regexp.MustCompile(`\b(mapfile|readarray|coproc|realpath|nproc|timeout|tac|flock|sha256sum|md5sum|globstar|EPOCHSECONDS) |` +
		`\b(declare|local) -[Agnlu]|\|&|&>>|;;?&|\$\{\w+(\^|,|@[A-Z]|\[-)|\[\[? -v |\bwait -n|` +
		`\b(readlink -f|sed -[ir]|grep -\w*P|stat |date -d|xargs -r)|\b(cp|mv|rm|ls|mkdir|mktemp|diff|grep|sort|cmp) [^|;&]*--\w`)
	for _, sample := range []string{"mapfile -t a", "${name,,}", "sed -i s/a/b/", "cp --parents a b"} {
		if !newer.MatchString(sample) {
			t.Errorf("%q would go unnoticed", sample)
		}
	}
	for _, script := range []string{"common.sh", "lab", "run-notebooks", "test", "bench"} {
		for line := range strings.Lines(string(must(os.ReadFile(filepath.Join(root, "scripts", script))))) {
			if found := newer.FindString(line); found != "" {
				t.Errorf("scripts/%s uses %q: %s", script, found, line)
			}
		}
	}
}
