package media

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/picture"
)

var (
	digits    = regexp.MustCompile(`\d+`)
	imageName = regexp.MustCompile(`(?i)\.(png|jpe?g|gif|bmp|tiff?|webp)$`)
)

// A pictureFile has so many pages.
type pictureFile struct {
	path  string
	pages int
}

// readPictures takes the pictures in a folder, or the pages of a TIFF file, for frames.
func (r *reading) readPictures(f *file) error {
	clip, err := r.blankFrames("images")
	if err != nil {
		return err
	}
	rec := record{width: clip.Frames.Dim, rateFrom: "its description"}
	paths := []string{f.path}
	if f.isFolder {
		paths, err = filesInOrder(f.path)
		if err != nil {
			return err
		}
	}
	var files []pictureFile
	for _, path := range paths {
		err := withPictures(path, func(stack picture.Stack) error {
			files = append(files, pictureFile{path, len(stack.Pages)})
			rec.samples += len(stack.Pages)
			rec.rate = cmp.Or(rec.rate, stack.Rate)
			return r.ctx.Err()
		})
		if errors.Is(err, image.ErrFormat) && !imageName.MatchString(path) {
			r.note("skipped %s, which is no picture", filepath.Base(path))
		} else if err != nil {
			return err
		}
	}
	switch {
	case len(files) == 0:
		return errors.New("it is a folder without pictures")
	case f.isFolder:
		r.note("took %s to %s for frames, in grey at %d×%d pixels, divided by the brightest",
			filepath.Base(files[0].path), filepath.Base(files[len(files)-1].path), r.Height, r.Width)
	default:
		r.note("took its pages for frames, in grey at %d×%d pixels, divided by the brightest", r.Height, r.Width)
		if rec.rate == 0 && r.o.Rate == 0 {
			rec.rate, rec.rateFrom = frameRate, "the paper's movie, as it has none of its own"
		}
	}
	rec.read = func(from, to int, columns []int) ([]float64, error) {
		err := r.readPages(&clip, files, from, to)
		return block{rec.width, clip.Frames.Values}.only(columns), err
	}
	return r.take(rec)
}

// filesInOrder lists a folder in the order in which people number files, with 2 before 10.
func filesInOrder(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var paths []string
	order := map[string]string{}
	padded := func(number string) string { return fmt.Sprintf("%020s", number) }
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		info, err := os.Stat(path)
		if err == nil && info.Mode().IsRegular() && entry.Name()[0] != '.' {
			paths = append(paths, path)
			order[path] = digits.ReplaceAllStringFunc(strings.ToLower(entry.Name()), padded)
		}
	}
	slices.SortStableFunc(paths, func(a, b string) int { return strings.Compare(order[a], order[b]) })
	return paths, nil
}

// withPictures keeps a file open while its pictures are used.
func withPictures(path string, use func(picture.Stack) error) error {
	f, err := openFile(path)
	if err != nil {
		return err
	}
	defer f.close()
	stack, err := picture.Open(f, f.Size())
	if err == nil {
		err = use(stack)
	}
	if err != nil {
		return fmt.Errorf("the picture %s: %w", filepath.Base(path), err)
	}
	return nil
}

// readPages gives a clip the frames from one up to another, counted through all the files.
func (r *reading) readPages(clip *Clip, files []pictureFile, from, to int) error {
	if err := arrays.Room(float64(to-from) * float64(clip.Frames.Dim)); err != nil {
		return err
	}
	for _, f := range files {
		first, last := max(from, 0), min(to, f.pages)
		from, to = from-f.pages, to-f.pages
		if first >= last {
			continue
		}
		err := withPictures(f.path, func(stack picture.Stack) error {
			if len(stack.Pages) != f.pages {
				return errors.New("it changed while it was read")
			}
			for _, page := range stack.Pages[first:last] {
				grey, err := page()
				if err := cmp.Or(err, r.ctx.Err()); err != nil {
					return err
				}
				frame := shrink(grey.Pixels, grey.Height, grey.Width, clip.Height, clip.Width)
				clip.Frames.Values = append(clip.Frames.Values, frame...)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return clip.finish()
}
