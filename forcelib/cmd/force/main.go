// Force runs the paper's experiments, and yours, from the command line, and prints their scores.
//
// force --help lists the commands. docs/command.md describes them, the scores and the exit codes.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

const usage = `Force trains spiking networks by the FORCE method.

  force fit FILE [options]              learn your data, with every setting chosen for you
  force fit-neurons FILE [options]      make a network that fires like your recorded neurons
  force play SAVED [options]            run a saved network
  force list                            the experiments
  force run NAME [options]              run one, and print the scores of its test phase
  force sweep NAME --out DIR [options]  run a grid of them; run it again to resume
  force suggest NAME [options]          a Q that suits its G and its target
  force describe NAME [options]         print it as JSON
  force inspect FILE [options]          show how a file is understood

NAME is one that force list shows, or a file of JSON that ends in .json.

`

func help(w io.Writer) {
	fmt.Fprint(w, usage, fitUsage, playUsage, neuronsUsage, experimentUsage, readingUsage, runUsage, sweepUsage)
	for _, m := range meshes {
		fmt.Fprintf(w, "  %-10s %s\n", m.name, m.about)
	}
}

// A usageError is a mistake on the command line.
type usageError struct{ error }

func misuse(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// Reading a file cannot be cancelled, so a later signal ends the process wherever it is.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second/2, stop) })
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// execute carries out a command line, and returns the exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		help(stderr)
		return 2
	}
	var err error
	switch command, args := args[0], args[1:]; command {
	case "fit":
		err = runFit(ctx, args, stdout, stderr)
	case "fit-neurons":
		err = fitNeurons(ctx, args, stdout, stderr)
	case "play":
		err = play(ctx, args, stdout, stderr)
	case "list":
		err = list(args, stdout)
	case "run":
		err = run(ctx, args, stdout, stderr)
	case "sweep":
		err = runSweep(ctx, args, stdout, stderr)
	case "suggest":
		err = suggest(ctx, args, stdout, stderr)
	case "describe":
		err = describe(ctx, args, stdout, stderr)
	case "inspect":
		err = inspect(ctx, args, stdout, stderr)
	case "help", "-h", "-help", "--help":
		err = flag.ErrHelp
	default:
		err = misuse("unknown command %q: the commands are fit, fit-neurons, play, list, run, sweep, suggest, describe and inspect", command)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, flag.ErrHelp):
		help(stdout)
		return 0
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "force: interrupted")
		return 130
	case errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "force: %v\nSee force --help.\n", err)
		return 2
	}
	fmt.Fprintln(stderr, "force:", err)
	return 1
}
