// Package acceptance tests the project as its users meet it: from a fresh clone, in
// folders of their own, and in a browser. It is a module of its own, so that what
// drives the browser is no dependency of forcelib. scripts/test runs it.
package acceptance

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var root, _ = filepath.Abs("../..")

// clone commits the project as it stands to a new repository, and clones that from its URL to a path with a space.
func clone(t *testing.T) string {
	t.Helper()
	temp := t.TempDir()
	origin, checkout := filepath.Join(temp, "origin.git"), filepath.Join(temp, "my work", "spike force")
	run(t, temp, "git", "init", "--quiet", "--bare", origin)
	git := []string{"--git-dir", origin, "--work-tree", root, "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"}
	run(t, root, "git", append(git, "add", "--all")...)
	run(t, root, "git", append(git, "commit", "--quiet", "--no-verify", "--message", "The project")...)
	run(t, temp, "git", "clone", "--quiet", (&url.URL{Scheme: "file", Path: origin}).String(), checkout)
	return checkout
}

// command is a program in a user's environment, without what scripts/test adds to it.
func command(t *testing.T, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	path := slices.DeleteFunc(filepath.SplitList(os.Getenv("PATH")), func(dir string) bool { return strings.HasPrefix(dir, filepath.Join(root, ".tools")) })
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "PATH="+strings.Join(path, string(filepath.ListSeparator)), "FORCE_CACHE="+t.TempDir(), "CI=")
	return cmd
}

// run gives what a program printed, and fails the test if it fails.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	output, err := command(t, dir, program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, output)
	}
	return string(output)
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
}
