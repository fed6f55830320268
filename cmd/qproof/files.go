package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/solver"
)

// readingFlags are those of every command that reads histories.
func readingFlags() []cli.Flag {
	const category = "Reading:"
	return []cli.Flag{
		&cli.StringFlag{Name: "format", Category: category, Usage: "read the input as `F`: " + formatNames(), DefaultText: "detected"},
		&cli.BoolFlag{Name: "keyed", Category: category, Usage: "take values of the form [key value] as separate queues", DisableDefaultText: true},
		&cli.BoolFlag{Name: "batches", Category: category, Usage: "take a value that is a list as a batch of its elements", DisableDefaultText: true},
		&cli.StringSliceFlag{Name: "skip", Category: category, Usage: "ignore the operations called `NAME`; may be repeated"},
		&cli.StringFlag{Name: "unit", Category: category, Usage: "take times that are bare numbers to count `U`: ns, us, ms or s"},
		&cli.BoolFlag{Name: "allow-cut", Category: category, Usage: "go on without a last line that is cut off", DisableDefaultText: true},
		&cli.IntFlag{Name: "max-ops", Category: category, Usage: "refuse a file of more than `N` operations", DefaultText: "50 million"},
		&cli.Int64Flag{Name: "max-value-mb", Category: category, Usage: "refuse a file whose distinct values take more than `MB` megabytes", DefaultText: "512"},
	}
}

func formatNames() string {
	var names []string
	for _, f := range format.Formats() {
		names = append(names, string(f))
	}
	return strings.Join(names, ", ")
}

var units = map[string]time.Duration{"ns": time.Nanosecond, "us": time.Microsecond, "\u00b5s": time.Microsecond, "ms": time.Millisecond, "s": time.Second}

// A reader reads histories as those flags say.
type reader struct{ options format.Options }

func newReader(c *cli.Context) (r reader, err error) {
	files := c.Args().Slice()
	if first := slices.Index(files, "-"); first >= 0 && slices.Contains(files[first+1:], "-") {
		return r, errors.New("standard input can be read only once")
	}
	if c.IsSet("max-ops") && c.Int("max-ops") < 1 {
		return r, errors.New("--max-ops must be at least 1")
	}
	if n := c.Int64("max-value-mb"); c.IsSet("max-value-mb") && (n < 1 || n > 1<<40) {
		return r, errors.New("--max-value-mb must be a positive number of megabytes")
	}
	unit, known := units[strings.ToLower(c.String("unit"))]
	if c.IsSet("unit") && !known {
		return r, fmt.Errorf("unknown unit %q; --unit takes ns, us, ms or s", c.String("unit"))
	}
	if slices.Contains(c.StringSlice("skip"), "") {
		return r, errors.New("--skip needs the name of an operation")
	}
	r.options = format.Options{
		Batches: c.Bool("batches"), Skip: c.StringSlice("skip"), Unit: unit,
		Keyed: c.Bool("keyed"), AllowCut: c.Bool("allow-cut"),
		MaxOperations: c.Int("max-ops"), MaxValueBytes: c.Int64("max-value-mb") << 20,
		Warn: func(e *format.Error) { warn(e.Error()) },
	}
	fitTo(addressSpace(), &r.options)
	if name := c.String("format"); name != "" {
		r.options.Format, err = format.Parse(name)
	}
	return r, err
}

// read returns the history of each queue in a file.
func (r reader) read(ctx context.Context, path string) (queues []*history.History, err error) {
	if path == "-" {
		queues, err = format.ReadQueues(ctx, os.Stdin, path, r.options)
	} else {
		queues, err = format.ReadFileQueues(ctx, path, r.options)
	}
	if err == nil && !slices.ContainsFunc(queues, hasReturn) {
		warn(path + ": no operation returns, so any queue would pass; is the return time under another name?")
	}
	return queues, err
}

// readSettled is read for a command that takes the queues one at a time.
func (r reader) readSettled(ctx context.Context, path string, pool *solver.Pool) ([]*history.History, error) {
	queues, err := r.read(ctx, path)
	if err != nil {
		return nil, err
	}
	if queues, err = obligations.Separate(ctx, queues, pool); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return queues, nil
}

func hasReturn(h *history.History) bool {
	return slices.ContainsFunc(h.Ops, func(op history.Op) bool { return !op.Pending })
}

// colorful reports whether standard output should have colours.
func colorful() bool {
	return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && term.IsTerminal(int(os.Stdout.Fd()))
}

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print one JSON object a line for each input", DisableDefaultText: true}
}
