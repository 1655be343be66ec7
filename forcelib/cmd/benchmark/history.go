package main

import (
	_ "embed"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

// These commits are contestants.
const (
	release  = "0a2be61" // the first release
	firstFit = "fb3ae92" // force fit, as it was first built
)

//go:embed contestant.go
var contestantSource string

const contestantMain = `package main

import "os"

func main() { contend(os.Args[2]) }
`

// releasedContestant builds contestant.go against the first release.
func releasedContestant() string {
	return buildAt(release, "forcelib/cmd/contestant", map[string]string{
		"contestant.go": contestantSource, "main.go": contestantMain,
	})
}

// buildAt builds a command of an earlier commit, after adding the given files to its folder.
// It returns the program's path. Without that commit, it says so and returns "".
func buildAt(commit, command string, files map[string]string) string {
	if exec.Command("git", "cat-file", "-e", commit+"^{commit}").Run() != nil {
		log.Printf("bench: commit %s is left out, as Git does not have it here. "+
			"Use a clone with its history: for a shallow one, run git fetch --unshallow", commit)
		return ""
	}
	tree := must(filepath.Abs(filepath.Join(*out, "source-"+commit)))
	defer os.RemoveAll(tree)
	check(os.MkdirAll(filepath.Join(tree, command), 0o777))
	archive := filepath.Join(tree, "source.tar")
	execute(".", "git", "archive", "-o", archive, commit, "go.mod", "go.sum", "forcelib", "data")
	execute(tree, "tar", "-xf", archive)
	for name, text := range files {
		check(os.WriteFile(filepath.Join(tree, command, name), []byte(text), 0o666))
	}
	return build(tree, command, commit)
}

// build builds a command of the module in a folder, and returns the program's path.
func build(module, command, version string) string {
	path := must(filepath.Abs(filepath.Join(*out, filepath.Base(command)+"-"+version)))
	execute(module, "go", "build", "-buildvcs=false", "-o", path, "./"+command)
	return path
}

func execute(folder, name string, args ...string) {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = folder, append(os.Environ(), "GOWORK=off")
	printed, err := cmd.CombinedOutput()
	if err != nil {
		check(fmt.Errorf("%v: %w\n%s", cmd.Args, err, printed))
	}
}
