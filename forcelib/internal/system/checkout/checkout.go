// Package checkout finds files that set-up puts in the project's folder.
package checkout

import (
	"os"
	"path/filepath"
	"runtime"
)

// Root is the checkout that this program was built from. A program built with -trimpath does not know it.
func Root() (path string, found bool) {
	_, source, _, _ := runtime.Caller(0)
	return filepath.Join(source, "..", "..", "..", "..", ".."), filepath.IsAbs(source)
}

// Find looks for a file, named with slashes from the project's root, in the
// checkout that this program was built from and then in the one it lies in.
// The working directory plays no part: it may be anyone's.
func Find(name string) (path string, found bool) {
	root, _ := Root()
	program, _ := os.Executable()
	return find(name, filepath.Join(root, "go.mod"), program)
}

// find looks beside the nearest go.mod above each of the given files.
func find(name string, files ...string) (string, bool) {
	for _, file := range files {
		for dir := filepath.Dir(file); filepath.IsAbs(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if !isFile(filepath.Join(dir, "go.mod")) {
				continue
			}
			if path := filepath.Join(dir, filepath.FromSlash(name)); isFile(path) {
				return path, true
			}
			break
		}
	}
	return "", false
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
