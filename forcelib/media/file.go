package media

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"example.org/spikeforce/forcelib/internal/format/archive"
	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/hdf5"
	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/internal/format/table"
	"example.org/spikeforce/forcelib/internal/system/memory"
)

// maxGunzipped is as much as can be expanded within a second, to see whether it ends.
const maxGunzipped = 128 << 20

// A file is open for reading. Once parsed it has a table, or arrays, or else may be a sound or pictures.
type file struct {
	*io.SectionReader
	path     string
	isFolder bool
	pipe     io.Reader // instead of the SectionReader, if the file can be read only once
	close    func()

	head   []byte
	format string
	table  *table.Table
	arrays []arrays.Array
}

func openFile(path string) (*file, error) {
	opened, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := opened.Stat()
	if err != nil {
		opened.Close()
		return nil, err
	}
	f := &file{SectionReader: io.NewSectionReader(opened, 0, info.Size()), path: path, isFolder: info.IsDir()}
	f.close = func() { opened.Close() }
	if !info.Mode().IsRegular() {
		f.pipe = opened
	}
	return f, nil
}

// stream reads the file from its start.
func (f *file) stream() io.Reader {
	if f.pipe != nil {
		return io.MultiReader(bytes.NewReader(f.head), f.pipe)
	}
	return io.NewSectionReader(f, 0, f.Size())
}

// parse tells the kind of the file from its contents, and finds its table or lists its arrays.
func (f *file) parse(ctx context.Context, o Options) (err error) {
	if f.isFolder {
		return nil
	}
	f.head, err = io.ReadAll(io.LimitReader(f.stream(), 1024))
	if err != nil {
		return err
	}
	starts := func(mark string) bool { return bytes.HasPrefix(f.head, []byte(mark)) }
	forTable := table.Options{Part: o.Variable, Across: o.Time == "columns", OwnTime: o.TimeColumn != ""}
	unread := unreadByContents(f.head)
	switch {
	case len(f.head) == 0:
		return errors.New("the file is empty")
	case archive.Is(f.head):
		return errors.New("it is a saved simulation, not a signal")
	case unread != nil:
		return unread
	case hdf5.Is(f) || starts("MATLAB 7.3"):
		return f.parseHDF5(ctx)
	case plaintext.IsText(f.head) && !starts("YUV4MPEG2 ") && !arrays.IsMAT(f.head):
		return f.parseText(f.stream(), f.Size(), forTable)
	case f.pipe != nil:
		return errors.New("only a table can be read from a pipe or a device")
	case starts("\x1f\x8b"):
		return f.parseGzip(forTable)
	case starts("PK"):
		return f.parseZIP(forTable)
	case starts(arrays.NPYMagic):
		return f.list("npy", arrays.NPY)
	case arrays.IsMAT(f.head):
		return f.list("mat", arrays.MAT)
	case arrays.IsMAT4(f.head):
		return f.list("mat", arrays.MAT4)
	}
	return nil
}

// notTable says that a file is no table or array, and why if it nearly is one.
func (f *file) notTable() string {
	if bytes.Count(f.head, []byte{0}) < 10 && plaintext.IsText(bytes.ReplaceAll(f.head, []byte{0}, nil)) &&
		!f.isFolder {
		return "it is no table, as its text has NUL characters in it"
	}
	return "it is no table or array"
}

func (f *file) list(format string, list func(io.ReaderAt, int64) ([]arrays.Array, error)) (err error) {
	f.format = format
	f.arrays, err = list(f, f.Size())
	if err == nil && len(f.arrays) == 0 {
		return errors.New("it has no variables")
	}
	return err
}

func (f *file) parseText(r io.Reader, size int64, o table.Options) error {
	text, err := plaintext.Read(r, size, table.MaxBytes)
	if err != nil {
		return err
	}
	f.format = "table"
	f.table, err = table.Parse(text, o)
	return err
}

// parseGzip reads a compressed table. A gzip file does not say reliably
// how large it is, so it is expanded once without keeping anything.
func (f *file) parseGzip(o table.Options) error {
	text, err := gzip.NewReader(f.stream())
	if err != nil {
		return fmt.Errorf("damaged gzip file: %w", err)
	}
	size, err := io.Copy(io.Discard, io.LimitReader(text, maxGunzipped+1))
	if size > maxGunzipped {
		return fmt.Errorf("it expands to over %s, and could need up to %s of memory: unpack it first",
			memory.Text(maxGunzipped), memory.Text(arrays.MaxDeflation*float64(f.Size())))
	}
	if err := errors.Join(err, text.Reset(f.stream())); err != nil {
		return fmt.Errorf("damaged gzip file: %w", err)
	}
	err = f.parseText(text, size, o)
	if err != nil && f.table == nil {
		return fmt.Errorf("only a table can be read while gzipped: %w", err)
	}
	return err
}

// parseZIP reads a workbook, or the arrays of NumPy.
func (f *file) parseZIP(o table.Options) error {
	z, err := zip.NewReader(f, f.Size())
	if err != nil {
		return fmt.Errorf("damaged or truncated NPZ file or workbook: %w", err)
	}
	unpacked, isWorkbook := 0.0, false
	for _, member := range z.File {
		unpacked += float64(member.UncompressedSize64)
		isWorkbook = isWorkbook || member.Name == "xl/workbook.xml"
		if member.Name == "content.xml" || member.Name == "xl/workbook.bin" {
			return errors.New("it is a workbook in OpenDocument or in Excel's binary format: save it as .xlsx or CSV")
		}
	}
	if !isWorkbook {
		return f.list("npz", func(io.ReaderAt, int64) ([]arrays.Array, error) { return arrays.NPZ(z, f.Size()) })
	}
	unpacked = max(unpacked, float64(f.Size()))
	if unpacked > table.MaxWorkbookBytes {
		return fmt.Errorf("the workbook would need %s of memory to unpack, and the limit is %s: save the sheet as CSV",
			memory.Text(unpacked), memory.Text(table.MaxWorkbookBytes))
	}
	f.format = "xlsx"
	f.table, err = table.ParseWorkbook(f.stream(), o)
	return err
}

func (f *file) parseHDF5(ctx context.Context) error {
	opened, err := hdf5.Open(ctx, f.path)
	if err != nil {
		return err
	}
	closeFile := f.close
	f.close = func() {
		opened.Close()
		closeFile()
	}
	return f.list(opened.Format, func(io.ReaderAt, int64) ([]arrays.Array, error) { return opened.Arrays, nil })
}
