// Package plaintext reads text files however an editor or a spreadsheet saved them.
package plaintext

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"example.org/spikeforce/forcelib/internal/system/memory"
)

// ReadFile returns the [Clean] text of a file of at most limit bytes.
// Text that is not UTF-8, UTF-16 or UTF-32 is taken for Windows-1252.
func ReadFile(path string, limit int64) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return "", err
	}
	text, err := Read(f, info.Size(), limit)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// Read is [ReadFile] for a stream that is expected to have size bytes.
func Read(r io.Reader, size, limit int64) (string, error) {
	var data bytes.Buffer
	if size <= limit {
		data.Grow(int(size) + bytes.MinRead)
		if _, err := data.ReadFrom(io.LimitReader(r, limit+1)); err != nil {
			return "", err
		}
	}
	if size = max(size, int64(data.Len())); size > limit { // A pipe has no size to check beforehand.
		return "", fmt.Errorf("larger than the limit of %d MiB for this kind of file: it would need over %s of memory", limit>>20, memory.Text(float64(size)))
	}
	text, err := encodingOf(data.Bytes()).NewDecoder().Bytes(data.Bytes())
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return "", errors.New("not a text file")
	}
	return Clean(string(text)), nil
}

// IsText reports whether a file that starts with these bytes looks like text.
func IsText(head []byte) bool {
	text, _ := encodingOf(head).NewDecoder().Bytes(head)
	return !bytes.ContainsFunc(text, func(r rune) bool { return r < ' ' && !strings.ContainsRune("\t\n\v\f\r\x1a\x1b", r) })
}

// Inert is text for a CSV file, with an apostrophe in front if a spreadsheet would take it for a formula or it starts with one.
func Inert(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil && strings.IndexAny(text, "=+-@\t\r'") == 0 {
		return "'" + text
	}
	return text
}

// Clean drops byte-order marks, zero-width spaces and the end-of-file mark of DOS,
// and ends lines with \n.
func Clean(text string) string { return cleaner.Replace(text) }

var cleaner = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\x1a", "")

func encodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// UTF-16 without a mark shows in the zero bytes of its first characters.
	zeroAt := func(i int) bool { return len(data) >= 4 && data[i] == 0 && data[i+2] == 0 && data[1-i] != 0 }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeroAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeroAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return encoding.Nop
	}
	return charmap.Windows1252
}
