package media

import (
	"archive/zip"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([a-zA-Z])(\d*)[^'"]*['"]|\[)`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

// npyHeader reads as far as the numbers.
func npyHeader(r io.Reader) (a array, t numberType, err error) {
	damaged := errors.New("damaged NPY file: its header cannot be read")
	start := make([]byte, 12)
	if _, err := io.ReadFull(r, start[:10]); err != nil || string(start[:6]) != npyMagic {
		return a, t, damaged
	}
	if start[6] >= 2 { // The header's length has four bytes, not two.
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return a, t, damaged
		}
	}
	header := make([]byte, min(binary.LittleEndian.Uint32(start[8:]), 1<<16))
	_, err = io.ReadFull(r, header)
	kind, order, shape := npyType.FindSubmatch(header), npyOrder.FindSubmatch(header), npyShape.FindSubmatch(header)
	if err != nil || kind == nil || order == nil || shape == nil {
		return a, t, damaged
	}
	for _, word := range strings.FieldsFunc(string(shape[1]), func(r rune) bool { return r < '0' || r > '9' }) {
		length, err := strconv.Atoi(word)
		if err != nil {
			return a, t, damaged
		}
		a.shape = append(a.shape, length)
	}
	a.columnMajor, t.order = string(order[1]) == "True", binary.LittleEndian
	if string(kind[1]) == ">" {
		t.order = binary.BigEndian
	}
	if t.size, _ = strconv.Atoi(string(kind[3])); len(kind[2]) == 1 {
		t.kind = strings.Replace(string(kind[2]), "b", "u", 1)[0]
	}
	if !t.valid() {
		a.unusable = cmp.Or(map[byte]string{0: "of records", 'c': "of complex numbers", 'O': "of Python objects", 'U': "of text", 'S': "of text"}[t.kind], fmt.Sprintf("of type %c%d", t.kind, t.size))
	}
	return a, t, nil
}

// npyArray is the array in a stream of at most so many bytes, which can be opened more than once.
func npyArray(open func() (io.Reader, error), most int64) (array, error) {
	r, err := open()
	if err != nil {
		return array{}, err
	}
	a, t, err := npyHeader(r)
	a.values = func() ([]float64, error) {
		r, err := open()
		if err == nil {
			_, _, err = npyHeader(r)
		}
		if err != nil {
			return nil, err
		}
		values, err := t.read(r, a.count(), most)
		if err != nil {
			return nil, err
		}
		return values, ended(r)
	}
	return a, err
}

func listNPY(file io.ReaderAt, size int64) ([]array, error) {
	a, err := npyArray(func() (io.Reader, error) { return io.NewSectionReader(file, 0, size), nil }, size)
	return []array{a}, err
}

// maxArrays is the most variables that a file may have.
const maxArrays = 10_000

func listNPZ(file io.ReaderAt, size int64) (all []array, err error) {
	z, err := zip.NewReader(file, size)
	if err != nil {
		return nil, fmt.Errorf("damaged or truncated NPZ file: %w", err)
	}
	if len(z.File) > maxArrays {
		return nil, fmt.Errorf("it has %d members, and may have %d", len(z.File), maxArrays)
	}
	for _, member := range z.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if member.Name == "xl/workbook.xml" || member.Name == "content.xml" {
			return nil, errors.New("it is a spreadsheet's own file: save the sheet as CSV")
		} else if !isArray {
			continue
		}
		most := min(member.UncompressedSize64, maxDeflation*min(member.CompressedSize64, uint64(size)))
		a, err := npyArray(func() (io.Reader, error) { return member.Open() }, int64(most))
		if a.name = name; err != nil {
			return nil, fmt.Errorf("%.64s: %w", member.Name, err)
		}
		all = append(all, a)
	}
	if len(all) == 0 {
		return nil, errors.New("it is a ZIP archive without NPY arrays: unpack it")
	}
	return all, nil
}
