package forcelib

import (
	"embed"

	"example.org/spikeforce/forcelib/internal/cache/source"
)

// The notebooks' cache tells from this code whether a stored result is still current.
//
//go:embed *.go internal/*/*/*.go internal/*/*/*.s signals/*.go analysis/*.go fit/*.go media/data.go
var sources embed.FS

func init() { source.Files = sources }
