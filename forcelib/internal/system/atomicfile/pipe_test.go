//go:build unix

package atomicfile

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestAPipeIsNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	err := syscall.Mkfifo(path, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	refusal := Write(path, func(io.Writer) error { return nil })
	info, err := os.Stat(path)
	if refusal == nil || err != nil || info.Mode().Type() != fs.ModeNamedPipe {
		t.Errorf("writing gave %v, and left %v, %v", refusal, info, err)
	}
}
