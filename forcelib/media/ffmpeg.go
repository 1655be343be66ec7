package media

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/spikeforce/forcelib/internal/system/checkout"
)

// findInCheckout is a variable so that tests can hide what set-up has installed.
var findInCheckout = checkout.Find

func findFFmpeg() (string, error) {
	if program, err := exec.LookPath("ffmpeg"); err == nil {
		return program, nil
	}
	if program, found := findInCheckout(".tools/bin/ffmpeg"); found {
		return program, nil
	}
	return "", errors.New("ffmpeg is needed and was not found: put it on PATH, or run scripts/run-notebooks once, whose set-up installs a copy in the checkout")
}

// ffmpeg is the command that reads a local file, with arguments before and after it.
func ffmpeg(ctx context.Context, path string, before []string, after ...string) (*exec.Cmd, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, errors.Unwrap(err)
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("not a regular file")
	}
	program, err := findFFmpeg()
	if err != nil {
		return nil, err
	}
	// With "file:" in front, no name can pass for an option or an address.
	args := slices.Concat([]string{"-nostdin", "-hide_banner", "-protocol_whitelist", "file"}, before, []string{"-i", "file:" + path}, after)
	return exec.CommandContext(ctx, program, args...), nil
}

// A tooLong error ends a reading that ffmpeg would have gone on with.
type tooLong struct{ error }

// decodeWith has read take what ffmpeg, in its bit-exact mode, makes of a file.
func decodeWith(ctx context.Context, path string, read func(*bufio.Reader) error, output ...string) error {
	cmd, err := ffmpeg(ctx, path, []string{"-v", "error", "-xerror", "-flags", "+bitexact", "-idct", "simple"}, append(output, "-")...)
	if err != nil {
		return err
	}
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	var stream io.ReadCloser
	if stream, err = cmd.StdoutPipe(); err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return err
	}
	readErr := read(bufio.NewReader(stream))
	stream.Close() // ends an ffmpeg that still has more to give
	runErr := cmd.Wait()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case runErr == nil || errors.As(readErr, new(tooLong)):
		return readErr
	case strings.Contains(complaints.String(), "matches no streams"):
		return errNoStream
	}
	first, _, _ := strings.Cut(strings.TrimSpace(complaints.String()), "\n")
	return fmt.Errorf("ffmpeg cannot decode it (%w): %s", runErr, strings.TrimSpace(first))
}

var errNoStream = errors.New("it has no such stream")

// contents is what a file's header says.
type contents struct {
	seconds        float64 // 0 if unknown
	video, audio   bool
	audioPerSecond float64 // values, in all channels; at least
}

var (
	durationLine = regexp.MustCompile(`(?m)^  Duration: (\d+):(\d+):([\d.]+)`)
	streamLine   = regexp.MustCompile(`(?m)^ +Stream #0:\S+ (Audio|Video): (.*)$`)
	hertz        = regexp.MustCompile(`(\d+) Hz, (mono)?`)
)

func probe(ctx context.Context, path string) (c contents, err error) {
	cmd, err := ffmpeg(ctx, path, nil)
	if err != nil {
		return c, err
	}
	said, _ := cmd.CombinedOutput() // It fails, for want of an output.
	number := func(text []byte) float64 { x, _ := strconv.ParseFloat(string(text), 64); return x }
	if t := durationLine.FindSubmatch(said); t != nil {
		c.seconds = 3600*number(t[1]) + 60*number(t[2]) + number(t[3])
	}
	for _, stream := range streamLine.FindAllSubmatch(said, -1) {
		if string(stream[1]) == "Video" {
			c.video = c.video || !bytes.Contains(stream[2], []byte("attached pic"))
		} else if rate := hertz.FindSubmatch(stream[2]); rate != nil && !c.audio {
			if c.audio, c.audioPerSecond = true, number(rate[1]); len(rate[2]) == 0 {
				c.audioPerSecond *= 2
			}
		}
	}
	return c, ctx.Err()
}
