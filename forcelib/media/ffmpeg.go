package media

import (
	"bufio"
	"bytes"
	"cmp"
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
	return "", errNoFFmpeg
}

var errNoFFmpeg = errors.New("ffmpeg is needed and was not found: put it on PATH, " +
	"or run scripts/run-notebooks once, whose set-up installs a copy in the checkout")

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
	args := slices.Concat([]string{"-nostdin", "-hide_banner", "-protocol_whitelist", "file"}, before, []string{"-i",
		"file:" + path}, after)
	return exec.CommandContext(ctx, program, args...), nil
}

// A tooLong error ends a reading that ffmpeg would have gone on with.
type tooLong struct{ error }

// decodeWith has read take what ffmpeg, in its bit-exact mode, makes of a file.
func decodeWith(ctx context.Context, path string, read func(*bufio.Reader) error, input []string,
	output ...string) error {
	input = append([]string{"-v", "error", "-xerror", "-flags", "+bitexact", "-idct", "simple"}, input...)
	cmd, err := ffmpeg(ctx, path, input, append(output, "-")...)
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
	case cutShort.Match(complaints.Bytes()): // ffmpeg does not always fail for it.
		return fmt.Errorf("it is cut short: ffmpeg says %q", cutShort.Find(complaints.Bytes()))
	case runErr == nil || errors.As(readErr, new(tooLong)):
		return readErr
	case strings.Contains(complaints.String(), "matches no streams"):
		return errNoStream
	}
	first, _, _ := strings.Cut(strings.TrimSpace(complaints.String()), "\n")
	return fmt.Errorf("ffmpeg cannot decode it (%w): %s", runErr, strings.TrimSpace(first))
}

var (
	errNoStream = errors.New("it has no such stream")
	cutShort    = regexp.MustCompile(`(?i)file ended prematurely|partial file|truncat\w+`)
)

// contents is what a file's header says.
type contents struct {
	seconds        float64 // 0 if unknown
	exact          bool    // the seconds are no estimate, and are those of the only stream
	video, audio   bool
	frameRate      float64 // 0 if unknown
	audioPerSecond float64 // values, in all channels; at least
}

// checkLength refuses a recording that ended well before its header said it would.
func (c contents) checkLength(seconds float64) error {
	if c.exact && seconds < 0.98*c.seconds-0.25 {
		return fmt.Errorf("it is cut short: its header promises %g s, and it has %.3g s", c.seconds, seconds)
	}
	return nil
}

var (
	durationLine = regexp.MustCompile(`(?m)^  Duration: (\d+):(\d+):([\d.]+)(?:, start: ([\d.]+))?`)
	streamLine   = regexp.MustCompile(`(?m)^ +Stream #0:\S+ (\w+): (.*)$`)
	hertz        = regexp.MustCompile(`(\d+) Hz, (mono)?`)
	framesPer    = regexp.MustCompile(`, ([\d.]+)(k?) (fps|tbr)`)
)

func probe(ctx context.Context, path string) (c contents, err error) {
	cmd, err := ffmpeg(ctx, path, nil)
	if err != nil {
		return c, err
	}
	output, _ := cmd.CombinedOutput() // It fails, for want of an output.
	said := string(output)
	if strings.Contains(said, "moov atom not found") && !strings.Contains(said, "low score") {
		return c, errors.New("it is cut short: the index that should end it is missing")
	}
	number := func(text string) float64 {
		x, _ := strconv.ParseFloat(text, 64)
		return x
	}
	streams := streamLine.FindAllStringSubmatch(said, -1)
	streams = slices.DeleteFunc(streams, func(s []string) bool { return strings.Contains(s[2], "attached pic") })
	if t := durationLine.FindStringSubmatch(said); t != nil {
		c.seconds = 3600*number(t[1]) + 60*number(t[2]) + number(t[3])
		// Formats differ in whether a late start counts towards the duration.
		c.exact = len(streams) == 1 && number(t[4]) < 0.1 && !strings.Contains(said, "Estimating duration")
	}
	for _, stream := range streams {
		kind, details := stream[1], stream[2]
		samples, frames := hertz.FindStringSubmatch(details), framesPer.FindStringSubmatch(details)
		switch {
		case kind == "Video" && !c.video:
			c.video = true
			if frames != nil {
				c.frameRate = number(frames[1] + strings.Replace(frames[2], "k", "e3", 1))
			}
		case kind == "Audio" && !c.audio && samples != nil:
			c.audio, c.audioPerSecond = true, number(samples[1])
			if samples[2] != "mono" {
				c.audioPerSecond *= 2
			}
		}
	}
	return c, cmp.Or(ctx.Err(), checkEnding(path))
}
