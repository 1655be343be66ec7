package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/tiff"
)

// stack writes a TIFF file with a page of 1×2 pixels for each slice. A word has 4 bytes, or in BigTIFF 8.
func stack(order binary.ByteOrder, word int, sampleFormat uint64, description string, pages ...any) []byte {
	var file []byte
	put := func(size int, numbers ...uint64) {
		for _, n := range numbers {
			file, _ = binary.Append(file, order, map[int]any{2: uint16(n), 4: uint32(n), 8: n}[size])
		}
	}
	put(2, map[bool]uint64{true: 'I'<<8 | 'I', false: 'M'<<8 | 'M'}[order == binary.LittleEndian])
	if word == 4 {
		put(2, 42)
	} else {
		put(2, 43, 8, 0)
	}
	for _, pixels := range pages {
		data := uint64(len(file) + word)
		put(word, data+uint64(binary.Size(pixels)+len(description)))
		file, _ = binary.Append(file, order, pixels)
		text := uint64(len(file))
		file = append(file, description...)
		put(map[int]int{4: 2, 8: 8}[word], 7)
		for _, field := range [][2]uint64{
			{tagWidth, 2}, {tagHeight, 1}, {tagBits, uint64(4 * binary.Size(pixels))}, {tagPhotometric, 1},
			{tagDescription, text}, {tagStripOffsets, data}, {tagSampleFormat, sampleFormat},
		} {
			kind, count := map[int]uint64{4: 4, 8: 16}[word], uint64(1)
			if field[0] == tagDescription {
				kind, count = 2, uint64(len(description))
			}
			put(2, field[0], kind)
			put(word, count, field[1])
		}
	}
	put(word, 0)
	return file
}

func readAll(file []byte) (pixels []float32, rate float64, err error) {
	s, err := Open(bytes.NewReader(file), int64(len(file)))
	for _, page := range s.Pages {
		grey, err := page()
		if err != nil {
			return nil, 0, err
		}
		pixels = append(pixels, grey.Pixels...)
	}
	return pixels, s.Rate, err
}

func compressed() []byte {
	var file bytes.Buffer
	deep := &image.Gray16{Pix: []byte{1, 128, 0, 64}, Stride: 4, Rect: image.Rect(0, 0, 2, 1)}
	tiff.Encode(&file, deep, &tiff.Options{Compression: tiff.Deflate})
	return file.Bytes()
}

func TestEveryPageAtItsFullDepth(t *testing.T) {
	const imageJ = "ImageJ=1.54\nimages=2\nfinterval=0.125\n"
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, word := range []int{4, 8} {
			for _, file := range [][]byte{
				stack(order, word, 2, imageJ, []int16{384, -64}, []int16{0, 512}),
				stack(order, word, 3, imageJ, []float32{1.5, -0.25}, []float32{0, 2}),
			} {
				pixels, rate, err := readAll(file)
				if err != nil || rate != 8 || !slices.Equal(pixels, []float32{1.5, -0.25, 0, 2}) {
					t.Errorf("%v, words of %d bytes: %v at %v Hz, %v", order, word, pixels, rate, err)
				}
				for n := range file {
					if _, _, err := readAll(file[:n]); err == nil {
						t.Errorf("accepted %d of %d bytes", n, len(file))
					}
				}
			}
		}
	}
	if pixels, _, err := readAll(compressed()); err != nil || !slices.Equal(pixels, []float32{1.5, 0.25}) {
		t.Errorf("compressed: %v, %v", pixels, err)
	}
	for description, want := range map[string]string{"ImageJ=1\nchannels=2\n": "mix channels", "ImageJ=1\nimages=9\n": "only 1 of its 9"} {
		_, _, err := readAll(stack(binary.BigEndian, 4, 1, description, []uint8{1, 2}))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

func FuzzTIFF(f *testing.F) {
	f.Add(compressed())
	f.Add(stack(binary.BigEndian, 4, 1, "ImageJ=1\nimages=2\n", []uint16{1, 2}, []uint16{3, 4}))
	f.Add(stack(binary.LittleEndian, 8, 3, "", []float64{1, 2}))
	f.Fuzz(func(t *testing.T, file []byte) { readAll(file) })
}
