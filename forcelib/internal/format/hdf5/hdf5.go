// Package hdf5 reads HDF5 files, NWB and MATLAB's version 7.3 among them, by asking a small Python program.
package hdf5

import (
	"bufio"
	"bytes"
	"context"
	_ "embed" // for the program
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/system/checkout"
)

//go:embed reader.py
var program string

// prelude keeps Python from importing modules out of the working directory, which may be anyone's.
const prelude = "import sys; sys.path[:] = filter(None, sys.path); exec(sys.argv.pop(1))"

// ErrNoPython is the error if no Python can import h5py.
var ErrNoPython = errors.New("it is HDF5, which needs a Python with h5py, and none was found: " +
	"run python3 -m pip install h5py, or run scripts/run-notebooks once, whose set-up installs it in the checkout")

// findInCheckout is a variable so that tests can hide what set-up has installed.
var findInCheckout = checkout.Find

// Is reports whether a file is HDF5. Its signature may follow a block of 512 bytes, or of 1024, and so on.
func Is(file io.ReaderAt) bool {
	const signature = "\x89HDF\r\n\x1a\n"
	found := make([]byte, len(signature))
	for at := int64(0); at <= 1<<20; at = max(512, 2*at) {
		n, _ := file.ReadAt(found, at)
		if string(found[:n]) == signature {
			return true
		}
	}
	return false
}

// A File is open in a Python process until it is closed.
type File struct {
	Format string // "nwb", "mat" or "hdf5"
	Arrays []arrays.Array

	ctx        context.Context
	python     *exec.Cmd
	requests   io.Writer
	answers    *bufio.Reader
	complaints bytes.Buffer
}

// Open lists the arrays of a file, with the checkout's Python or else with one on the PATH.
func Open(ctx context.Context, path string) (*File, error) {
	pythons := []string{"python3", "python"}
	if own, found := findInCheckout(".tools/venv/bin/python"); found {
		pythons = slices.Insert(pythons, 0, own)
	}
	for _, python := range pythons {
		f := &File{ctx: ctx}
		if f.start(python, path) != nil {
			continue
		}
		if err := f.list(); err != nil {
			f.Close()
			return nil, err
		}
		return f, nil
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, ErrNoPython
}

// start runs the program, and waits for it to say that it has h5py.
func (f *File) start(python, path string) (err error) {
	f.python = exec.CommandContext(f.ctx, python, "-c", prelude, program, path, fmt.Sprint(arrays.MaxParts))
	// Locks fail on many clusters' file systems, and NumPy's threads would only take memory.
	f.python.Env = append(os.Environ(), "HDF5_USE_FILE_LOCKING=FALSE", "OPENBLAS_NUM_THREADS=1")
	f.python.Stderr = &f.complaints
	f.requests, err = f.python.StdinPipe()
	if err != nil {
		return err
	}
	answers, err := f.python.StdoutPipe()
	if err != nil {
		return err
	}
	f.answers = bufio.NewReaderSize(answers, 1<<16)
	if err := f.python.Start(); err != nil {
		return err
	}
	return f.receive(new(string))
}

// Close ends the process.
func (f *File) Close() {
	f.python.Process.Kill()
	f.python.Wait()
}

// failed ends the process, and gives the reason why it did not answer.
func (f *File) failed() error {
	f.Close()
	if f.ctx.Err() != nil {
		return f.ctx.Err()
	}
	said := strings.TrimSpace(f.complaints.String())
	if said == "" {
		return fmt.Errorf("h5py stopped while reading it (%v): it may be damaged, or too large", f.python.ProcessState)
	}
	return fmt.Errorf("h5py cannot read it: %.400s", said[strings.LastIndexByte(said, '\n')+1:])
}

// receive decodes a line of JSON.
func (f *File) receive(answer any) error {
	line, err := f.answers.ReadBytes('\n')
	if err != nil || json.Unmarshal(line, answer) != nil {
		return f.failed()
	}
	return nil
}

// An entry is an array as the program lists it.
type entry struct {
	arrays.Array
	Number int  // by which to ask for it
	Text   bool // whether it is a vector of text
	Times  *entry
}

func (f *File) list() error {
	var listing struct {
		Format  string
		Entries []entry
	}
	if err := f.receive(&listing); err != nil {
		return err
	}
	f.Format = listing.Format
	for _, e := range listing.Entries {
		f.Arrays = append(f.Arrays, f.array(e))
	}
	return nil
}

func (f *File) array(e entry) arrays.Array {
	a := e.Array
	a.Seekable, a.MATLAB = true, f.Format == "mat"
	a.Fetch = func(picks []arrays.Pick) ([]float64, error) { return f.numbers(e.Number, picks) }
	if e.Text {
		a.Labels = func() (labels []string, err error) {
			f.ask(e.Number, nil)
			err = f.receive(&labels)
			return labels, err
		}
	}
	if e.Times != nil {
		a.Timing = &arrays.Timing{Times: new(f.array(*e.Times))}
	}
	return a
}

// ask sends a request. If that fails, so will the reading of its answer.
func (f *File) ask(number int, picks []arrays.Pick) {
	json.NewEncoder(f.requests).Encode([]any{number, picks})
}

func (f *File) numbers(number int, picks []arrays.Pick) ([]float64, error) {
	f.ask(number, picks)
	values := make([]float64, int(arrays.Size(picks)))
	for part := range slices.Chunk(values, 1<<13) {
		if binary.Read(f.answers, binary.LittleEndian, part) != nil {
			return nil, f.failed()
		}
	}
	return values, nil
}
