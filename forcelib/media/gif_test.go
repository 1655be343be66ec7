package media

import (
	"bytes"
	"image"
	"image/draw"
	"image/gif"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestGIFPlaysTheClips(t *testing.T) {
	const zoom = 2
	scene, err := GeneratedScene(9, 16)
	if err != nil {
		t.Fatal(err)
	}
	harsh := scene
	harsh.Frames.Values = nil
	for _, v := range scene.Frames.Values {
		harsh.Frames.Values = append(harsh.Frames.Values, 2-3*v)
	}
	file, err := GIF(zoom, scene, harsh)
	if err != nil {
		t.Fatal(err)
	}
	animation, err := gif.DecodeAll(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	screen, now := image.NewGray(animation.Image[0].Rect), time.Duration(0)
	for i, frame := range animation.Image {
		draw.Draw(screen, frame.Rect, frame, image.Point{}, draw.Over)
		for c, clip := range []Clip{scene, harsh} {
			for p, want := range clip.Frames.Row(int(now / frameTime)) {
				got := float64(screen.GrayAt(c*(16*zoom+gifGap)+p%16*zoom+1, gifTitle+p/16*zoom+1).Y) / 255
				if math.Abs(got-min(max(want, 0), 1)) > 1.0/(gifGreys-1)+1.0/255 {
					t.Fatalf("at %v, pixel %d of clip %d is %g, want %g", now, p, c, got, want)
				}
			}
		}
		now += time.Duration(animation.Delay[i]) * gifTick
	}
	if now != 8*time.Second {
		t.Errorf("plays for %v, want 8s", now)
	}
	if !slices.Contains(screen.Pix[:gifTitle*screen.Stride], 0) {
		t.Error("the names are not shown")
	}
}

func TestGIFRefusesBadClips(t *testing.T) {
	good, _ := GeneratedScene(2, 3)
	short, misshapen, holed := good, good, good
	short.Frames = good.Frames.Between(0, time.Second)
	misshapen.Width = 4
	holed.Frames.Values = slices.Clone(good.Frames.Values)
	holed.Frames.Row(7)[1] = math.NaN()
	for want, clips := range map[string][]Clip{
		"no clips": nil, "nothing to play": {{}}, "25 frames": {good, short}, "not 2×4": {misshapen}, "NaN in frame 7": {good, holed},
	} {
		if _, err := GIF(1, clips...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one naming %q", err, want)
		}
	}
	if _, err := GIF(0, good); err == nil {
		t.Error("zoom 0 is accepted")
	}
}
