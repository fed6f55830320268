package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

type bench struct {
	self     string // this program
	limits   limits
	checkers []checker
	out      io.Writer
}

// table prints each row as soon as it is measured. A row that fails does not
// stop the others.
func (b bench) table(ctx context.Context, rows []row) (err error) {
	scratch, err := os.MkdirTemp("", "qproof-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()

	width := len("history")
	for _, r := range rows {
		width = max(width, len(r.name))
	}
	var heading string
	for _, c := range b.checkers {
		heading += cells(c.name, "seconds", "MB")
	}
	if _, err := fmt.Fprintf(b.out, "%-*s%s\n", width, "history", heading); err != nil {
		return err
	}
	var failures []error
	for _, r := range rows {
		results, err := b.measureRow(ctx, r, scratch)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err == nil {
			_, err = fmt.Fprintf(b.out, "%-*s%s\n", width, r.name, columns(results))
		}
		if err = errors.Join(err, b.compare(r, results)); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
		}
	}
	return errors.Join(failures...)
}

func (b bench) measureRow(ctx context.Context, r row, scratch string) ([]result, error) {
	file, err := r.file(ctx, b.self, scratch)
	if err != nil {
		return nil, err
	}
	results := make([]result, len(b.checkers))
	for i, c := range b.checkers {
		if results[i], err = measure(ctx, c, file, b.limits); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func cells(verdict, seconds, megabytes string) string {
	return fmt.Sprintf("  | %-12s %7s %5s", verdict, seconds, megabytes)
}

func columns(results []result) string {
	var line strings.Builder
	for _, r := range results {
		line.WriteString(cells(string(r.verdict), fmt.Sprintf("%.3f", r.wall.Seconds()), fmt.Sprint(r.peak/megabyte)))
	}
	return line.String()
}

// compare reports a checker that broke, or that contradicts another or the way
// the history was made.
func (b bench) compare(r row, results []result) error {
	want, source := r.known(), "the generator"
	for i, result := range results {
		name := b.checkers[i].name
		switch {
		case result.verdict == broken:
			return fmt.Errorf("%s failed: %s", name, result.stderr)
		case !result.verdict.decided():
		case !want.decided():
			want, source = result.verdict, name
		case result.verdict != want:
			return fmt.Errorf("verdicts differ: %s says %q, %s says %q", source, want, name, result.verdict)
		}
	}
	return nil
}
