package media

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/draw"
	_ "image/gif" // These register their decoders.
	_ "image/jpeg"
	_ "image/png"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"

	"example.org/spikeforce/forcelib/internal/system/memory"
)

const maxPixels = 1 << 26

var (
	digits    = regexp.MustCompile(`\d+`)
	imageName = regexp.MustCompile(`(?i)\.(png|jpe?g|gif|bmp|tiff?|webp)$`)
)

// readImages takes the pictures in a folder for frames, in the order in which people number them.
func readImages(ctx context.Context, dir string, o Options) (Data, error) {
	clip, err := blankClip(dir, o.Height, o.Width)
	if err != nil {
		return Data{}, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return Data{}, err
	}
	var names []string
	order := map[string]string{}
	for _, entry := range entries {
		if info, err := os.Stat(filepath.Join(dir, entry.Name())); err == nil && info.Mode().IsRegular() && entry.Name()[0] != '.' {
			names = append(names, entry.Name())
			order[entry.Name()] = digits.ReplaceAllStringFunc(strings.ToLower(entry.Name()), func(n string) string { return fmt.Sprintf("%020s", n) })
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return strings.Compare(order[a], order[b]) })
	if err := room(float64(len(names) * clip.Frames.Dim)); err != nil {
		return Data{}, err
	}
	d := Data{Format: "images", Height: o.Height, Width: o.Width}
	var taken []string
	for _, name := range names {
		grey, err := readGrey(filepath.Join(dir, name))
		switch {
		case errors.Is(err, image.ErrFormat) && !imageName.MatchString(name):
			d.note("skipped %s, which is no picture", name)
			continue
		case err != nil || ctx.Err() != nil:
			return Data{}, fmt.Errorf("%s: %w", name, errors.Join(err, ctx.Err()))
		case o.Rate == 0:
			return Data{}, errNoRate
		}
		clip.addFrame(grey.Pix, grey.Rect.Dy(), grey.Rect.Dx(), 0)
		taken = append(taken, name)
	}
	if len(taken) == 0 {
		return Data{}, errors.New("it is a folder without pictures")
	}
	if err := clip.finish(); err != nil {
		return Data{}, err
	}
	d.note("took %s to %s for frames, in grey at %d×%d pixels, divided by the brightest", taken[0], taken[len(taken)-1], o.Height, o.Width)
	err = d.atRate(o.Rate, clip.Frames.Dim, clip.Frames.Values)
	return d, err
}

func readGrey(path string) (*image.Gray, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	size, _, err := image.DecodeConfig(f)
	if err != nil {
		return nil, err
	}
	if pixels := float64(size.Width) * float64(size.Height); pixels < 1 || pixels > maxPixels {
		return nil, fmt.Errorf("%d×%d pixels would need %s of memory, and a picture may have from 1 to %d", size.Height, size.Width, memory.Text(4*pixels), maxPixels)
	}
	picture, _, err := image.Decode(io.NewSectionReader(f, 0, 1<<62))
	if err != nil {
		return nil, err
	}
	grey := image.NewGray(image.Rect(0, 0, size.Width, size.Height))
	draw.Draw(grey, grey.Rect, picture, picture.Bounds().Min, draw.Src)
	return grey, nil
}
