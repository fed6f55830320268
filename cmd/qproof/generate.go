package main

import (
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/generate"
)

func generateCommand() *cli.Command {
	return &cli.Command{
		Name:      "generate",
		Usage:     "print a synthetic history",
		ArgsUsage: " ",
		Description: `The same flags always give the same history. Without --fault it is linearizable.

Examples:
  qproof generate --ops 100000 --clients 16 --values 5 > hard.jsonl
  qproof generate --crashes 0.01 --fault VOrd | qproof check -`,
		Flags: []cli.Flag{
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "seed the generator with `N`"},
			&cli.IntFlag{Name: "ops", Aliases: []string{"operations"}, Value: 1000, Usage: "make `N` operations"},
			&cli.IntFlag{Name: "clients", Value: 4, Usage: "from `N` concurrent clients"},
			&cli.IntFlag{Name: "values", Usage: "draw values from 1 to `N`", DefaultText: "all distinct"},
			&cli.Float64Flag{Name: "crashes", Usage: "`SHARE` of operations that never return, from 0 to 1"},
			&cli.Float64Flag{Name: "stalls", Usage: "`SHARE` of operations that take much longer"},
			&cli.BoolFlag{Name: "heavy-tails", Usage: "make one operation in k take k times as long, up to 1000", DisableDefaultText: true},
			&cli.IntFlag{Name: "backlog", Usage: "keep about `N` values in the queue"},
			&cli.StringFlag{Name: "fault", Usage: "plant a fault of this `KIND`: VFresh, VRepet, VOrd, VWit, or swap, which may leave it linearizable"},
			&cli.Float64Flag{Name: "fault-at", Value: 0.5, Usage: "`PLACE` of the fault, from just above 0 to 1"},
			&cli.IntFlag{Name: "fault-distance", Usage: "swap two results that are `N` dequeued values apart", DefaultText: "3 for each client"},
			&cli.StringFlag{Name: "format", Aliases: []string{"to"}, Value: "jsonl", Usage: "write the format `F`"},
		},
		Action: interruptible(generateHistory),
	}
}

func generateHistory(c *cli.Context) error {
	if c.Args().Present() {
		return fmt.Errorf("generate writes to standard output and takes only flags, not %q", c.Args().First())
	}
	to, err := format.Parse(c.String("format"))
	if err != nil {
		return err
	}
	fault, err := generate.ParseFault(c.String("fault"))
	if err != nil {
		return err
	}
	h, err := generate.History(generate.Config{
		Seed: c.Uint64("seed"), Operations: c.Int("ops"), Clients: c.Int("clients"), Values: c.Int("values"),
		Crashes: c.Float64("crashes"), Stalls: c.Float64("stalls"), HeavyTails: c.Bool("heavy-tails"),
		Backlog: c.Int("backlog"), Fault: fault, FaultAt: c.Float64("fault-at"), FaultDistance: c.Int("fault-distance"),
	})
	if err != nil {
		return err
	}
	return format.Write(os.Stdout, h, to)
}
