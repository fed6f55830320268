package main

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations/crosscheck"
)

func crosscheckCommand() *cli.Command {
	return &cli.Command{
		Name:      "crosscheck",
		Usage:     "compare qproof's routes, Porcupine and any other checker",
		ArgsUsage: "[FILE...]",
		Description: `Gives each FILE, or --random histories, to every checker. A history on which they
disagree is shrunk and saved, with a certificate that says who is right.

Examples:
  qproof crosscheck --random 1000
  qproof crosscheck --command './mychecker {}' runs/*.jsonl
  qproof crosscheck --random 1000 --command 'fastlin {}' --command-format fastlin \
      --match-linearizable '^1' --match-not-linearizable '^0'`,
		Flags: slices.Concat([]cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "print the report as one JSON object", DisableDefaultText: true},
			&cli.StringFlag{Name: "out", Value: ".", Usage: "save disagreements in the folder `DIR`"},
			&cli.StringFlag{Name: "checker-timeout", Value: "5s", Usage: "give one checker `TIME` for one history; 0 for no limit"},
			&cli.StringFlag{Name: "shrink-time", Value: "30s", Usage: "spend up to `TIME` on shrinking; 0 for none"},
		}, outsideFlags(), randomFlags(), readingFlags(), solvingFlags()),
		Action: withSolving(runCrosscheck),
	}
}

func outsideFlags() []cli.Flag {
	const category = "An outside checker:"
	return []cli.Flag{
		&cli.StringFlag{Name: "command", Category: category, Usage: "run `CMD` with a file in place of {}; exit 0 means linearizable, and 1 not"},
		&cli.StringFlag{Name: "command-format", Category: category, Value: "jsonl", Usage: "write that file as `F`: " + formatNames()},
		&cli.StringFlag{Name: "match-linearizable", Category: category, Usage: "output that matches `REGEXP` means linearizable, whatever the exit code"},
		&cli.StringFlag{Name: "match-not-linearizable", Category: category, Usage: "output that matches `REGEXP` means not linearizable"},
	}
}

func randomFlags() []cli.Flag {
	const category = "Random histories:"
	narrow := func(name, usage string) cli.Flag {
		return &cli.BoolFlag{Name: name, Category: category, Usage: usage, DisableDefaultText: true}
	}
	return []cli.Flag{
		&cli.IntFlag{Name: "random", Category: category, Usage: "try `N` small histories", DefaultText: "none"},
		&cli.Uint64Flag{Name: "seed", Category: category, Value: 1, Usage: "seed them with `S`"},
		&cli.IntFlag{Name: "ops", Category: category, Value: 8, Usage: "of at most `N` operations"},
		&cli.IntFlag{Name: "values", Category: category, Usage: "enqueue values from 1 to `N`; 0 for distinct ones", DefaultText: "a mix"},
		narrow("distinct", "enqueue no value twice"),
		narrow("no-pending", "let every operation return"),
		narrow("no-empties", "let no dequeue find the queue empty"),
		narrow("no-equal-times", "give each call and return a time of its own"),
	}
}

func runCrosscheck(c *cli.Context, s solving) error {
	options, err := crosscheckOptions(c)
	if err != nil {
		return err
	}
	options.Solver, options.Jobs, options.Progress = s.pool, s.jobs, s.progress.show
	random, err := randomHistories(c, options.Command)
	if err != nil {
		return err
	}
	in, err := newReader(c)
	if err != nil {
		return err
	}
	var errs []error
	cases := casesOf(s, in, c.Args().Slice(), random, func(err error) { errs = append(errs, err) })
	result, err := crosscheck.Run(s.ctx, cases, options)
	s.progress.clear()
	if err != nil {
		return err
	}
	if err := saveExamples(c.String("out"), result.Examples); err != nil {
		errs = append(errs, err)
	}
	if c.Bool("json") {
		err = result.WriteJSON(os.Stdout, errs...)
	} else {
		err = result.WriteText(os.Stdout)
	}
	if err != nil {
		return err
	}
	return concludeCrosscheck(result, errs)
}

// concludeCrosscheck tells of the errors, and picks the exit code.
func concludeCrosscheck(result *crosscheck.Report, errs []error) status {
	if failure := result.Failure(); failure != "" {
		errs = append(errs, errors.New(failure))
	}
	for _, err := range errs {
		complain(err)
	}
	switch {
	case result.Disagreements > 0:
		return violated
	case len(errs) > 0:
		return failed
	case result.Doubt() != "":
		return undecided
	}
	return passed
}

func crosscheckOptions(c *cli.Context) (o crosscheck.Options, err error) {
	if !c.Args().Present() && !c.IsSet("random") {
		return o, errors.New("crosscheck needs history files or --random N; see qproof crosscheck --help")
	}
	if out, err := os.Stat(c.String("out")); err == nil && !out.IsDir() {
		return o, fmt.Errorf("--out: %s is not a folder", c.String("out"))
	}
	if o.Limit, err = parseTime(c.String("checker-timeout")); err != nil {
		return o, fmt.Errorf("--checker-timeout: %w", err)
	}
	if o.Shrink, err = parseTime(c.String("shrink-time")); err != nil {
		return o, fmt.Errorf("--shrink-time: %w", err)
	}
	if !c.IsSet("command") {
		return o, refuseWithout(c, "command", outsideFlags())
	}
	o.Command, err = outsideChecker(c)
	return o, err
}

// refuseWithout complains of a flag that has no effect without another.
func refuseWithout(c *cli.Context, needed string, flags []cli.Flag) error {
	for _, f := range flags {
		if name := f.Names()[0]; c.IsSet(name) {
			return fmt.Errorf("--%s needs --%s", name, needed)
		}
	}
	return nil
}

func outsideChecker(c *cli.Context) (command *crosscheck.Command, err error) {
	command = new(crosscheck.Command)
	if command.Words, err = crosscheck.Split(c.String("command")); err != nil {
		return nil, fmt.Errorf("--command: %w", err)
	}
	if command.Format, err = format.Parse(c.String("command-format")); err != nil {
		return nil, fmt.Errorf("--command-format: %w", err)
	}
	if c.IsSet("match-linearizable") != c.IsSet("match-not-linearizable") {
		return nil, errors.New("--match-linearizable and --match-not-linearizable go together")
	}
	if command.Linearizable, err = linePattern(c, "match-linearizable"); err != nil {
		return nil, err
	}
	command.NotLinearizable, err = linePattern(c, "match-not-linearizable")
	return command, err
}

// linePattern compiles a flag so that ^ and $ match at each line.
func linePattern(c *cli.Context, flag string) (*regexp.Regexp, error) {
	if !c.IsSet(flag) {
		return nil, nil
	}
	if _, err := regexp.Compile(c.String(flag)); err != nil {
		return nil, fmt.Errorf("--%s: %w", flag, err)
	}
	return regexp.Compile("(?m)" + c.String(flag))
}

func randomHistories(c *cli.Context, command *crosscheck.Command) (crosscheck.Random, error) {
	const mostOps = 10000
	r := crosscheck.Random{
		Count: c.Int("random"), Seed: c.Uint64("seed"), Operations: c.Int("ops"), Values: c.Int("values"),
		Distinct:  c.Bool("distinct") || c.IsSet("values") && c.Int("values") == 0,
		NoPending: c.Bool("no-pending"), NoEmpties: c.Bool("no-empties"), NoEqualTimes: c.Bool("no-equal-times"),
	}
	switch {
	case !c.IsSet("random"):
		return r, refuseWithout(c, "random", randomFlags())
	case r.Count < 1:
		return r, errors.New("--random must be at least 1")
	case r.Operations < 1 || r.Operations > mostOps:
		return r, fmt.Errorf("--ops must be from 1 to %d", mostOps)
	case r.Values < 0:
		return r, errors.New("--values must not be negative")
	case r.Values > 0 && r.Distinct:
		return r, errors.New("--values and --distinct contradict each other")
	case command == nil:
		return r, nil
	}
	r, without := r.Within(command.Format)
	if len(without) > 0 {
		warn(fmt.Sprintf("the format %s cannot hold %s, so the random histories have none", command.Format, strings.Join(without, " or ")))
	}
	return r, nil
}

// casesOf yields each queue of each file, and then the random histories.
func casesOf(s solving, in reader, files []string, random crosscheck.Random, unread func(error)) iter.Seq[crosscheck.Case] {
	return func(yield func(crosscheck.Case) bool) {
		for _, file := range files {
			s.progress.show("checking " + file)
			queues, err := in.readSettled(s.ctx, file, s.pool)
			if s.ctx.Err() != nil {
				return
			} else if err != nil {
				unread(err)
				continue
			}
			for _, h := range queues {
				name := file
				if h.Queue != "" {
					name += ", queue " + h.Queue
				}
				if !yield(crosscheck.Case{Name: name, History: h}) {
					return
				}
			}
		}
		random.Cases()(yield)
	}
}

// saveExamples gives each example the next number that no file in folder has.
func saveExamples(folder string, examples []*crosscheck.Example) error {
	taken := func(f crosscheck.File) bool {
		_, err := os.Lstat(f.Path)
		return err == nil
	}
	for n := 1; len(examples) > 0; n++ {
		e := examples[0]
		files := e.Files(filepath.Join(folder, fmt.Sprint("disagreement-", n)))
		if slices.ContainsFunc(files, taken) {
			continue
		}
		if err := os.MkdirAll(cmp.Or(folder, "."), 0o777); err != nil {
			return fmt.Errorf("cannot save a disagreement: %w", err)
		}
		for _, f := range files {
			if err := writeNew(f); err != nil {
				return err
			}
			e.Saved = append(e.Saved, f.Path)
		}
		examples = examples[1:]
	}
	return nil
}

// writeNew claims the path first, so that it replaces no file even if another
// run is saving in the same folder.
func writeNew(f crosscheck.File) error {
	claim, err := os.OpenFile(f.Path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("cannot save a disagreement: %w", err)
	}
	if err := errors.Join(claim.Close(), output(f.Path).write(f.Write)); err != nil {
		return errors.Join(err, os.Remove(f.Path))
	}
	return nil
}
