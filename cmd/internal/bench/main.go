// Bench prints qproof beside other checkers on the same histories: wall time,
// peak memory and verdict of whole processes. It fails if verdicts differ or a
// checker breaks. Running into a limit is a result, not a failure.
//
//	bench [-qproof PATH] [-timeout D] [-memory MB] [-only REGEXP] [FILE...]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"syscall"
	"time"
)

const megabyte = 1 << 20

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	if code, isChild := runAsChild(os.Args[1:]); isChild {
		os.Exit(code)
	}
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	qproof := flag.String("qproof", "bin/qproof", "the qproof `program`")
	timeout := flag.Duration("timeout", 10*time.Second, "time limit for each run")
	memory := flag.Int64("memory", 2048, "memory cap for each run, in `MB`")
	only := flag.String("only", "", "keep only the histories whose names match this `regexp`")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	rows := slices.DeleteFunc(rowsFor(flag.Args()), func(r row) bool { return !wanted.MatchString(r.name) })
	if len(rows) == 0 {
		return errors.New("no history matches -only")
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	b := bench{
		self:     self,
		limits:   limits{*timeout, *memory * megabyte},
		checkers: []checker{qproofChecker(*qproof), porcupineChecker(self)},
		out:      os.Stdout,
	}
	fmt.Printf("%s/%s, %d cores; each run is limited to %v and %d MB\n\n",
		runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), *timeout, *memory)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	return b.table(ctx, rows)
}
