package main

import (
	"errors"
	"io"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/obligations/prove"
	"github.com/qproof/qproof/obligations/report"
)

func proveCommand() *cli.Command {
	const category = "The search for faults that comes first:"
	return &cli.Command{
		Name:      "prove",
		Usage:     "prove a queue written in Go linearizable for any number of threads",
		ArgsUsage: "PACKAGE",
		Description: `PACKAGE is an import path, a folder or a Go file. It needs no invariants.

Examples:
  qproof prove ./queue
  qproof prove --certificate proof.smt2 ./queue && cvc5 proof.smt2`,
		Flags: slices.Concat([]cli.Flag{
			jsonFlag(),
			allowFlag(),
			&cli.StringFlag{Name: "certificate", Usage: "write the proof to `OUT`, for Z3 or cvc5 to re-check"},
			&cli.IntFlag{Name: "ops", Category: category, Usage: "cover every mix of up to `N` operations", DefaultText: "5, within 20 seconds"},
			&cli.IntFlag{Name: "cap", Category: category, Usage: "give the constructor only the capacity `N`", DefaultText: "several, as for verify"},
			&cli.BoolFlag{Name: "no-bounded", Category: category, Usage: "leave it out", DisableDefaultText: true},
		}, sourceFlags(), solvingFlags()),
		Action: withSolving(provePackage),
	}
}

func provePackage(c *cli.Context, s solving) error {
	options, err := verifyOptions(c, s)
	if err != nil {
		return err
	}
	pattern := c.Args().First()
	saved, err := newOutput(c.String("certificate"), pattern)
	if err != nil {
		return err
	}
	r, failure := judgePromptly(s.ctx,
		func() (prove.Result, error) {
			return prove.Package(s.ctx, pattern, prove.Options{Verify: options, SkipBounded: c.Bool("no-bounded")})
		},
		func(reason string) prove.Result { return prove.Result{Verdict: prove.Unknown, Reason: reason} })
	s.progress.clear()
	if r.Bounded != nil {
		for _, warning := range r.Bounded.Warnings() {
			warn(warning)
		}
	}
	if c.Bool("json") {
		err = r.WriteJSON(os.Stdout, pattern, failure)
	} else if failure == nil {
		err = r.WriteText(os.Stdout, pattern, report.Options{Color: colorful()})
	}
	if r.Verdict == prove.Proved {
		err = errors.Join(err, saved.write(func(w io.Writer) error {
			_, err := io.WriteString(w, r.Certificate)
			return err
		}))
	} else if saved != "" {
		warn("there is no proof, so " + string(saved) + " was not written")
	}
	if err = errors.Join(failure, err); err != nil {
		return err
	}
	return map[prove.Verdict]status{prove.Proved: passed, prove.Violated: violated, prove.Unknown: undecided}[r.Verdict]
}
