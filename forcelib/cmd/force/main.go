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

  force list                            the experiments
  force run NAME [options]              run one, and print the scores of its test phase
  force sweep NAME --out DIR [options]  run a grid of them; run it again to resume
  force suggest NAME [options]          a Q that suits its G and its target
  force describe NAME [options]         print it as JSON
  force inspect FILE [options]          show how a file is understood

NAME is one that force list shows, or a file of JSON that ends in .json.

The experiment:
  --seed N       picks the weights, the initial voltages and the noise (default 0)
  --size N       number of neurons
  --g X, --q X   strengths of the static weights and of the feedback
  --settle D     time before training, such as 5s, 500ms or 0s
  --train D      time with learning on
  --test D       time with learning off
  --noise X      size of each neuron's noise current
  --forgetting X RLS's forgetting factor, from 0.9 to 1
  --target FILE  what to learn, played end to end: a table, an NPY, NPZ or MAT array, a sound,
                 a video, a folder of images, or the kind of file that force list names
  --scale        learn the target at unit size, and give the output in its own units
  --input FILE, --input-gain X
                 an input, and the size of its weights
  --json         print one JSON object

Reading a file, also for inspect; for --input, put input- in front:
  --rate HZ      samples a second, if it has no times
  --variable V   which array of a MAT or NPZ file
  --time-along rows|columns
                 whether each row of an array is a sample, or each column
  --pixels HxW   size of the frames of a video (default 30x64)

Options of run:
  --output FILE, --spikes FILE, --weights FILE, --decoders FILE
                 write the test's output or spikes, or a final matrix, as .csv or .npz
  --save FILE    save the network at the end of its training
  --load FILE    go on from a saved network: with a longer --train, it trains further
  --checkpoint FILE, --checkpoint-every D
                 where and how often a run is kept, so that the same command goes on
                 after a crash (default: in the cache's folder, about every 10s)

Options of sweep:
  --out DIR      the folder for the points, results.csv and the heat maps
  --g LIST, --q LIST, --size LIST, --decay LIST
                 values to try, as 1e3,2e3,5e3 or FIRST:LAST:COUNT; decay is in ms
  --seeds N      try the seeds 0 to N-1
  --collect      run nothing, and write out what DIR holds
  --slurm        run as a Slurm job array; DIR must be shared with the nodes
  --partition P, --time T, --mem M
                 for each task, as sbatch takes them
  --tasks N      most tasks in the array (default 200)
  --sbatch OPT   one more option for sbatch, such as --account=lab; may be repeated

For sweep, NAME may also be one of the supplement's full meshes:
`

func help(w io.Writer) {
	fmt.Fprint(w, usage)
	for _, m := range meshes {
		fmt.Fprintf(w, "  %-6s %s\n", m.name, m.about)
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
		err = misuse("unknown command %q: the commands are list, run, sweep, suggest, describe and inspect", command)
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
