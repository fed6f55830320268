package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/solver"
)

// solvingFlags are those of every command that may call the solver.
func solvingFlags() []cli.Flag {
	const category = "Solving:"
	return []cli.Flag{
		&cli.StringFlag{Name: "timeout", Category: category, Usage: "give up on the whole run after `TIME`, such as 30s or 5m", DefaultText: "none"},
		&cli.IntFlag{Name: "jobs", Category: category, Usage: "work on `N` things at once", Value: runtime.GOMAXPROCS(0), DefaultText: "the number of cores"},
		solverFlag(category),
		&cli.Int64Flag{Name: "memory", Category: category, Usage: "limit each solver process to `MB` megabytes", Value: 4096},
	}
}

func solverFlag(category string) cli.Flag {
	return &cli.StringFlag{Name: "solver", Category: category, Usage: "`PATH` of Z3 or cvc5", DefaultText: "z3"}
}

// solving holds what those flags set up.
type solving struct {
	ctx      context.Context
	pool     *solver.Pool
	jobs     int
	progress *progress
}

// withSolving runs action under the flags' limits, and leaves no solver behind.
func withSolving(action func(*cli.Context, solving) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		limit, err := parseTime(c.String("timeout"))
		switch {
		case err != nil:
			return fmt.Errorf("--timeout: %w", err)
		case c.Int("jobs") < 1:
			return errors.New("--jobs must be at least 1")
		case c.Int64("memory") < 1 || c.Int64("memory") > 1<<40:
			return errors.New("--memory must be a positive number of megabytes")
		}
		if c.Int("jobs") < runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(c.Int("jobs")) // or the garbage collector would use more cores
		}
		s := solving{ctx: c.Context, jobs: c.Int("jobs"), progress: &progress{}}
		defer s.progress.start()()
		if limit > 0 {
			var cancel context.CancelFunc
			s.ctx, cancel = context.WithTimeout(s.ctx, limit)
			defer cancel()
		}
		s.pool = solver.NewPool(solver.Config{Path: c.String("solver"), Memory: c.Int64("memory") << 20})
		defer s.pool.Close()
		return action(c, s)
	}
}

// parseTime reads a duration, in seconds if it has no unit. Zero means no limit.
func parseTime(text string) (time.Duration, error) {
	if text == "" {
		return 0, nil
	}
	spelt := text
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		spelt += "s"
	}
	d, err := time.ParseDuration(spelt)
	if err != nil || d < 0 {
		return 0, fmt.Errorf("%q is not a length of time such as 30s or 5m", text)
	}
	return d, nil
}
