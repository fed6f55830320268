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

func run() (err error) {
	b := bench{out: os.Stdout}
	flag.StringVar(&b.qproof, "qproof", "bin/qproof", "the qproof `program`")
	flag.DurationVar(&b.limit, "timeout", 0, "time limit for every run, in place of each row's own")
	flag.IntVar(&b.runs, "runs", 5, "take the best of up to `N` runs")
	fastlinPath := flag.String("fastlin", "", "the fastlin `program`")
	fptlinPath := flag.String("fptlin", "", "the fptlin `program`")
	hard := flag.String("hard", "", "a `folder` of hard histories, listed in its expected.tsv")
	queues := flag.String("queues", "testdata/queues", "the `folder` of the queues to verify")
	memory := flag.Int64("memory", 2048, "memory cap for each run, in `MB`")
	only := flag.String("only", "", "keep only the rows whose names match this `regexp`, and those they are compared with")
	flag.Parse()
	rows, err := allRows(*hard, *queues, flag.Args())
	if err != nil {
		return err
	}
	if rows, err = pick(rows, *only); err != nil {
		return err
	}
	if b.self, err = os.Executable(); err != nil {
		return err
	}
	b.peers, b.memory = peerCheckers(b.self, *fastlinPath, *fptlinPath), *memory*megabyte
	fmt.Printf("%s/%s, %d cores. Whole processes, children included, capped at %d MB. Times are the best, and\n"+
		"memory the greatest, of as many runs as fit in %v, from 1 to %d. Peers' inputs are converted untimed.\n\n",
		runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), *memory, repeatWithin, max(b.runs, 1))
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	return b.table(ctx, rows)
}

func allRows(hardFolder, queues string, files []string) ([]row, error) {
	hard, err := hardRows(hardFolder)
	if err != nil {
		return nil, fmt.Errorf("-hard: %w", err)
	}
	var rows []row
	for _, file := range files {
		rows = append(rows, fileRow(file, file))
	}
	return slices.Concat(rows, distinctRows(), hard, repeatedRows(), verifyRows(queues), familyRows()), nil
}

// pick keeps the rows whose names match pattern, and their bases.
func pick(rows []row, pattern string) ([]row, error) {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-only: %w", err)
	}
	keep := map[string]bool{}
	for _, r := range rows {
		if wanted.MatchString(r.name) {
			keep[r.name], keep[r.base] = true, true
		}
	}
	if len(keep) == 0 {
		return nil, errors.New("no row matches -only")
	}
	return slices.DeleteFunc(rows, func(r row) bool { return !keep[r.name] }), nil
}
