package media

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"example.org/spikeforce/forcelib/signals"
)

// The encodings that a WAV file's format chunk can name.
const (
	wavInteger    = 1
	wavFloat      = 3
	wavExtensible = 0xfffe
)

// wavFormat is the start of the format chunk.
type wavFormat struct {
	Encoding, Channels   uint16
	Rate, BytesPerSecond uint32
	BytesPerSample, Bits uint16 // of all channels; of one
}

// An otherSound is the error for a file that is no plain WAV file, and may be one for ffmpeg.
type otherSound struct{ error }

var errNotWAV = otherSound{errors.New("not a WAV file: it does not start with a RIFF WAVE header")}

func isWAV(head []byte) bool {
	return len(head) >= 12 && string(head[:4]) == "RIFF" && string(head[8:12]) == "WAVE"
}

func readWAV(path string) (signals.Sound, error) {
	f, err := os.Open(path)
	if err != nil {
		return signals.Sound{}, errors.Unwrap(err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return signals.Sound{}, err
	}
	r := bufio.NewReader(f)
	head, _ := r.Peek(1 << 12)
	if !isWAV(head) {
		return signals.Sound{}, errNotWAV
	}
	width := 8.0 // of a value, at most, if the format comes later than this
	if _, chunk, found := bytes.Cut(head, []byte("fmt ")); found && len(chunk) >= 20 {
		width = float64(min(max(chunk[18]/8, 1), 8))
	}
	if err := room(float64(info.Size()) / width); err != nil {
		return signals.Sound{}, err
	}
	file := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := file.ReadFrom(io.LimitReader(r, 8*maxValues)); err != nil {
		return signals.Sound{}, err
	}
	return decodeWAV(file.Bytes())
}

func decodeWAV(file []byte) (signals.Sound, error) {
	chunks, err := wavChunks(file)
	if err != nil {
		return signals.Sound{}, err
	}
	f, err := parseWAVFormat(chunks["fmt "])
	if err != nil {
		return signals.Sound{}, err
	}
	data, ok := chunks["data"]
	if !ok {
		return signals.Sound{}, errors.New("damaged WAV file: it has no data chunk")
	}
	if len(data)%int(f.BytesPerSample) != 0 {
		return signals.Sound{}, fmt.Errorf("damaged WAV file: %d bytes are no whole number of %d-byte samples", len(data), f.BytesPerSample)
	}
	width := int(f.BytesPerSample / f.Channels)
	if err := room(float64(len(data) / width)); err != nil {
		return signals.Sound{}, err
	}
	sound := signals.Sound{Rate: int(f.Rate), Channels: int(f.Channels), Values: make([]float64, 0, len(data)/width)}
	for b := range slices.Chunk(data, width) {
		sound.Values = append(sound.Values, wavValue(b, f.Encoding))
	}
	return sound, sound.Validate()
}

// wavChunks splits a file into its chunks, by name.
func wavChunks(file []byte) (map[string][]byte, error) {
	const unknown = math.MaxUint32 // the size that a program writing to a pipe gives
	if !isWAV(file) {
		return nil, errNotWAV
	}
	// Programs get the overall size slightly wrong, so it only says where chunks may start.
	overall := int64(binary.LittleEndian.Uint32(file[4:]))
	if overall != unknown && overall > int64(len(file)) {
		return nil, fmt.Errorf("truncated WAV file: its header promises %d bytes, and it has %d", overall+8, len(file))
	}
	chunks := map[string][]byte{}
	for rest := file[12:]; len(rest) >= 8 && int64(len(file)-len(rest)) <= overall; {
		name, size := string(rest[:4]), int64(binary.LittleEndian.Uint32(rest[4:]))
		if _, twice := chunks[name]; slices.Min(rest[:4]) < ' ' || twice && (name == "data" || name == "fmt ") {
			return nil, fmt.Errorf("damaged WAV file: unexpected chunk %q", name)
		}
		rest = rest[8:]
		if size == unknown && name == "data" {
			size = int64(len(rest))
		}
		if size > int64(len(rest)) {
			return nil, fmt.Errorf("truncated WAV file: its %q chunk promises %d bytes, and has %d", name, size, len(rest))
		}
		chunks[name] = rest[:size]
		if rest = rest[size:]; size%2 == 1 && len(rest) > 0 && rest[0] == 0 {
			rest = rest[1:] // padding, which some programs leave out
		}
	}
	return chunks, nil
}

func parseWAVFormat(chunk []byte) (f wavFormat, err error) {
	if _, err := binary.Decode(chunk, binary.LittleEndian, &f); err != nil {
		return f, errors.New("damaged WAV file: its format chunk is missing or too short")
	}
	if f.Encoding == wavExtensible {
		const standardGUID = "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"
		if len(chunk) < 40 || string(chunk[26:40]) != standardGUID {
			return f, otherSound{errors.New("unsupported WAV file: its extensible header names no known encoding")}
		}
		f.Encoding = binary.LittleEndian.Uint16(chunk[24:])
	}
	switch {
	case !(f.Encoding == wavInteger && f.Bits >= 8 && f.Bits <= 32) && !(f.Encoding == wavFloat && (f.Bits == 32 || f.Bits == 64)):
		err = otherSound{fmt.Errorf("unsupported WAV file: encoding %d with %d bits; convert it to integers of 8 to 32 bits or to floats", f.Encoding, f.Bits)}
	case f.Channels == 0 || int(f.BytesPerSample) != int(f.Channels)*int((f.Bits+7)/8):
		err = fmt.Errorf("damaged WAV file: its header gives %d channels of %d bits in %d bytes", f.Channels, f.Bits, f.BytesPerSample)
	case uint64(f.BytesPerSecond) != uint64(f.Rate)*uint64(f.BytesPerSample):
		err = fmt.Errorf("damaged WAV file: its header gives %d samples of %d bytes, but %d bytes, a second", f.Rate, f.BytesPerSample, f.BytesPerSecond)
	}
	return f, err
}

// wavValue decodes one channel's sample.
func wavValue(b []byte, encoding uint16) float64 {
	switch {
	case encoding == wavFloat && len(b) == 4:
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(b)))
	case encoding == wavFloat:
		return math.Float64frombits(binary.LittleEndian.Uint64(b))
	case len(b) == 1: // the only unsigned width
		return float64(b[0])/128 - 1
	}
	var word [4]byte
	copy(word[4-len(b):], b)
	return float64(int32(binary.LittleEndian.Uint32(word[:]))) / (1 << 31)
}

// EncodeWAV returns a sound as a 16-bit WAV file. Values beyond ±1 are clipped.
func EncodeWAV(sound signals.Sound) ([]byte, error) {
	if err := sound.Validate(); err != nil {
		return nil, err
	}
	size, block := 2*len(sound.Values), 2*sound.Channels
	if block > math.MaxUint16 || sound.Rate > math.MaxInt32/block || size > math.MaxInt32 {
		return nil, fmt.Errorf("%v of %d channels at %d Hz do not fit in a WAV file", sound.Duration(), sound.Channels, sound.Rate)
	}
	samples := make([]int16, len(sound.Values))
	for i, v := range sound.Values {
		samples[i] = int16(min(max(math.Round(v*(1<<15)), math.MinInt16), math.MaxInt16))
	}
	format := wavFormat{wavInteger, uint16(sound.Channels), uint32(sound.Rate), uint32(sound.Rate * block), uint16(block), 16}
	var file []byte
	for _, part := range []any{
		[]byte("RIFF"), uint32(36 + size), []byte("WAVE"),
		[]byte("fmt "), uint32(16), format,
		[]byte("data"), uint32(size), samples,
	} {
		var err error
		if file, err = binary.Append(file, binary.LittleEndian, part); err != nil {
			return nil, err
		}
	}
	return file, nil
}
