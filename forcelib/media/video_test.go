package media

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// y4m is a video of 4×2 pixels. In each frame the left half has the given
// brightness, and the right half 216.
func y4m(rate int, tags string, left ...byte) []byte {
	file := fmt.Appendf(nil, "YUV4MPEG2 W4 H2 F%d:1 Ip A1:1 C420jpeg%s\n", rate, tags)
	for _, v := range left {
		file = append(append(file, "FRAME\n"...), v, v, 216, 216, v, v, 216, 216, 128, 128, 128, 128)
	}
	return file
}

func TestShrinkAveragesByArea(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		h, w, toH, toW := 1+random.IntN(9), 1+random.IntN(9), 1+random.IntN(9), 1+random.IntN(9)
		picture := make([]byte, h*w)
		for i := range picture {
			picture[i] = byte(random.Uint32())
		}
		// On a grid fine enough for both sizes, it is a plain sum over blocks.
		want := make([]float64, toH*toW)
		for y := range h * toH {
			for x := range w * toW {
				want[y/h*toW+x/w] += float64(picture[y/toH*w+x/toW])
			}
		}
		for i := range want {
			want[i] /= float64(h * w)
		}
		if got := shrink(picture, h, w, toH, toW); !slices.Equal(got, want) {
			t.Fatalf("%d×%d to %d×%d: %v, want %v", h, w, toH, toW, got, want)
		}
	}
}

func TestY4M(t *testing.T) {
	for _, c := range []struct {
		file  []byte
		want  []float64
		fault string
	}{
		{file: y4m(25, "", 3, 116), want: []float64{0, 1, 0.5, 1}},
		{file: y4m(25, " XCOLORRANGE=FULL", 0, 54), want: []float64{0, 1, 0.25, 1}},
		{file: y4m(50, "", 16, 216, 66, 66), want: []float64{0.5, 1, 0.25, 1}},
		{file: y4m(75, "", 16, 16, 166, 66, 66), want: []float64{0.25, 1, 0.25, 1}},
		{file: nil, fault: "no frames"},
		{file: y4m(25, "", 50), fault: "fewer than two"},
		{file: y4m(25, "", 1, 2, 3)[:85], fault: "frame 3"},
		{file: bytes.ReplaceAll(y4m(25, "", 16, 16), []byte{216}, []byte{16}), fault: "black"},
		{file: y4m(25, "", make([]byte, 7501)...), fault: "over 5m"},
	} {
		clip, _ := blankClip("", 1, 2)
		err := clip.readY4M(bufio.NewReader(bytes.NewReader(c.file)))
		if c.fault == "" && (err != nil || !slices.Equal(clip.Frames.Values, c.want)) {
			t.Errorf("got %v, %v; want %v", clip.Frames.Values, err, c.want)
		}
		if c.fault != "" && (err == nil || !strings.Contains(err.Error(), c.fault)) {
			t.Errorf("error %v, want one naming %q", err, c.fault)
		}
	}
}

// inVideoFolder moves to an empty folder, and gives a way to put files there.
func inVideoFolder(t *testing.T) func(name string, content []byte) string {
	t.Chdir(t.TempDir())
	return func(name string, content []byte) string {
		if err := os.WriteFile(name, content, 0o666); err != nil {
			t.Fatal(err)
		}
		return name
	}
}

func wantVideoError(t *testing.T, path string, height int, want string) {
	t.Helper()
	_, err := ReadVideo(t.Context(), path, height, 2)
	if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
		t.Errorf("error %v, want one naming %s and %q", err, path, want)
	}
}

func TestReadVideoWithoutFFmpeg(t *testing.T) {
	write := inVideoFolder(t)
	t.Setenv("PATH", "")
	find := findInCheckout
	t.Cleanup(func() { findInCheckout = find })
	findInCheckout = func(string) (string, bool) { return "", false }

	path := write("clip.y4m", y4m(25, "", 1, 2))
	wantVideoError(t, path, 1, "scripts/run-notebooks")
	wantVideoError(t, path, 0, "not 0×2")
	wantVideoError(t, ".", 1, "not a regular file")
	if _, err := ReadVideo(t.Context(), "absent.mp4", 1, 2); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("error %v for a missing file", err)
	}
}

func TestReadVideoThroughFFmpeg(t *testing.T) {
	ffmpeg, err := findFFmpeg()
	if err != nil {
		t.Skip(err)
	}
	write := inVideoFolder(t)
	film := y4m(50, "", 16, 16, 66, 66, 116, 116, 166, 166)
	names := []string{"plain.y4m", "-i", "a b;$(c) 'é' %03d.mp4"}
	if runtime.GOOS != "windows" {
		names = append(names, "pipe:0", "concat:a|b")
	}
	for _, name := range names {
		clip, err := ReadVideo(t.Context(), write(name, film), 1, 2)
		want := []float64{0, 1, 0.25, 1, 0.5, 1, 0.75, 1}
		if err != nil || !slices.Equal(clip.Frames.Values, want) || clip.Duration() != 160*time.Millisecond || clip.Name != name {
			t.Errorf("%s: got %+v, %v; want frames %v", name, clip, err, want)
		}
	}

	convert := func(args ...string) string {
		if said, err := exec.Command(ffmpeg, args...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, said)
		}
		return args[len(args)-1]
	}
	rgb := convert("-i", "plain.y4m", "-vf", "scale=33:17:flags=neighbor", "-pix_fmt", "rgb24", "-c:v", "png", "odd.mov")
	clip, err := ReadVideo(t.Context(), rgb, 1, 4)
	if err != nil || clip.Frames.Len() != 4 || math.Abs(clip.Frames.Row(2)[0]-0.5) > 0.02 {
		t.Errorf("RGB of odd size: got %+v, %v; want 4 frames, the third half bright on the left", clip, err)
	}

	wantVideoError(t, convert("-f", "lavfi", "-i", "sine=d=0.1", "tone.wav"), 1, "no moving picture")
	wantVideoError(t, convert("-i", "plain.y4m", "-frames:v", "1", "still.png"), 1, "fewer than two")
	wantVideoError(t, write("text.mp4", []byte("not a video")), 1, "cannot decode")
	wantVideoError(t, write("long.y4m", y4m(1, "", make([]byte, 2000)...)), 1, "over 5m")

	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := ReadVideo(stopped, "plain.y4m", 1, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v after cancelling", err)
	}
}
