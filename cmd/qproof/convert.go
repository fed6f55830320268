package main

import (
	"bytes"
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
	if slices.ContainsFunc(queues, leavesChoice) {
		err = convertChecked(c.Context, queues, to, in.options, tell)
	} else {
		err = format.Convert(os.Stdout, queues, to, tell)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// leavesChoice reports whether a verdict on h may depend on which copy of a value a drain
// took, or on which queue a crashed dequeue took from.
func leavesChoice(h *history.History) bool {
	return !h.Settled() || slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Drain }) && !h.Distinct()
}

// convertChecked converts queues that leave a choice. If the format must make it, it does so as
// a check of linearizability does. That may not suit at-least-once delivery, so the output is
// read back and judged before it is printed.
func convertChecked(ctx context.Context, queues []*history.History, to format.Format, limits format.Options, tell func(error)) error {
	var (
		text   bytes.Buffer
		losses []error
	)
	note := func(loss error) { losses = append(losses, loss) }
	err := format.Convert(&text, queues, to, note)
	if errors.Is(err, format.ErrUnsettled) {
		var settled []*history.History
		if settled, err = obligations.Separate(ctx, queues, nil); err == nil {
			err = format.Convert(&text, settled, to, note)
		}
	}
	if err != nil {
		return err
	}
	back, err := format.ReadQueues(ctx, bytes.NewReader(text.Bytes()), "the output", format.Options{
		Format: to, Keyed: len(queues) > 1, MaxOperations: limits.MaxOperations, MaxValueBytes: limits.MaxValueBytes,
	})
	if err != nil {
		return err
	}
	before, errBefore := brokenQueues(ctx, queues)
	after, errAfter := brokenQueues(ctx, back)
	if err := cmp.Or(errBefore, errAfter); err != nil {
		return err
	}
	if !slices.Equal(before, after) {
		const change = "the format cannot leave open what a drain or a crashed dequeue took, which changes the verdict of --guarantee at-least-once"
		if slices.ContainsFunc(queues, func(h *history.History) bool { return h.OnlyQueue() != nil }) {
			return errors.New(change)
		}
		note(errors.New(change + "; the output is only good for checking linearizability"))
	}
	for _, loss := range losses {
		tell(loss)
	}
	_, err = text.WriteTo(os.Stdout)
	return err
}

// brokenQueues lists the queues that violate at-least-once delivery. A lone one has no name.
func brokenQueues(ctx context.Context, queues []*history.History) (names []string, err error) {
	results, err := obligations.CheckAll(ctx, queues, obligations.Options{Guarantee: obligations.AtLeastOnce})
	for n, r := range results {
		if !r.Accepted && len(queues) > 1 {
			names = append(names, queues[n].Queue)
		} else if !r.Accepted {
			names = []string{""}
		}
	}
	slices.Sort(names)
	return names, err
}
