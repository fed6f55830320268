package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/page/verifypage"
	"github.com/qproof/qproof/obligations/prove"
	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/obligations/verify"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check a queue written in Go in every interleaving of a few operations",
		ArgsUsage: "PACKAGE",
		Description: `PACKAGE is an import path, a folder or a Go file. It needs no annotations.

Examples:
  qproof verify ./queue
  qproof verify --ops 6 --producers 1 --consumers 1 ./ring
  qproof verify --type MPMCQueue --history bad.jsonl github.com/puzpuzpuz/xsync/v4`,
		Flags: slices.Concat([]cli.Flag{
			jsonFlag(),
			htmlFlag(),
			allowFlag(),
			&cli.StringFlag{Name: "engine", Value: "auto", Usage: "decide with `ENGINE`: search, smt, or auto for the quicker"},
			&cli.StringFlag{Name: "history", Usage: "write the history of a counterexample to `OUT`"},
			testFlag(),
		}, boundFlags(), sourceFlags(), solvingFlags()),
		Action: withSolving(verifyPackage),
	}
}

// allowFlag is that of the commands that judge Go source.
func allowFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "allow", Usage: "accept a `KIND` of fault: " + faultKinds}
}

const faultKinds = "VFresh, VRepet, VOrd, VWit, Panic, Deadlock or VFull"

// sourceFlags are those of every command that reads Go source.
func sourceFlags() []cli.Flag {
	const category, found = "The queue:", "found by convention"
	return []cli.Flag{
		&cli.StringFlag{Name: "type", Category: category, Usage: "the queue's type is `NAME`", DefaultText: found},
		&cli.StringFlag{Name: "new", Category: category, Usage: "its constructor is `NAME`, or a Go expression such as 'New[int](capacity, true)'", DefaultText: found},
		&cli.StringFlag{Name: "enq", Category: category, Usage: "the method or channel that enqueues is `NAME`", DefaultText: found},
		&cli.StringFlag{Name: "deq", Category: category, Usage: "the method or channel that dequeues is `NAME`", DefaultText: found},
	}
}

// boundFlags are those of every command that unrolls operations.
func boundFlags() []cli.Flag {
	const category = "Bounds:"
	return []cli.Flag{
		&cli.IntFlag{Name: "ops", Category: category, Value: 4, Usage: "cover every mix of up to `N` operations"},
		&cli.IntFlag{Name: "cap", Category: category, Usage: "give the constructor only the capacity `N`", DefaultText: "--ops rounded up to a power of two, 2, 1, and 0 if it has a meaning"},
		&cli.IntFlag{Name: "producers", Category: category, Usage: "let at most `N` enqueues overlap", DefaultText: "any number"},
		&cli.IntFlag{Name: "consumers", Category: category, Usage: "let at most `N` dequeues overlap", DefaultText: "any number"},
	}
}

// verifyOptions reads those two sets of flags, for a command with one PACKAGE.
func verifyOptions(c *cli.Context, s solving) (verify.Options, error) {
	if c.NArg() != 1 {
		return verify.Options{}, fmt.Errorf("%s needs one package; see qproof %[1]s --help", c.Command.Name)
	}
	for _, name := range []string{"ops", "producers", "consumers"} {
		if c.IsSet(name) && c.Int(name) < 1 {
			return verify.Options{}, fmt.Errorf("--%s must be at least 1", name)
		}
	}
	if c.Int("cap") < 0 {
		return verify.Options{}, errors.New("--cap cannot be negative")
	}
	var allow []verify.Name
	for _, name := range c.StringSlice("allow") {
		n := slices.IndexFunc(verify.Kinds(), func(kind verify.Name) bool { return strings.EqualFold(string(kind), name) })
		if n < 0 {
			return verify.Options{}, fmt.Errorf("--allow: no kind %q; use %s", name, faultKinds)
		}
		allow = append(allow, verify.Kinds()[n])
	}
	return verify.Options{
		Allow: allow, Engine: verify.Engine(strings.ToLower(c.String("engine"))),
		Source: program.Options{Type: c.String("type"), New: c.String("new"), Enq: c.String("enq"), Deq: c.String("deq")},
		Ops:    c.Int("ops"), Capacity: c.Int("cap"), ZeroCapacity: c.IsSet("cap") && c.Int("cap") == 0,
		Producers: c.Int("producers"), Consumers: c.Int("consumers"),
		Jobs: s.jobs, Solver: s.pool, Progress: s.progress.show,
	}, nil
}

// verifyOutputs checks the files that --history and --html name.
func verifyOutputs(c *cli.Context, pattern string) (saved, html output, err error) {
	if saved, err = newOutput(c.String("history"), pattern); err != nil {
		return "", "", err
	}
	if html, err = newOutput(c.String("html"), pattern); err != nil || saved == "" || html == "" {
		return saved, html, err
	}
	first, err1 := filepath.Abs(string(saved))
	second, err2 := filepath.Abs(string(html))
	if err = errors.Join(err1, err2); err == nil && first == second {
		err = fmt.Errorf("--history and --html both name %s", html)
	}
	return saved, html, err
}

// judgePromptly gives up on a verification or a proof that goes on long after ctx has
// ended, as loading or a constructor may. It then returns unknown, with the reason.
func judgePromptly[R verify.Result | prove.Result](ctx context.Context, judge func() (R, error), unknown func(reason string) R) (R, error) {
	const patience = 3 * time.Second
	var r R
	err := promptly(ctx, patience, func() (err error) {
		r, err = judge()
		return err
	})
	if errors.Is(err, errAbandoned) {
		return unknown(obligations.Stopped(ctx).Reason), nil
	}
	return r, err
}

func verifyPackage(c *cli.Context, s solving) error {
	options, err := verifyOptions(c, s)
	if err != nil {
		return err
	}
	pattern := c.Args().First()
	saved, html, err := verifyOutputs(c, pattern)
	if err != nil {
		return err
	}
	r, failure := judgePromptly(s.ctx,
		func() (verify.Result, error) { return verify.Package(s.ctx, pattern, options) },
		func(reason string) verify.Result { return verify.Result{Verdict: verify.Unknown, Reason: reason} })
	s.progress.clear()
	for _, warning := range r.Warnings() {
		warn(warning)
	}
	if c.Bool("json") {
		err = r.WriteJSON(os.Stdout, pattern, failure)
	} else if failure == nil {
		err = r.WriteText(os.Stdout, pattern, report.Options{Color: colorful()})
	}
	if err == nil && r.Counterexample != nil {
		err = saved.write(func(w io.Writer) error { return format.Write(w, r.Counterexample.History, format.JSONL) })
	}
	if err == nil {
		err = html.write(func(w io.Writer) error { return verifypage.Write(w, pattern, r, failure) })
	}
	if err = errors.Join(failure, err, writeTest(c, options, r)); err != nil {
		return err
	}
	return map[verify.Verdict]status{verify.Verified: passed, verify.Violated: violated, verify.Unknown: undecided}[r.Verdict]
}
