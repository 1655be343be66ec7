// Command benchmark measures forcelib against its peers and its own past, and prints the tables of docs/speed.md.
// Run it through scripts/bench, which installs the peers.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"runtime"
	"slices"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

var (
	python = flag.String("python", "python3", "the Python that has the peers")
	peers  = flag.String("peers", "scripts/peers", "the peers' folder")
	out    = flag.String("out", ".out/bench", "folder for the plot and scratch files")
	rounds = flag.Int("rounds", 3, "how often contestants alternate")
	work   = flag.String("work", "", "do this task as a contestant, and exit")
)

var sections = map[string]func(){
	"targets":    goals(againstRelease, againstFirstFit, equationsAndNoise, againstBrian),
	"sines":      sines,
	"sizes":      sizes,
	"conditions": conditions,
	"numpy":      numpy,
	"neurons":    neurons,

	// These are parts of the targets.
	"release":   goals(againstRelease),
	"fit":       goals(againstFirstFit),
	"equations": goals(equationsAndNoise),
	"brian":     goals(againstBrian),
}

// usual are the sections that run if none is named.
var usual = []string{"targets", "sines", "sizes", "conditions", "neurons"}

func main() {
	log.SetFlags(0)
	flag.Usage = func() {
		log.Print("usage: scripts/bench [-rounds N] [SECTION…]")
		log.Printf("The sections are %v. Without any, it runs %v.", slices.Sorted(maps.Keys(sections)), usual)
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
	order := usual
	if flag.NArg() > 0 {
		order = flag.Args()
	}
	check(os.MkdirAll(*out, 0o777))
	fmt.Printf("%d cores, %s kernels, %s. Medians of %d alternating rounds.\n",
		runtime.GOMAXPROCS(0), must(kernel.Active()), runtime.Version(), *rounds)
	for _, name := range order {
		start := time.Now()
		sections[name]()
		log.Printf("bench: %s took %v", name, time.Since(start).Round(time.Second))
	}
	if failures > 0 {
		log.Fatalf("bench: there were %d failures, which are described above", failures)
	}
}
