package arrays

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
)

// NPYMagic starts an NPY file.
const NPYMagic = "\x93NUMPY"

var (
	errNPY = errors.New("damaged NPY file: its header cannot be read")

	npyType   = regexp.MustCompile(`^'([<>|=]?)([a-zA-Z])(\d*)`)
	npyOthers = map[byte]string{
		0: "of records", 'c': "of complex numbers", 'O': "of Python objects", 'U': "of text", 'S': "of text",
	}
	// npyio wants a header spelled as today's NumPy spells it. Python 2 and other writers differ a little.
	npySpelling = strings.NewReplacer(`"`, "'", ":", ": ", ",}", ", }", "}", ", }", "L,", ", ", "L)", ")", ",", ", ")
)

// npyHeader reads as far as the numbers. It shields npyio, which trusts a header's length and panics at a damaged one.
func npyHeader(r io.Reader) (header npy.Header, err error) {
	defer func() {
		if recover() != nil {
			err = errNPY
		}
	}()
	start := make([]byte, 12)
	if _, err := io.ReadFull(r, start[:10]); err != nil || string(start[:6]) != NPYMagic {
		return header, errNPY
	}
	if start[6] >= 2 { // The header's length has four bytes, not two.
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return header, errNPY
		}
	}
	text := make([]byte, min(binary.LittleEndian.Uint32(start[8:]), 1<<16))
	if _, err := io.ReadFull(r, text); err != nil {
		return header, errNPY
	}
	spelled := npySpelling.Replace(strings.Join(strings.Fields(string(text)), "")) + "\n"
	framed := binary.LittleEndian.AppendUint32([]byte(NPYMagic+"\x02\x00"), uint32(len(spelled)))
	reader, err := npy.NewReader(bytes.NewReader(append(framed, spelled...)))
	if err != nil || slices.ContainsFunc(reader.Header.Descr.Shape, func(n int) bool { return n < 0 }) {
		return header, errNPY
	}
	return reader.Header, nil
}

func npyNumberType(descr string) NumberType {
	t := NumberType{Order: binary.LittleEndian}
	parts := npyType.FindStringSubmatch(descr)
	if parts == nil {
		return t
	}
	if parts[1] == ">" {
		t.Order = binary.BigEndian
	}
	t.Kind = strings.Replace(parts[2], "b", "u", 1)[0] // A boolean is a byte.
	t.Size, _ = strconv.Atoi(parts[3])
	return t
}

// npyArray is the array in a stream of at most so many bytes, which can be opened more than once.
func npyArray(name string, open func() (io.Reader, error), most int64) (Array, error) {
	r, err := open()
	if err != nil {
		return Array{}, err
	}
	header, err := npyHeader(r)
	if err != nil {
		return Array{}, err
	}
	a := Array{Name: name, Shape: header.Descr.Shape}
	t := npyNumberType(header.Descr.Type)
	if !t.Valid() {
		a.Unusable = cmp.Or(npyOthers[t.Kind], fmt.Sprintf("of type %c%d", t.Kind, t.Size))
	}
	a.Fetch = func(picks []Pick) ([]float64, error) {
		r, err := open()
		if err != nil {
			return nil, err
		}
		if _, err := npyHeader(r); err != nil {
			return nil, err
		}
		values, err := t.gather(r, most, a, header.Descr.Fortran, picks)
		if err != nil {
			return nil, err
		}
		return values, ended(r)
	}
	return a, nil
}

// NPY lists the one array of an NPY file, which has no name.
func NPY(file io.ReaderAt, size int64) ([]Array, error) {
	a, err := npyArray("", func() (io.Reader, error) { return io.NewSectionReader(file, 0, size), nil }, size)
	return []Array{a}, err
}

// NPZ lists the arrays in a ZIP archive of that size.
func NPZ(z *zip.Reader, size int64) ([]Array, error) {
	if len(z.File) > MaxVariables {
		return nil, fmt.Errorf("it has %d members, and may have %d", len(z.File), MaxVariables)
	}
	var all []Array
	for _, member := range z.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			continue
		}
		most := min(member.UncompressedSize64, MaxDeflation*min(member.CompressedSize64, uint64(size)))
		a, err := npyArray(name, func() (io.Reader, error) { return member.Open() }, int64(most))
		if err != nil {
			return nil, fmt.Errorf("%.64s: %w", member.Name, err)
		}
		all = append(all, a)
	}
	if len(all) == 0 {
		return nil, errors.New("it is a ZIP archive without NPY arrays: unpack it")
	}
	return all, nil
}
