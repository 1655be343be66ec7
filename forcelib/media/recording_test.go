package media

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib/signals"
)

func TestSoundsAndVideosWhateverTheyAreCalled(t *testing.T) {
	write := inVideoFolder(t)
	samples := slices.Repeat([]float64{0.5, -0.25, 0, 0.25}, 400)
	wav := write("sound.csv", must(EncodeWAV(signals.Sound{Rate: 8000, Channels: 2, Values: samples})))
	want := must(Read(t.Context(), wav, Options{}))
	if want.Rate != 8000 || want.Series.Len() != 800 || !slices.Equal(want.Series.Values[:4], []float64{0.5, -0.25, 0, 0.25}) {
		t.Fatalf("%d samples at %g Hz, from %v", want.Series.Len(), want.Rate, want.Series.Values[:4])
	}
	ffmpeg, err := findFFmpeg()
	if err != nil {
		t.Skip(err)
	}
	for name, format := range map[string][]string{"-i.wav": {"-f", "flac"}, "a b.txt": {"-f", "aiff"}, "rf64": {"-rf64", "always", "-f", "wav"}} {
		must(exec.Command(ffmpeg, slices.Concat([]string{"-f", "wav", "-i", wav}, format, []string{"file:" + name})...).Output())
		if got, err := Read(t.Context(), name, Options{}); err != nil || got.Rate != 8000 || !slices.Equal(got.Series.Values, want.Series.Values) {
			t.Errorf("%s as %v: %d samples at %g Hz, %v", name, format, got.Series.Len(), got.Rate, err)
		}
		if sound, err := ReadSound(t.Context(), name); err != nil || sound.Channels != 2 {
			t.Errorf("%s as a sound: %d channels, %v", name, sound.Channels, err)
		}
	}
	if d, err := Read(t.Context(), write("clip.npy", y4m(25, "", 100, 200, 50)), Options{Height: 1, Width: 2}); err != nil || d.Format != "video" || d.Series.Len() != 3 || d.Series.Dim != 2 {
		t.Errorf("a video gave %+v, %v", d, err)
	}
	if _, err := Read(t.Context(), write("noise.wav", bytes.Repeat([]byte{1, 2, 3, 0}, 99)), Options{}); err == nil || !strings.Contains(err.Error(), "no sound or video") {
		t.Errorf("a file of no known kind gave %v", err)
	}
}

func TestARecordingThatIsCutShortIsRefused(t *testing.T) {
	write := inVideoFolder(t)
	ffmpeg, err := findFFmpeg()
	if err != nil {
		t.Skip(err)
	}
	const sound, film = "sine=d=4:r=8000", "testsrc=d=2:s=32x24:r=25"
	for name, source := range map[string]string{"s.au": sound, "s.oga": sound, "v.gif": film, "v.mov": film} {
		must(exec.Command(ffmpeg, "-f", "lavfi", "-i", source, name).Output())
		must(Read(t.Context(), name, Options{}))
		whole := must(os.ReadFile(name))
		_, err := Read(t.Context(), write(name, whole[:len(whole)*7/20*2]), Options{})
		if err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%s: got %v", name, err)
		}
	}

	clip := write("clip.y4m", y4m(25, "", 16, 66, 116, 166, 216))
	d, err := Read(t.Context(), clip, Options{Height: 1, Width: 2, Columns: "1", From: new(40 * ms), To: new(160 * ms)})
	if !slices.Equal(d.Series.Values, []float64{0.25, 0.5, 0.75}) || d.Series.Start != 40*ms {
		t.Errorf("a scene gave %+v, %v", d.Series, err)
	}
}

func TestAFolderOfImages(t *testing.T) {
	write := inVideoFolder(t)
	picture := func(left uint8) []byte {
		var file bytes.Buffer
		must(0, png.Encode(&file, &image.Gray{Pix: []byte{left, left, 200, 200}, Stride: 4, Rect: image.Rect(0, 0, 4, 1)}))
		return file.Bytes()
	}
	write("frame10.png", picture(150))
	write("frame2.jpg", picture(100))
	write("Frame1", picture(50))
	write("notes.txt", []byte("by the rig"))
	write(".hidden.png", nil)
	o := Options{Rate: 10, Height: 1, Width: 2}
	d, err := Read(t.Context(), ".", o)
	if err != nil || !slices.Equal(d.Series.Values, []float64{0.25, 1, 0.5, 1, 0.75, 1}) || d.Series.Every != 100*time.Millisecond || !strings.Contains(d.Notes[0], "notes.txt") {
		t.Errorf("got %+v, %v", d, err)
	}
	fails := func(want string, o Options) {
		t.Helper()
		if _, err := Read(t.Context(), ".", o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
	fails("--rate HZ", Options{})
	write("frame3.png", picture(1)[:50])
	fails("frame3.png", o)
	must(0, os.Remove("frame3.png"))
	write("frame4.gif", []byte("GIF89a\xff\xff\xff\xff\x00\x00\x00"))
	fails("would need 17.2 GB", o)
}
