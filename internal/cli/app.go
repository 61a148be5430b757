// Package cli holds the commands of the coordinator and the worker.
package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/richardson/richardson/internal/text"
)

// Exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// stopGrace is how long a command has to tidy up after a signal. The state
// survives being cut off. Services have longer, to hand their work over.
const (
	stopGrace    = 700 * time.Millisecond
	serviceGrace = 10 * time.Second
)

type app struct {
	stdout, stderr io.Writer
	log            zerolog.Logger
	// A command may lengthen stopGrace, and change what is said after an interruption.
	grace       atomic.Int64
	interrupted atomic.Pointer[string]
}

// failure marks an error of the work itself. Any other is bad input or usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

// Coordinator runs the coordinator's command line, and returns its exit status.
func Coordinator(args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr}
	root := &cobra.Command{
		Use:   "coordinator",
		Short: "Run a knob's values in parallel, and extrapolate the bias away",
		Example: `  coordinator run --data data.csv --method smoothing
  coordinator run examples/lasso.yaml`,
	}
	root.AddCommand(a.coordinatorCommands()...)
	return a.execute(root, args)
}

func (a *app) coordinatorCommands() []*cobra.Command {
	return []*cobra.Command{
		a.runCommand(), a.reproduceCommand(), a.extrapolateCommand(), a.cacheCommand(), a.initCommand(), a.planCommand(), a.schemaCommand(),
		a.serveCommand(), a.submitCommand(), a.listCommand(), a.statusCommand(), a.watchCommand(), a.reportCommand(),
		a.cancelCommand(), a.deleteCommand(), a.workersCommand(), a.secretsCommand(),
	}
}

// Worker runs the worker's command line, and returns its exit status.
func Worker(args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr}
	return a.execute(a.workerCommand(), args)
}

func (a *app) execute(root *cobra.Command, args []string) int {
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SilenceErrors, root.SilenceUsage, root.Version = true, true, version()
	root.SetFlagErrorFunc(explainFlag)
	a.addSettings(root)
	addCompletion(root, args)
	fitHelp(root)

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	done := make(chan error, 1)
	go func() { done <- root.ExecuteContext(ctx) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(max(stopGrace, time.Duration(a.grace.Load()))):
			err = ctx.Err()
		}
	}
	return a.status(ctx, err)
}

func (a *app) status(ctx context.Context, err error) int {
	switch {
	case err == nil:
		return exitDone
	case ctx.Err() != nil:
		a.interrupted.CompareAndSwap(nil, new("Interrupted. Finished runs are kept: the same command carries on."))
		a.say(*a.interrupted.Load() + "\n")
		return exitInterrupted
	}
	a.say("error: " + text.Printable(err.Error()) + "\n")
	if _, ofTheWork := errors.AsType[failure](err); ofTheWork {
		return exitFailed
	}
	return exitBadInput
}

// say writes to stderr, whose own failure there is nowhere to report.
func (a *app) say(message string) { _, _ = io.WriteString(a.stderr, message) }
