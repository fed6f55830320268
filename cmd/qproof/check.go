package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/report"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "decide whether recorded histories are linearizable",
		ArgsUsage: "FILE...",
		Description: `Each FILE is a history, plain or compressed with gzip or zstd; - is standard input.

Examples:
  qproof check orders.jsonl
  qproof check --json --witness orders.jsonl > orders.cert
  qproof check --html orders.html orders.jsonl
  qproof check --guarantee at-least-once store/latest/history.edn
  qproof check --allow VRepet --timeout 30s runs/*.jsonl.gz`,
		Flags: slices.Concat([]cli.Flag{
			jsonFlag(),
			htmlFlag(),
			&cli.BoolFlag{Name: "witness", Usage: "print the Match; with --json, a certificate", DisableDefaultText: true},
			&cli.BoolFlag{Name: "all", Usage: "list every value that is missing, duplicated or late, in text or JSON", DisableDefaultText: true},
			&cli.StringFlag{Name: "engine", Value: "auto", Usage: "decide with `ENGINE`: auto, or smt to leave the whole decision to the solver"},
			&cli.StringFlag{Name: "guarantee", Usage: "judge a broker's `PROMISE`, at-least-once, in place of linearizability"},
			&cli.StringSliceFlag{Name: "allow", Usage: "accept a `KIND` of violation: VFresh, VRepet (duplicates), VOrd (unordered) or VWit"},
		}, readingFlags(), solvingFlags()),
		Action: withSolving(check),
	}
}

// reportingGrace is how long check has, once it is told to stop, to write what it knows.
const reportingGrace = 5 * grace

func check(c *cli.Context, s solving) error {
	options, err := checkOptions(c)
	if err != nil {
		return err
	}
	options.Solver, options.Jobs = s.pool, s.jobs
	in, err := newReader(c)
	if err != nil {
		return err
	}
	var html timelines
	if html.out, err = newOutput(c.String("html"), c.Args().Slice()...); err != nil {
		return err
	}
	stopped := func(file string) report.Queues {
		return report.Queues{{File: file, Result: obligations.Stopped(s.ctx)}}
	}
	work := func(file string) report.Queues {
		s.progress.show("reading " + file)
		queues, err := in.read(s.ctx, file)
		if err != nil && errors.Is(err, s.ctx.Err()) {
			return stopped(file)
		} else if err != nil {
			return report.Queues{{File: file, Err: err}}
		}
		html.begin(file, queues)
		s.progress.show("checking " + file)
		return checkQueues(s.ctx, file, queues, options)
	}
	overall, style := passed, report.Options{Witness: c.Bool("witness"), All: c.Bool("all"), Color: colorful()}
	emit := func(q report.Queues) error {
		defer s.progress.pause()()
		worst := q.Worst()
		if overall = overall.and(checkStatus(worst)); worst.Err != nil {
			complain(worst.Err)
		}
		if err := html.add(q); err != nil {
			return err
		}
		if c.Bool("json") {
			return q.WriteJSON(os.Stdout, style)
		}
		return q.WriteText(os.Stdout, style)
	}
	err = promptly(s.ctx, reportingGrace, func() error {
		if err := each(s.ctx, c.Args().Slice(), s.jobs, work, stopped, emit); err != nil {
			return err
		}
		return html.write()
	})
	if errors.Is(err, errAbandoned) {
		complain(errors.New("the report is incomplete: " + obligations.Stopped(s.ctx).Reason))
		return undecided
	} else if err != nil {
		return err
	}
	return overall
}

// checkQueues checks the queues of one file. A violation in one outranks an
// error in another, whose verdict is then unknown.
func checkQueues(ctx context.Context, file string, queues []*history.History, o obligations.Options) report.Queues {
	queues, results, err := obligations.Settle(ctx, queues, o)
	checks := make(report.Queues, len(queues))
	for n, h := range queues {
		checks[n] = report.Check{File: file, History: h, Result: results[n]}
	}
	if err != nil && checkStatus(checks.Worst()) != violated {
		return report.Queues{{File: file, Err: fmt.Errorf("%s: %w", file, err)}}
	}
	return checks
}

func checkOptions(c *cli.Context) (o obligations.Options, err error) {
	o.Engine = obligations.Engine(strings.ToLower(c.String("engine")))
	switch {
	case !c.Args().Present():
		return o, errors.New("check needs a history file, or - for standard input; see qproof check --help")
	case o.Engine != obligations.Auto && o.Engine != obligations.SMT:
		return o, fmt.Errorf("--engine: no engine %q; use auto or smt", o.Engine)
	}
	kinds, names := witness.Kinds(), "VFresh, VRepet, VOrd or VWit"
	if o.Guarantee = obligations.Guarantee(strings.ToLower(c.String("guarantee"))); o.Guarantee == obligations.AtLeastOnce {
		kinds, names = witness.DeliveryKinds(), "VFresh, Lost, VRepet or VOrd"
	} else if c.IsSet("guarantee") {
		return o, fmt.Errorf("--guarantee: no guarantee %q; use %s", o.Guarantee, obligations.AtLeastOnce)
	}
	if o.Guarantee != "" && o.Engine != obligations.Auto {
		return o, errors.New("--guarantee is judged by counting, and takes no --engine")
	}
	for _, name := range c.StringSlice("allow") {
		n := slices.IndexFunc(kinds, func(k witness.Kind) bool { return strings.EqualFold(string(k), name) })
		if n < 0 {
			return o, fmt.Errorf("--allow: no kind %q; use %s", name, names)
		}
		o.Allow = append(o.Allow, kinds[n])
	}
	return o, nil
}

func checkStatus(r report.Check) status {
	switch {
	case r.Err != nil:
		return failed
	case r.Result.Accepted:
		return passed
	case r.Result.Verdict == obligations.NotLinearizable, r.Result.Verdict == obligations.GuaranteeViolated:
		return violated
	}
	return undecided
}
