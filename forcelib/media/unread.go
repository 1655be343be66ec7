package media

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/plaintext"
)

// An unreadFormat is one that labs have and that is not read, with the way to export it.
type unreadFormat struct {
	name       string
	marks      []string // with which a file starts
	extensions string   // for a file without a mark
	export     string
}

const throughNeo = "load it in Python with neo, and save it with numpy.savez"

var unreadFormats = []unreadFormat{
	{"Axon's ABF", []string{"ABF2", "ABF "}, ".abf",
		"in Clampfit save it as Axon Text (ATF), or load it in Python with pyabf and save it with numpy.savez"},
	{"BIOPAC's ACQ", nil, ".acq", "in AcqKnowledge save it as text or MAT, or convert it with bioread's acq2mat"},
	{"LabChart's own", nil, ".adicht .adidat", "in LabChart export it as text"},
	{"EDF or BDF", []string{"0       X ", "\xffBIOSEMI"}, ".edf .bdf", "export it as text from EDFbrowser or MNE"},
	{"C3D", nil, ".c3d", "export it as TRC or CSV from the program that recorded it"},
	{"Spike2's", nil, ".smr .smrx", "in Spike2 export it as spreadsheet text"},
	{"Plexon's", []string{"PLEX"}, ".plx .pl2", throughNeo},
	{"Blackrock's", []string{"NEURALEV", "NEURALCD", "BREVENTS", "BRSMPGRP"}, ".nev .ns2 .ns5 .ns6", throughNeo},
	{"Neuralynx's", []string{"######## Neuralynx"}, ".ncs .ntt", throughNeo},
	{"Intan's", []string{"\x02\x27\x91\xc6", "\xac\x27\x91\xd6"}, ".rhd .rhs", throughNeo},
	{"LabVIEW's TDMS", []string{"TDSm"}, ".tdms", "convert it to HDF5 in Python with npTDMS"},
	{"a microscope's own", []string{"ZISRAWFILE", "\xda\xce\xbe\x0a"}, ".czi .nd2 .lif", "in Fiji save it as TIFF"},
	{"Excel's old or encrypted", []string{"\xd0\xcf\x11\xe0"}, ".xls", "save it as .xlsx without a password, " +
		"or as CSV"},
	{"Parquet or Feather", []string{"PAR1\x15", "ARROW1\x00"}, ".parquet .feather", "save it from pandas with to_csv"},
	{"Python's pickle", []string{"\x80\x02", "\x80\x03", "\x80\x04\x95", "\x80\x05\x95"}, ".pkl .pickle",
		"load it in Python, and save its arrays with numpy.savez"},
}

func (u unreadFormat) refusal() error {
	return fmt.Errorf("it is in %s format, which is not read: %s", u.name, u.export)
}

// unreadByContents refuses a file that starts as one of those formats does.
func unreadByContents(head []byte) error {
	for _, format := range unreadFormats {
		for _, mark := range format.marks {
			if bytes.HasPrefix(head, []byte(mark)) && (len(mark) > 6 || !plaintext.IsText(head)) {
				return format.refusal()
			}
		}
	}
	return nil
}

// unreadByName refuses a file that is named as one of those formats is. Its contents have told nothing.
func unreadByName(path string) error {
	extension := strings.ToLower(filepath.Ext(path))
	for _, format := range unreadFormats {
		if slices.Contains(strings.Fields(format.extensions), extension) {
			return format.refusal()
		}
	}
	return nil
}
