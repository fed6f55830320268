package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/report"
)

func main() { os.Exit(int(run(os.Args))) }

func run(args []string) status {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C is not caught

	app := newApp()
	err := guarded(func() error { return app.RunContext(ctx, flagsFirst(app, args)) })
	if err == nil {
		return passed
	}
	var s status
	if errors.As(err, &s) {
		return s
	}
	complain(err)
	return failed
}

// guarded turns a panic into an error, so that it ends in one line and exit code 2.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return work()
}

func newApp() *cli.App {
	app := &cli.App{
		Name:  "qproof",
		Usage: "decide whether a concurrent FIFO queue is linearizable, with evidence",
		Description: `Exit codes: 0 the queue passes, 1 a violation, 2 bad usage or input or no solver,
3 undecided.

Examples:
  qproof check orders.jsonl
  qproof verify ./queue
  qproof help check`,
		Commands: []*cli.Command{
			checkCommand(), verifyCommand(), proveCommand(), validateCommand(), obligationsCommand(),
			crosscheckCommand(), convertCommand(), generateCommand(),
			completionCommand(), completeCommand(), versionCommand(), helpCommand(),
		},
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "version", Usage: "print the versions of qproof and its solver", DisableDefaultText: true},
			cli.HelpFlag,
		},
		Action:         noCommand,
		OnUsageError:   usageError,
		ExitErrHandler: func(*cli.Context, error) {}, // run picks the exit code
	}
	for _, command := range app.Commands {
		command.OnUsageError, command.HideHelpCommand = usageError, true
	}
	return app
}

// complain tells the user of an error. A refusal has a line for each cause.
func complain(err error) {
	lines := []string{err.Error()}
	if _, refused := errors.AsType[*program.UnsupportedError](err); refused {
		lines = strings.Split(err.Error(), "\n")
	}
	for _, line := range lines {
		fmt.Fprintln(os.Stderr, "qproof:", report.Printable(line))
	}
}

// warn tells the user of something that changes no exit code.
func warn(text string) { fmt.Fprintln(os.Stderr, "qproof: warning:", report.Printable(text)) }
