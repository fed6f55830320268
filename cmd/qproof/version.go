package main

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/solver"
)

// release is set by the linker in the archives of make dist.
var release string

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:      "version",
		Usage:     "print the versions of qproof and of the solver that it finds",
		ArgsUsage: " ",
		Description: `Examples:
  qproof version
  qproof version --solver cvc5`,
		Flags:  []cli.Flag{solverFlag("")},
		Action: printVersion,
	}
}

// printVersion succeeds without a solver, since much of qproof works without one.
func printVersion(c *cli.Context) error {
	if c.Args().Present() {
		return errors.New("version takes no arguments; see qproof version --help")
	}
	pool := solver.NewPool(solver.Config{Path: c.String("solver")})
	defer pool.Close()
	found, err := pool.Version(c.Context)
	if found = "solver: " + found; err != nil {
		found = err.Error()
	}
	_, err = fmt.Printf("qproof %s (%s, %s/%s)\n%s\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, report.Printable(found))
	return err
}

// version is the release, or else what the go command made of the commit.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
