package picture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/image/tiff"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

// A TIFF file is a chain of directories, one for each page. A directory is a list of fields, each with a tag.
// Package tiff reads only the first page, and neither BigTIFF nor the signed and real numbers of microscopes.
const (
	tagSubfile      = 254
	tagWidth        = 256
	tagHeight       = 257
	tagBits         = 258
	tagCompression  = 259
	tagPhotometric  = 262
	tagDescription  = 270
	tagStripOffsets = 273
	tagSamples      = 277
	tagStripRows    = 278
	tagTileWidth    = 322
	tagTileHeight   = 323
	tagSampleFormat = 339

	maxPages = 1 << 20
)

var (
	errTIFF = errors.New("damaged or truncated TIFF file")

	fieldSizes  = map[uint16]int{1: 1, 2: 1, 3: 2, 4: 4, 16: 8} // of the types that hold text and whole numbers
	sampleKinds = map[int64]byte{1: 'u', 2: 'i', 3: 'f'}
	imageJField = regexp.MustCompile(`(?m)^(\w+)=(.*)$`)
)

// IsTIFF reports whether a file that starts with these bytes is a TIFF file.
func IsTIFF(head []byte) bool {
	return len(head) >= 4 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(head[:4]))
}

type tiffFile struct {
	io.ReaderAt
	size  int64
	order binary.ByteOrder
	word  int // bytes in an offset: 4, or in BigTIFF 8
}

// A field is so many numbers of one size, at an offset in the file.
type field struct {
	at, count int64
	size      int
}

type directory map[uint16]field

// number reads a whole number, or gives −1 if it lies outside the file.
func (f tiffFile) number(at int64, size int) int64 {
	b := make([]byte, size)
	if n, _ := f.ReadAt(b, at); n < size {
		return -1
	}
	return f.decode(b)
}

func (f tiffFile) decode(b []byte) int64 {
	return int64(min(arrays.NumberType{Kind: 'u', Size: len(b), Order: f.order}.Value(b), 1<<53))
}

// value is the first number of a field, or else the default.
func (f tiffFile) value(d directory, tag uint16, otherwise int64) int64 {
	field, found := d[tag]
	if !found {
		return otherwise
	}
	return f.number(field.at, field.size)
}

// directory reads the one at an offset, and gives the offset of the next, or 0.
func (f tiffFile) directory(at int64) (d directory, next int64, err error) {
	countSize, entrySize := 2, 4+2*f.word
	if f.word == 8 {
		countSize = 8
	}
	count := f.number(at, countSize)
	if count < 1 || count > 1000 {
		return nil, 0, errTIFF
	}
	at += int64(countSize)
	entries := make([]byte, int(count)*entrySize+f.word)
	if n, _ := f.ReadAt(entries, at); n < len(entries) {
		return nil, 0, errTIFF
	}
	d = directory{}
	for ; len(entries) > f.word; entries = entries[entrySize:] {
		tag, size := f.order.Uint16(entries), fieldSizes[f.order.Uint16(entries[2:])]
		field := field{at: at + int64(4+f.word), count: f.decode(entries[4 : 4+f.word]), size: size}
		if field.count*int64(size) > int64(f.word) { // The numbers are elsewhere.
			field.at = f.decode(entries[4+f.word : entrySize])
		}
		if size > 0 {
			d[tag] = field
		}
		at += int64(entrySize)
	}
	return d, f.decode(entries), nil
}

func openTIFF(file io.ReaderAt, size int64) (Stack, error) {
	f := tiffFile{file, size, binary.LittleEndian, 4}
	if f.number(0, 1) == 'M' {
		f.order = binary.BigEndian
	}
	if f.number(2, 2) == '+' {
		f.word = 8
	}
	var stack Stack
	var first directory
	seen := map[int64]bool{}
	for next := f.number(int64(f.word), f.word); next != 0; {
		at := next
		if seen[at] {
			return Stack{}, errTIFF
		}
		if len(seen) == maxPages {
			return Stack{}, fmt.Errorf("it has over %d pages", maxPages)
		}
		seen[at] = true
		d, after, err := f.directory(at)
		if err != nil {
			return Stack{}, err
		}
		next = after
		if first == nil {
			first = d
		}
		if isThumbnail := f.value(d, tagSubfile, 0)&1 == 1; !isThumbnail {
			stack.Pages = append(stack.Pages, func() (Grey, error) { return f.page(at) })
		}
	}
	err := f.readImageJ(first[tagDescription], &stack)
	return stack, err
}

// readImageJ takes the rate from the description that ImageJ writes, and refuses pages that are not times.
func (f tiffFile) readImageJ(description field, stack *Stack) error {
	text := make([]byte, min(description.count, 1<<12))
	f.ReadAt(text, description.at) // What cannot be read stays blank.
	said := map[string]string{}
	for _, parts := range imageJField.FindAllStringSubmatch(string(text), -1) {
		said[parts[1]] = parts[2]
	}
	if said["ImageJ"] == "" {
		return nil
	}
	number := func(key string) float64 {
		x, _ := strconv.ParseFloat(said[key], 64)
		return x
	}
	switch {
	case number("channels") > 1 || number("slices") > 1 && number("frames") > 1:
		return errors.New("its pages mix channels or depths with times: in ImageJ, save one channel at one depth")
	case number("images") > float64(len(stack.Pages)):
		return fmt.Errorf("it lists only %d of its %s pages, as a file does that is cut short or that ImageJ "+
			"wrote past 4 GB: save it again in parts", len(stack.Pages), said["images"])
	case number("finterval") > 0 && said["tunit"] == "ms":
		stack.Rate = 1000 / number("finterval")
	case number("finterval") > 0 && slices.Contains([]string{"", "s", "sec"}, said["tunit"]):
		stack.Rate = 1 / number("finterval")
	}
	return nil
}

// page reads the picture whose directory is at an offset.
func (f tiffFile) page(at int64) (Grey, error) {
	d, _, err := f.directory(at)
	if err != nil {
		return Grey{}, err
	}
	height, width := f.value(d, tagHeight, 0), f.value(d, tagWidth, 0)
	if min(height, width) < 1 {
		return Grey{}, errTIFF
	}
	if err := checkSize(float64(height), float64(width)); err != nil {
		return Grey{}, err
	}
	bits := f.value(d, tagBits, 1)
	t := arrays.NumberType{Kind: sampleKinds[f.value(d, tagSampleFormat, 1)], Size: int(bits / 8), Order: f.order}
	isRaw := f.value(d, tagCompression, 1) == 1 && f.value(d, tagTileWidth, 0) == 0
	isGrey := f.value(d, tagSamples, 1) == 1 && f.value(d, tagPhotometric, 1) == 1
	if isRaw && isGrey && bits%8 == 0 && t.Valid() {
		return f.rawPage(d, t, int(height), int(width))
	}
	if f.word == 8 || t.Kind != 'u' {
		return Grey{}, errors.New("BigTIFF, and signed or real pixels, " +
			"are read only in grey and without compression: " +
			"save it so")
	}
	if err := checkSize(float64(f.value(d, tagTileHeight, 1)), float64(f.value(d, tagTileWidth, 1))); err != nil {
		return Grey{}, err
	}
	picture, err := tiff.Decode(io.NewSectionReader(startingAt{f, at}, 0, f.size))
	if err != nil {
		return Grey{}, err
	}
	return toGrey(picture, int(height), int(width)), nil
}

// rawPage reads grey pixels that are stored in strips, without compression.
func (f tiffFile) rawPage(d directory, t arrays.NumberType, height, width int) (Grey, error) {
	strips, rows := d[tagStripOffsets], int(f.value(d, tagStripRows, int64(height)))
	if rows < 1 || strips.count <= int64((height-1)/rows) || int64(height*width*t.Size) > f.size {
		return Grey{}, errTIFF
	}
	scale := 1.0
	if t.Size == 2 && t.Kind != 'f' {
		scale = 1.0 / 256
	}
	grey := Grey{height, width, make([]float32, 0, height*width)}
	strip, stored := bufio.NewReader(nil), make([]byte, width*t.Size)
	for y := range height {
		if y%rows == 0 {
			at := f.number(strips.at+int64(y/rows*strips.size), strips.size)
			strip.Reset(io.NewSectionReader(f, at, f.size))
		}
		if _, err := io.ReadFull(strip, stored); err != nil {
			return Grey{}, errTIFF
		}
		for b := range slices.Chunk(stored, t.Size) {
			grey.Pixels = append(grey.Pixels, float32(scale*t.Value(b)))
		}
	}
	return grey, nil
}

// startingAt shows a file as if its first directory were the one at an offset.
type startingAt struct {
	tiffFile
	directory int64
}

func (s startingAt) ReadAt(p []byte, at int64) (int, error) {
	n, err := s.tiffFile.ReadAt(p, at)
	var offset [4]byte
	s.order.PutUint32(offset[:], uint32(s.directory))
	for i := max(at, 4); i < min(at+int64(n), 8); i++ {
		p[i-at] = offset[i-4]
	}
	return n, err
}
