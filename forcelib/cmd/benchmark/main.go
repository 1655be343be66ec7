// Command benchmark measures forcelib against its peers, and prints the tables of docs/speed.md.
// Run it through scripts/bench, which installs the peers.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

var (
	python = flag.String("python", "python3", "the Python that has the peers")
	peers  = flag.String("peers", "scripts/peers", "the peers' folder")
	out    = flag.String("out", ".out/bench", "folder for the plot and scratch files")
	rounds = flag.Int("rounds", 3, "how often contestants alternate")
	work   = flag.String("work", "", "do this task as a contestant, and exit")
)

func main() {
	log.SetFlags(0)
	sections := map[string]func(){"sines": sines, "fit": fits, "sizes": sizes, "brian": brian, "numpy": numpy, "tiers": tiers, "busy": busy}
	order := []string{"sines", "fit", "sizes", "brian", "numpy", "tiers", "busy"}
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: scripts/bench [-rounds N] [SECTION…], where the sections are %v\n", order)
	}
	flag.Parse()
	if *work != "" {
		contend(*work)
		return
	}
	if *rounds < 1 || slices.ContainsFunc(flag.Args(), func(name string) bool { return sections[name] == nil }) {
		flag.Usage()
		os.Exit(2)
	}
	if flag.NArg() > 0 {
		order = flag.Args()
	}
	check(os.MkdirAll(*out, 0o777))
	fmt.Printf("%d cores, %s kernels, %s. Medians of %d alternating rounds.\n", runtime.GOMAXPROCS(0), must(kernel.Active()), runtime.Version(), *rounds)
	for _, name := range order {
		sections[name]()
	}
}

func check(err error) {
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}
