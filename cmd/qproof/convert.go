package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/history/format"
)

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "print a history in another format",
		ArgsUsage: "FILE",
		Description: `A conversion that would change the verdict is refused.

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
	queues, err := in.readSettled(c.Context, c.Args().First(), nil)
	if err != nil {
		return err
	}
	if err := format.WriteQueues(os.Stdout, queues, to); err != nil {
		return fmt.Errorf("%s: %w", c.Args().First(), err)
	}
	return nil
}
