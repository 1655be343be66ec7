// Package atomicfile writes files that are either whole or absent.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Suffix ends the name of a file that is still being written.
const Suffix = ".partial"

// Write replaces the file at path with what fill writes.
// After an error, what was at path is still there.
func Write(path string, fill func(io.Writer) error) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() && !info.IsDir() { // Renaming would destroy it.
		return fmt.Errorf("writing %s: it is a device or a pipe, not a file", path)
	}
	temp := filepath.Join(filepath.Dir(path), "."+rand.Text()+Suffix)
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(temp)
	w := bufio.NewWriterSize(f, 1<<16)
	err = cmp.Or(fill(w), w.Flush(), f.Sync(), f.Close()) // The later errors only repeat the first.
	if err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// WriteBytes is [Write] for contents that are already in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
