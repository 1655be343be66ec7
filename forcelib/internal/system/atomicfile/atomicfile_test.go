package atomicfile

import (
	"bufio"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
)

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestAnErrorGivesItsCauseOnce(t *testing.T) {
	err := Write(filepath.Join(t.TempDir(), "file"), func(w io.Writer) error {
		w.(*bufio.Writer).Reset(fullDisk{})
		_, err := w.Write(make([]byte, 1<<20))
		return err
	})
	if err == nil || strings.Count(err.Error(), "no space left") != 1 {
		t.Errorf("got %v", err)
	}
}
