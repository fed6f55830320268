package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/export"
	"github.com/qproof/qproof/obligations/report"
)

func obligationsCommand() *cli.Command {
	return &cli.Command{
		Name:      "obligations",
		Usage:     "export SMT-LIB 2 scripts for other solvers and machines, and read their answers",
		ArgsUsage: "--out DIR FILE|PACKAGE, --answers DIR, or --dequeue PACKAGE",
		Description: `A folder, a Go file or a name that is no existing file is a package. Any other
file is a history; - is standard input. A package that qproof prove can follow
also gets Horn clauses for any number of threads, in .horn files.

Examples:
  qproof obligations --out smt orders.jsonl
  parallel 'z3 {} > {}.out' ::: smt/*.smt2
  qproof obligations --answers smt`,
		Flags: slices.Concat([]cli.Flag{
			jsonFlag(),
			&cli.StringFlag{Name: "out", Usage: "write the scripts and manifest.json to the folder `DIR`"},
			&cli.StringFlag{Name: "answers", Usage: "turn the NAME.smt2.out files in `DIR` into a verdict"},
			&cli.BoolFlag{Name: "dequeue", Usage: "print deq(v), the dequeue with a prophecy of its result", DisableDefaultText: true},
		}, readingFlags(), boundFlags(), sourceFlags(), solvingFlags()),
		Action: func(c *cli.Context) error {
			switch out, answers := c.String("out") != "", c.String("answers") != ""; {
			case c.Bool("dequeue"):
				if !out && !answers && !c.Bool("json") && c.NArg() == 1 {
					return withSolving(printDequeue)(c)
				}
				return errors.New("--dequeue needs one package, and goes with none of --out, --answers and --json")
			case out && !answers && c.NArg() == 1:
				return withSolving(exportObligations)(c)
			case answers && !out && c.NArg() == 0:
				return readAnswers(c)
			}
			return errors.New("obligations needs --out DIR and one file or package, or else --answers DIR alone; see qproof obligations --help")
		},
	}
}

func exportObligations(c *cli.Context, s solving) error {
	input, dir := c.Args().First(), c.String("out")
	folder, err := export.NewFolder(dir, input)
	if err != nil {
		return err
	}
	write := exportHistory
	if isPackage(input) {
		write = exportPackage
	}
	summary, err := write(c, s, folder)
	s.progress.clear()
	if err != nil && s.ctx.Err() != nil {
		complain(fmt.Errorf("%s was not written: %s", dir, obligations.Stopped(s.ctx).Reason))
		return undecided
	} else if err != nil {
		return err
	}
	for _, gap := range summary.Gaps {
		warn("the answers can show a violation, but never a pass: " + gap)
	}
	if c.Bool("json") {
		return summary.WriteJSON(os.Stdout)
	}
	return summary.WriteText(os.Stdout)
}

func isPackage(input string) bool {
	info, err := os.Stat(input)
	return input != "-" && (err != nil || info.IsDir() || filepath.Ext(input) == ".go")
}

// refuseFlags returns an error if a flag is given that would have no effect.
func refuseFlags(c *cli.Context, why string, flags ...[]cli.Flag) error {
	for _, flag := range slices.Concat(flags...) {
		if name := flag.Names()[0]; c.IsSet(name) {
			return fmt.Errorf("--%s does not apply: %s", name, why)
		}
	}
	return nil
}

func exportHistory(c *cli.Context, s solving, folder *export.Folder) (none export.Summary, err error) {
	file := c.Args().First()
	in, err := newReader(c)
	if err = errors.Join(err, refuseFlags(c, file+" is a history", boundFlags(), sourceFlags())); err != nil {
		return none, err
	}
	s.progress.show("reading " + file)
	queues, err := in.read(s.ctx, file)
	if err != nil {
		return none, err
	}
	s.progress.show("exporting " + file)
	return folder.WriteHistory(s.ctx, queues, s.pool)
}

func exportPackage(c *cli.Context, s solving, folder *export.Folder) (none export.Summary, err error) {
	pattern := c.Args().First()
	options, err := verifyOptions(c, s)
	if err = errors.Join(err, refuseFlags(c, "there is no history file "+pattern, readingFlags())); err != nil {
		return none, err
	}
	p, err := program.Load(s.ctx, pattern, options.Source)
	if _, missing := os.Stat(pattern); err != nil && missing != nil {
		return none, fmt.Errorf("there is no file %s, so it was taken for a package: %w", pattern, err)
	} else if err != nil {
		return none, err
	}
	return folder.WriteProgram(s.ctx, p, options)
}

func printDequeue(c *cli.Context, s solving) error {
	options, err := verifyOptions(c, s)
	if err = errors.Join(err, refuseFlags(c, "--dequeue only reads a package", readingFlags(), boundFlags())); err != nil {
		return err
	}
	p, err := program.Load(s.ctx, c.Args().First(), options.Source)
	if err != nil {
		return err
	}
	return export.WriteDequeue(os.Stdout, p)
}

func readAnswers(c *cli.Context) (err error) {
	if err := refuseFlags(c, "--answers only reads an export", readingFlags(), boundFlags(), sourceFlags()); err != nil {
		return err
	}
	r, failure := export.ReadAnswers(c.String("answers"))
	if c.Bool("json") {
		err = r.WriteJSON(os.Stdout, failure)
	} else if failure == nil {
		err = r.WriteText(os.Stdout, report.Options{Color: colorful()})
	}
	switch err = errors.Join(failure, err); {
	case err != nil:
		return err
	case r.Verdict == export.Linearizable || r.Verdict == export.Verified:
		return passed
	case r.Violation != nil:
		return violated
	}
	return undecided
}
