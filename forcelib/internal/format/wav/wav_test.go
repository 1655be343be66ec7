package wav

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"example.org/spikeforce/forcelib/signals"
	gonum "gonum.org/v1/gonum/floats"
)

func decodeWAV(file []byte) (signals.Sound, error) {
	f, err := Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return signals.Sound{}, err
	}
	return f.Sound()
}

func riffChunk(name string, body []byte) []byte {
	size := binary.LittleEndian.AppendUint32(nil, uint32(len(body)))
	return slices.Concat([]byte(name), size, body, make([]byte, len(body)%2))
}

// testWAV makes a file at 8 kHz, with an odd-sized chunk between format and data.
func testWAV(encoding, channels, bits uint16, extended bool, data string) []byte {
	block := channels * ((bits + 7) / 8)
	head, _ := binary.Append(nil, binary.LittleEndian, format{encoding, channels, 8000, 8000 * uint32(block), block, bits})
	if extended {
		head[0], head[1] = 0xfe, 0xff
		head = append(head, 22, 0, byte(bits), 0, 0, 0, 0, 0, byte(encoding), 0, 0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71)
	}
	return riffChunk("RIFF", slices.Concat([]byte("WAVE"), riffChunk("fmt ", head), riffChunk("note", []byte("odd")), riffChunk("data", []byte(data))))
}

func TestWAVEncodings(t *testing.T) {
	for _, c := range []struct {
		encoding, bits uint16
		data           string // -1, 0.5
	}{
		{integers, 8, "\x00\xc0"},
		{integers, 12, "\x00\x80\x00\x40"},
		{integers, 16, "\x00\x80\x00\x40"},
		{integers, 24, "\x00\x00\x80\x00\x00\x40"},
		{integers, 32, "\x00\x00\x00\x80\x00\x00\x00\x40"},
		{floats, 32, "\x00\x00\x80\xbf\x00\x00\x00\x3f"},
		{floats, 64, "\x00\x00\x00\x00\x00\x00\xf0\xbf\x00\x00\x00\x00\x00\x00\xe0\x3f"},
	} {
		for channels := range uint16(2) {
			for _, extended := range []bool{false, true} {
				got, err := decodeWAV(testWAV(c.encoding, channels+1, c.bits, extended, c.data))
				if err != nil || got.Rate != 8000 || got.Channels != int(channels+1) || !slices.Equal(got.Values, []float64{-1, 0.5}) {
					t.Errorf("encoding %d, %d bits, extensible %v: got %v, %v", c.encoding, c.bits, extended, got, err)
				}
			}
		}
	}
}

func TestWAVRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		sound := signals.Sound{Rate: 1 + random.IntN(400000), Channels: 1 + random.IntN(9)}
		var clipped []float64
		for range sound.Channels * (1 + random.IntN(50)) {
			v := random.NormFloat64()
			sound.Values, clipped = append(sound.Values, v), append(clipped, min(max(v, -1), 1))
		}
		file, err := Encode(sound)
		if err != nil {
			t.Fatal(err)
		}
		got, err := decodeWAV(file)
		if err != nil || got.Rate != sound.Rate || got.Channels != sound.Channels || !gonum.EqualApprox(got.Values, clipped, 1.0/(1<<15)) {
			t.Fatalf("wrote %v, read %v, %v", sound, got, err)
		}
	}
}

func TestWAVHarmlessQuirks(t *testing.T) {
	good := testWAV(integers, 1, 8, false, "\x00\xc0")
	piped, undercounted := slices.Clone(good), slices.Clone(good)
	copy(piped[4:], "\xff\xff\xff\xff")
	copy(piped[len(good)-6:], "\xff\xff\xff\xff")
	undercounted[4] -= 2
	tagged := append(good, "TAG and whatever follows it"...)
	for _, file := range [][]byte{piped, undercounted, tagged} {
		if got, err := decodeWAV(file); err != nil || got.Len() != 2 {
			t.Errorf("%q gave %v, %v", file, got, err)
		}
	}
}

func TestWAVRefusals(t *testing.T) {
	good := testWAV(integers, 2, 16, false, strings.Repeat("\x00", 40))
	with := func(at int, text string) []byte {
		return slices.Concat(good[:at], []byte(text), good[at+len(text):])
	}
	for want, file := range map[string][]byte{
		"not a WAV file":       []byte("time,x\n0,1\n1,2\n"),
		"header promises":      good[:60],
		"chunk promises":       with(52, "\x00\x00\x00\x7f"),
		"unexpected chunk":     with(52, "\x04"),
		"no data chunk":        with(48, "junk"),
		"format chunk":         with(12, "junk"),
		"0 channels":           with(22, "\x00"),
		"3 channels":           with(22, "\x03"),
		"a second":             with(24, "\x44\xac"),
		"rate must be":         with(24, "\x00\x00\x00\x00\x00\x00\x00\x00"),
		"encoding 85":          with(20, "\x55"),
		"extensible":           with(20, "\xfe\xff"),
		"no whole number":      testWAV(integers, 2, 16, false, "123456"),
		"no samples":           testWAV(integers, 1, 16, false, ""),
		"of the sound is NaN":  testWAV(floats, 1, 32, false, "\x00\x00\xc0\x7f"),
		"encoding 3 with 16 b": testWAV(floats, 1, 16, false, "12"),
	} {
		if _, err := decodeWAV(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	for n := range good {
		if _, err := decodeWAV(good[:n]); err == nil {
			t.Errorf("accepted the first %d of %d bytes", n, len(good))
		}
	}
	for _, sound := range []signals.Sound{
		{},
		{Rate: 8000, Channels: 1, Values: []float64{math.Inf(1)}},
		{Rate: math.MaxInt32, Channels: 1, Values: []float64{0}},
	} {
		if _, err := Encode(sound); err == nil {
			t.Errorf("encoded %v", sound)
		}
	}
}

func TestWAVDamageGivesAnErrorOrAValidSound(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 20000 {
		file := testWAV(floats, 2, 32, i%2 == 0, strings.Repeat("\x01", 32))
		for range 1 + random.IntN(3) {
			file[random.IntN(len(file))] = byte(random.IntN(256) >> random.IntN(8))
		}
		if sound, err := decodeWAV(file); err == nil && (sound.Validate() != nil || len(sound.Values) > len(file)) {
			t.Fatalf("%q gave %v", file, sound)
		}
	}
}

func FuzzWAV(f *testing.F) {
	f.Add(testWAV(integers, 2, 24, true, "abcdefghijkl"))
	f.Add(testWAV(floats, 1, 32, false, "abcdefgh"))
	for _, name := range []string{"rifx16.wav", "rf64_many.wav"} {
		file, err := os.ReadFile("../../../media/testdata/files/" + name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		sound, err := decodeWAV(file)
		if err == nil && len(sound.Values) > len(file) {
			t.Errorf("%d bytes gave %d values", len(file), len(sound.Values))
		}
	})
}
