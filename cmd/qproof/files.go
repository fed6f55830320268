package main

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
)

// readingFlags are those of every command that reads histories.
func readingFlags() []cli.Flag {
	const category = "Reading:"
	return []cli.Flag{
		&cli.StringFlag{Name: "format", Category: category, Usage: "read the input as `F`: jsonl or violin", DefaultText: "detected"},
	}
}

// A reader reads histories as those flags say.
type reader struct{ options format.Options }

func newReader(c *cli.Context) (r reader, err error) {
	files := c.Args().Slice()
	if first := slices.Index(files, "-"); first >= 0 && slices.Contains(files[first+1:], "-") {
		return r, errors.New("standard input can be read only once")
	}
	if name := c.String("format"); name != "" {
		r.options.Format, err = format.Parse(name)
	}
	return r, err
}

func (r reader) read(ctx context.Context, path string) (h *history.History, err error) {
	if path == "-" {
		h, err = format.Read(ctx, os.Stdin, path, r.options)
	} else {
		h, err = format.ReadFile(ctx, path, r.options)
	}
	if err == nil && !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return !op.Pending }) {
		warn(path + ": no operation returns, so any queue would pass; is the return time under another name?")
	}
	return h, err
}

// colorful reports whether standard output should have colours.
func colorful() bool {
	return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && term.IsTerminal(int(os.Stdout.Fd()))
}

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print one JSON object a line for each input", DisableDefaultText: true}
}
