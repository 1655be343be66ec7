// Package wav reads WAV files, plain, big-endian (RIFX) or of over 4 GB (RF64), and writes plain ones.
package wav

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/signals"
)

// The encodings that the format chunk can name.
const (
	integers   = 1
	floats     = 3
	extensible = 0xfffe
)

// unknown is the size that a program writing to a pipe gives, and that RF64 gives in its own chunk instead.
const unknown = math.MaxUint32

// format is the start of the format chunk.
type format struct {
	Encoding, Channels   uint16
	Rate, BytesPerSecond uint32
	BytesPerSample, Bits uint16 // of all channels; of one
}

// Other is the error for a file that this package does not read, though ffmpeg may.
type Other struct{ error }

// Is reports whether a file that starts with these bytes is a WAV file.
func Is(head []byte) bool {
	kinds := []string{"RIFF", "RIFX", "RF64", "BW64"}
	return len(head) >= 12 && slices.Contains(kinds, string(head[:4])) && string(head[8:12]) == "WAVE"
}

// A File is a sound whose samples are not yet read.
type File struct {
	Rate, Channels, Samples int

	format format
	order  binary.ByteOrder
	data   *io.SectionReader
}

// Open reads the header.
func Open(file io.ReaderAt, size int64) (*File, error) {
	f := &File{order: binary.LittleEndian}
	chunks, err := f.chunks(file, size)
	if err != nil {
		return nil, err
	}
	if err := f.parseFormat(start(chunks["fmt "], 40)); err != nil {
		return nil, err
	}
	f.data = chunks["data"]
	block := int64(f.format.BytesPerSample)
	switch {
	case f.data == nil:
		return nil, errors.New("damaged WAV file: it has no data chunk")
	case f.data.Size()%block != 0:
		return nil, fmt.Errorf("damaged WAV file: %d bytes are no whole number of %d-byte samples",
			f.data.Size(), block)
	case f.format.Rate == 0:
		return nil, errors.New("damaged WAV file: its rate must be above 0")
	}
	f.Rate, f.Channels, f.Samples = int(f.format.Rate), int(f.format.Channels), int(f.data.Size()/block)
	return f, nil
}

// start is the first n bytes of a chunk, or as many as it has.
func start(chunk *io.SectionReader, n int) []byte {
	if chunk == nil {
		return nil
	}
	head := make([]byte, n)
	n, _ = chunk.ReadAt(head, 0)
	return head[:n]
}

// chunks finds the byte order, and the chunks by name.
func (f *File) chunks(file io.ReaderAt, size int64) (map[string]*io.SectionReader, error) {
	head := start(io.NewSectionReader(file, 0, size), 36)
	if !Is(head) {
		return nil, Other{errors.New("not a WAV file: it does not start with a RIFF WAVE header")}
	}
	if string(head[:4]) == "RIFX" {
		f.order = binary.BigEndian
	}
	// Programs get the overall size slightly wrong, so it only says where chunks may start.
	overall, dataSize := uint64(f.order.Uint32(head[4:])), uint64(unknown)
	if len(head) == 36 && string(head[12:16]) == "ds64" && f.order.Uint64(head[20:]) != 0 {
		overall, dataSize = f.order.Uint64(head[20:]), f.order.Uint64(head[28:])
	}
	if overall != unknown && overall > uint64(size) {
		return nil, fmt.Errorf("truncated WAV file: its header promises %d bytes, and it has %d", overall+8, size)
	}
	chunks := map[string]*io.SectionReader{}
	for at := int64(12); at+8 <= size && uint64(at) <= overall; {
		if _, err := file.ReadAt(head[:8], at); err != nil && err != io.EOF {
			return nil, err
		}
		name, length := string(head[:4]), uint64(f.order.Uint32(head[4:]))
		if slices.Min(head[:4]) < ' ' || chunks[name] != nil {
			return nil, fmt.Errorf("damaged WAV file: unexpected chunk %q", name)
		}
		at += 8
		if length == unknown && name == "data" {
			length = dataSize
			if dataSize == unknown {
				length = uint64(size - at)
			}
		}
		if length > uint64(size-at) {
			return nil, fmt.Errorf("truncated WAV file: its %q chunk promises %d bytes, and has %d",
				name, length, size-at)
		}
		if name == "data" || name == "fmt " {
			chunks[name] = io.NewSectionReader(file, at, int64(length))
		}
		at += int64(length)
		if length%2 == 1 && string(start(io.NewSectionReader(file, at, 1), 1)) == "\x00" {
			at++ // This is padding, which some programs leave out.
		}
	}
	return chunks, nil
}

func (f *File) parseFormat(chunk []byte) error {
	h := &f.format
	if _, err := binary.Decode(chunk, f.order, h); err != nil {
		return errors.New("damaged WAV file: its format chunk is missing or too short")
	}
	if h.Encoding == extensible {
		const standardGUID = "\x80\x00\x00\xaa\x00\x38\x9b\x71" // its end, which is the same in either byte order
		if len(chunk) < 40 || string(chunk[32:40]) != standardGUID {
			return Other{errors.New("unsupported WAV file: its extensible header names no known encoding")}
		}
		// Big-endian files differ in which half of this word holds the encoding.
		h.Encoding = f.order.Uint16(chunk[24:]) | f.order.Uint16(chunk[26:])
	}
	isIntegers := h.Encoding == integers && h.Bits >= 8 && h.Bits <= 32
	isFloats := h.Encoding == floats && (h.Bits == 32 || h.Bits == 64)
	switch {
	case !isIntegers && !isFloats:
		return Other{fmt.Errorf("unsupported WAV file: encoding %d with %d bits; "+
			"convert it to integers of 8 to 32 bits or to floats", h.Encoding, h.Bits)}
	case h.Channels == 0 || int(h.BytesPerSample) != int(h.Channels)*int((h.Bits+7)/8):
		return fmt.Errorf("damaged WAV file: its header gives %d channels of %d bits in %d bytes",
			h.Channels, h.Bits, h.BytesPerSample)
	case uint64(h.BytesPerSecond) != uint64(h.Rate)*uint64(h.BytesPerSample):
		return fmt.Errorf("damaged WAV file: its header gives %d samples of %d bytes, but %d bytes, a second",
			h.Rate, h.BytesPerSample, h.BytesPerSecond)
	}
	return nil
}

// Read gives the samples from one index up to another, of the listed channels or with nil of all. Full scale is ±1.
func (f *File) Read(from, to int, channels []int) ([]float64, error) {
	if channels == nil {
		for k := range f.Channels {
			channels = append(channels, k)
		}
	}
	if err := arrays.Room(float64(to-from) * float64(len(channels))); err != nil {
		return nil, err
	}
	sample := make([]byte, f.format.BytesPerSample)
	width := len(sample) / f.Channels
	r := bufio.NewReader(io.NewSectionReader(f.data, int64(from*len(sample)), f.data.Size()))
	values := make([]float64, 0, (to-from)*len(channels))
	for range to - from {
		if _, err := io.ReadFull(r, sample); err != nil {
			return nil, err
		}
		for _, k := range channels {
			values = append(values, f.value(sample[k*width:(k+1)*width]))
		}
	}
	return values, nil
}

// Sound reads all of the file.
func (f *File) Sound() (signals.Sound, error) {
	values, err := f.Read(0, f.Samples, nil)
	if err != nil {
		return signals.Sound{}, err
	}
	sound := signals.Sound{Rate: f.Rate, Channels: f.Channels, Values: values}
	return sound, sound.Validate()
}

// value decodes one channel's sample.
func (f *File) value(b []byte) float64 {
	switch {
	case f.format.Encoding == floats:
		return arrays.NumberType{Kind: 'f', Size: len(b), Order: f.order}.Value(b)
	case len(b) == 1: // This is the only unsigned width.
		return float64(b[0])/128 - 1
	}
	var word uint32
	for i := range b { // from the lowest byte to the highest
		if f.order == binary.BigEndian {
			i = len(b) - 1 - i
		}
		word = word>>8 | uint32(b[i])<<24
	}
	return float64(int32(word)) / (1 << 31)
}

// Encode returns a sound as a 16-bit WAV file. Values beyond ±1 are clipped.
func Encode(sound signals.Sound) ([]byte, error) {
	if err := sound.Validate(); err != nil {
		return nil, err
	}
	size, block := 2*len(sound.Values), 2*sound.Channels
	if block > math.MaxUint16 || sound.Rate > math.MaxInt32/block || size > math.MaxInt32 {
		return nil, fmt.Errorf("%v of %d channels at %d Hz do not fit in a WAV file",
			sound.Duration(), sound.Channels, sound.Rate)
	}
	samples := make([]int16, len(sound.Values))
	for i, v := range sound.Values {
		samples[i] = int16(min(max(math.Round(v*(1<<15)), math.MinInt16), math.MaxInt16))
	}
	f := format{integers, uint16(sound.Channels), uint32(sound.Rate), uint32(sound.Rate * block), uint16(block), 16}
	var file []byte
	for _, part := range []any{
		[]byte("RIFF"), uint32(36 + size), []byte("WAVE"),
		[]byte("fmt "), uint32(16), f,
		[]byte("data"), uint32(size), samples,
	} {
		var err error
		file, err = binary.Append(file, binary.LittleEndian, part)
		if err != nil {
			return nil, err
		}
	}
	return file, nil
}
