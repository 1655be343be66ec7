// Package store keeps values in a folder of bounded size, which any number of
// processes can share.
//
// An entry is a file that holds its key, the encoded value, and a CRC-32C of both.
package store

import (
	"bufio"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"time"

	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// A Key names a value. It must depend on the value's type, and on the code of this package.
type Key [32]byte

// A Store is a folder of entries. Other files in it are left alone.
type Store struct {
	Dir   string
	Limit int64 // on the size of all entries together, in bytes; math.MaxInt64 for none
}

var (
	entryName   = regexp.MustCompile(`^[0-9a-f]{64}\.entry$`)
	partialName = regexp.MustCompile(`^\.[A-Z2-7]{26,}` + regexp.QuoteMeta(atomicfile.Suffix) + `$`)
	castagnoli  = crc32.MakeTable(crc32.Castagnoli)
)

// Path is the file of an entry.
func (s Store) Path(key Key) string {
	return filepath.Join(s.Dir, hex.EncodeToString(key[:])+".entry")
}

// Load fills what pointer points to, and reports whether it could: a damaged entry is like none.
func (s Store) Load(key Key, pointer any) bool {
	f, err := os.Open(s.Path(key))
	if err != nil {
		return false
	}
	defer f.Close()
	body, ok := verify(f, key)
	if !ok || decode(bufio.NewReader(body), reflect.ValueOf(pointer).Elem()) != nil {
		return false
	}
	_ = os.Chtimes(f.Name(), time.Time{}, time.Now()) // A read-only store still serves.
	return true
}

// verify reads an entry once through, so that no damaged length is ever believed.
func verify(f *os.File, key Key) (body io.Reader, ok bool) {
	size, err := f.Seek(0, io.SeekEnd)
	end := size - crc32.Size
	if err != nil || end < int64(len(key)) {
		return nil, false
	}
	var stored Key
	var sum [crc32.Size]byte
	crc := crc32.New(castagnoli)
	_, errKey := f.ReadAt(stored[:], 0)
	_, errSum := f.ReadAt(sum[:], end)
	_, err = io.CopyBuffer(crc, io.NewSectionReader(f, 0, end), make([]byte, 1<<18))
	ok = errKey == nil && errSum == nil && err == nil && stored == key && binary.BigEndian.Uint32(sum[:]) == crc.Sum32()
	return io.NewSectionReader(f, int64(len(key)), end-int64(len(key))), ok
}

// Save stores what pointer points to, and then drops the entries that have
// been unused for longest until the rest are within the limit.
func (s Store) Save(key Key, pointer any) error {
	e := encoder{key[:]}
	if err := e.encode(reflect.ValueOf(pointer).Elem()); err != nil {
		return err
	}
	crc, size := crc32.New(castagnoli), int64(crc32.Size)
	for _, piece := range e {
		crc.Write(piece)
		size += int64(len(piece))
	}
	if size > s.Limit {
		return fmt.Errorf("its %d bytes are over the limit of %d", size, s.Limit)
	}
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return err
	}
	if s.Limit < math.MaxInt64 {
		defer s.Trim()
	}
	return atomicfile.Write(s.Path(key), func(w io.Writer) error {
		for _, piece := range append(e, crc.Sum(nil)) {
			if _, err := w.Write(piece); err != nil {
				return err
			}
		}
		return nil
	})
}

// Trim keeps the folder within its limit. It ignores errors: another process may be removing the same files.
func (s Store) Trim() {
	files, _ := os.ReadDir(s.Dir)
	var entries []fs.FileInfo
	for _, file := range files {
		info, err := file.Info()
		switch {
		case err != nil:
		case entryName.MatchString(file.Name()):
			entries = append(entries, info)
		case partialName.MatchString(file.Name()) && time.Since(info.ModTime()) > time.Hour: // Its writer was killed.
			os.Remove(filepath.Join(s.Dir, file.Name()))
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var total int64
	for _, entry := range entries {
		if total += entry.Size(); total > s.Limit {
			os.Remove(filepath.Join(s.Dir, entry.Name()))
		}
	}
}
