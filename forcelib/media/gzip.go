package media

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/internal/system/memory"
)

// maxGunzipped is as much as can be expanded within a second, to see whether it ends.
const maxGunzipped = 128 << 20

// readGzip reads a compressed table. A gzip file does not say reliably how large it is, so it is expanded once without keeping anything.
func readGzip(file io.ReaderAt, size int64, o Options) (Data, error) {
	text, err := gzip.NewReader(io.NewSectionReader(file, 0, size))
	if err != nil {
		return Data{}, fmt.Errorf("damaged gzip file: %w", err)
	}
	n, err := io.Copy(io.Discard, io.LimitReader(text, maxGunzipped+1))
	if n > maxGunzipped {
		return Data{}, fmt.Errorf("it expands to over %s, and could need up to %s of memory: unpack it first", memory.Text(maxGunzipped), memory.Text(maxDeflation*float64(size)))
	}
	if err = errors.Join(err, text.Reset(io.NewSectionReader(file, 0, size))); err != nil {
		return Data{}, fmt.Errorf("damaged gzip file: %w", err)
	}
	table, err := plaintext.Read(text, n, maxGunzipped)
	if err != nil {
		return Data{}, fmt.Errorf("only a table can be read while gzipped: %w", err)
	}
	return parseTable(table, o.Rate)
}
