package media_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// A table as a European spreadsheet saves it becomes a target.
func ExampleRead() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "wave.csv")
	if err := os.WriteFile(path, []byte("time (ms);force\n0;0\n50;0,5\n100;0\n150;-0,5\n"), 0o666); err != nil {
		log.Fatal(err)
	}

	data, err := media.Read(context.Background(), path, media.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data.Names, data.Series.Values, "at", data.Rate, "Hz")
	fmt.Println("period:", signals.Repeated(data.Series).Period())
	// Output:
	// [force] [0 0.5 0 -0.5] at 20 Hz
	// period: 200ms
}
