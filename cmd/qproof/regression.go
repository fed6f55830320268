package main

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/obligations/regression"
	"github.com/qproof/qproof/obligations/verify"
)

func testFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "test", Usage: "write a Go test that replays a counterexample to `OUT`, such as queue/regression_test.go",
		Action: checkTestOutput,
	}
}

// checkTestOutput refuses a file for --test before any work is done.
func checkTestOutput(c *cli.Context, path string) error {
	for _, other := range []string{"history", "html"} {
		if c.IsSet(other) && filepath.Clean(c.String(other)) == filepath.Clean(path) {
			return fmt.Errorf("--test and --%s both name %s", other, path)
		}
	}
	return regression.CheckPath(path)
}

// writeTest does what --test asks, if r has a counterexample. The time limit is for the
// verdict, and does not apply.
func writeTest(c *cli.Context, o verify.Options, r verify.Result) error {
	path := c.String("test")
	if path == "" || r.Counterexample == nil {
		return nil
	}
	text, err := regression.Generate(c.Context, path, c.Args().First(), o, r)
	if err == nil {
		err = regression.CheckPath(path) // again, as verifying may have taken long
	}
	if err != nil {
		return err
	}
	return output(path).write(func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}
