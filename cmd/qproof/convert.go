package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations"
)

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "print a history in another format",
		ArgsUsage: "FILE",
		Description: `A conversion that would change the verdict is refused. What the format has no
place for and no verdict depends on, such as notes, is left out with a warning.

Examples:
  qproof convert --to jsonl history.edn > history.jsonl
  qproof convert --to fastlin history.jsonl > history.log`,
		Flags:  append([]cli.Flag{&cli.StringFlag{Name: "to", Usage: "write the format `F`: " + formatNames()}}, readingFlags()...),
		Action: interruptible(convert),
	}
}

func convert(c *cli.Context) error {
	if c.NArg() != 1 || !c.IsSet("to") {
		return errors.New("convert needs --to and one file; see qproof convert --help")
	}
	to, err := format.Parse(c.String("to"))
	if err != nil {
		return err
	}
	in, err := newReader(c)
	if err != nil {
		return err
	}
	path := c.Args().First()
	queues, err := in.read(c.Context, path)
	if err != nil {
		return err
	}
	tell := func(loss error) { warn(fmt.Sprintf("%s: %v", path, loss)) }
	if err = format.Convert(os.Stdout, queues, to, tell); errors.Is(err, format.ErrUnsettled) {
		if queues, err = settleAlike(c.Context, queues, tell); err == nil {
			err = format.Convert(os.Stdout, queues, to, tell)
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// settleAlike makes the choices that the queues leave open, so that they stay linearizable
// if they are. It tells if that changes whether one keeps to at-least-once delivery.
func settleAlike(ctx context.Context, queues []*history.History, tell func(error)) ([]*history.History, error) {
	settled, err := obligations.Separate(ctx, queues, nil)
	if err != nil {
		return nil, err
	}
	delivery := obligations.Options{Guarantee: obligations.AtLeastOnce}
	before, errBefore := obligations.CheckAll(ctx, queues, delivery)
	after, errAfter := obligations.CheckAll(ctx, settled, delivery)
	if err := cmp.Or(errBefore, errAfter); err != nil {
		return nil, err
	}
	if !slices.EqualFunc(before, after, func(a, b obligations.Result) bool { return a.Verdict == b.Verdict }) {
		tell(errors.New("the output is only good for checking linearizability: it fixes what drains or crashed dequeues took, which changes the verdict of --guarantee at-least-once"))
	}
	return settled, nil
}
