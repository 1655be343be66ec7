package arrays

import (
	"encoding/binary"
	"fmt"
	"io"
)

// A MAT file of level 4 is a list of matrices, each a header, a name and the numbers.
type mat4Header struct {
	Type                               uint32 // decimal digits for the byte order, 0, the precision and the kind
	Rows, Columns, Complex, NameLength uint32
}

const mat4HeaderSize = 20

var (
	mat4Numbers = []NumberType{
		{Kind: 'f', Size: 8}, {Kind: 'f', Size: 4}, {Kind: 'i', Size: 4},
		{Kind: 'i', Size: 2}, {Kind: 'u', Size: 2}, {Kind: 'u', Size: 1},
	}
	mat4Others = []string{"", "text", "sparse: save full() of it"}
)

// parseMAT4 reads the header and the name at the start of head.
func parseMAT4(head []byte) (h mat4Header, t NumberType, name string, ok bool) {
	for digit, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		_, err := binary.Decode(head, order, &h)
		precision, kind := int(h.Type/10%10), int(h.Type%10)
		if err != nil || int(h.Type/100) != 10*digit || precision >= len(mat4Numbers) || kind >= len(mat4Others) {
			continue
		}
		end := mat4HeaderSize + int(min(h.NameLength, 1<<10))
		if h.Complex > 1 || h.NameLength < 2 || end > len(head) || head[end-1] != 0 || head[mat4HeaderSize] < 'A' {
			continue
		}
		t = mat4Numbers[precision]
		t.Order = order
		return h, t, string(head[mat4HeaderSize : end-1]), true
	}
	return h, t, "", false
}

// IsMAT4 reports whether a file that starts with these bytes is a MAT file of level 4.
func IsMAT4(head []byte) bool {
	_, _, _, ok := parseMAT4(head)
	return ok
}

// MAT4 lists the variables of a file of level 4.
func MAT4(file io.ReaderAt, size int64) ([]Array, error) {
	var all []Array
	head := make([]byte, 256)
	for at := int64(0); at < size; {
		if len(all) == MaxVariables {
			return nil, fmt.Errorf("it has over %d variables", MaxVariables)
		}
		n, _ := file.ReadAt(head, at)
		h, t, name, ok := parseMAT4(head[:n])
		start := at + mat4HeaderSize + int64(h.NameLength)
		length := float64(h.Rows) * float64(h.Columns) * float64(t.Size) * float64(1+h.Complex)
		if !ok || length > float64(size-start) {
			return nil, errMAT
		}
		at = start + int64(length)
		a := Array{Name: name, Shape: []int{int(h.Rows), int(h.Columns)}, MATLAB: true, Unusable: mat4Others[h.Type%10]}
		if h.Complex == 1 {
			a.Unusable = "complex"
		}
		a.Fetch = func(picks []Pick) ([]float64, error) {
			return t.gather(io.NewSectionReader(file, start, size-start), size-start, a, true, picks)
		}
		all = append(all, a)
	}
	return all, nil
}
