// Force runs the paper's experiments from the command line, and prints their scores.
//
//	force list
//	force run NAME [--seed N] [--size N] [--g X] [--q X] [--settle D] [--train D] [--test D] [--target FILE] [--json]
//
// docs/command.md describes the options, the scores and the exit codes.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"
)

const usage = `Force trains spiking networks by the FORCE method.

  force list                the experiments
  force run NAME [options]  run one, and print the scores of its test phase

Options, before or after NAME:
  --seed N       picks the weights and the initial voltages (default 0)
  --size N       number of neurons
  --g X, --q X   strengths of the static weights and of the feedback
  --settle D     time before training, such as 5s, 500ms or 0s
  --train D      time with learning on
  --test D       time with learning off
  --target FILE  what to learn: a CSV table with a time column, played end to end,
                 or the kind of file that force list names
  --json         print one JSON object
`

// A usageError is a mistake on the command line.
type usageError struct{ error }

func misuse(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	// Reading a file cannot be cancelled, so a later Ctrl-C ends the process wherever it is.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second/2, stop) })
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// execute carries out a command line, and returns the exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		fmt.Fprint(stderr, usage)
		return 2
	}
	var err error
	switch command, args := args[0], args[1:]; command {
	case "list":
		err = list(args, stdout)
	case "run":
		err = run(ctx, args, stdout, stderr)
	case "help", "-h", "-help", "--help":
		err = flag.ErrHelp
	default:
		err = misuse("unknown command %q: the commands are list and run", command)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, usage)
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
