package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/qproof/qproof/obligations/report"
)

func main() {
	log.SetFlags(0)
	out := flag.String("out", "histories", "the `folder` for the histories")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := runAll(ctx, flag.Args(), *out)
	if stop(); err != nil {
		log.Fatal("brokers: ", err)
	}
}

// runAll runs the named scenarios, or all of them. A violation is a finding, and not an error.
func runAll(ctx context.Context, names []string, folder string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, s := range chosen {
		fmt.Printf("== %s: %s\n", s.name, s.about)
		check, err := s.run(ctx, folder)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		fmt.Printf("$ %s\n", s.command(check.File))
		if err := check.WriteText(os.Stdout, report.Options{}); err != nil {
			return err
		}
		fmt.Println()
	}
	return nil
}

func choose(names []string) (chosen []scenario, err error) {
	if len(names) == 0 {
		return scenarios, nil
	}
	var known []string
	for _, s := range scenarios {
		known = append(known, s.name)
	}
	for _, name := range names {
		n := slices.Index(known, name)
		if n < 0 {
			return nil, fmt.Errorf("no scenario %q: use any of %v", name, known)
		}
		chosen = append(chosen, scenarios[n])
	}
	return chosen, nil
}
