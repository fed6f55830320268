package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"
)

type bench struct {
	self   string // this program
	qproof string
	peers  map[string]checker
	memory int64         // the cap, in bytes
	limit  time.Duration // if not 0, in place of each row's own
	runs   int           // at most, of each checker on each row
	out    io.Writer
}

// table prints each row as soon as it is measured. A row that fails does not
// stop the others.
func (b bench) table(ctx context.Context, rows []row) (err error) {
	scratch, err := os.MkdirTemp("", "qproof-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()

	if _, err := io.WriteString(b.out, heading); err != nil {
		return err
	}
	var failures []error
	earlier := map[string]result{}
	for _, r := range rows {
		o, err := b.measureRow(ctx, r, scratch)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err == nil {
			o.base, earlier[r.name] = earlier[r.base], o.own
			_, err = io.WriteString(b.out, line(r, o))
		}
		if err = errors.Join(err, compare(r, o)); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
		}
	}
	return errors.Join(failures...)
}

func (b bench) measureRow(ctx context.Context, r row, scratch string) (o outcome, err error) {
	input, err := b.input(ctx, r, scratch)
	if err != nil {
		return o, err
	}
	// qproof is told its limit, and has a little longer in which to say "unknown".
	const grace = 2 * time.Second
	l := b.limits(r.limit)
	own := qproofChecker(b.qproof, r.command(), l.time)
	l.time += grace
	if o.own, err = best(ctx, own, input, l, b.runs); err != nil {
		return o, err
	}
	o.peers = map[string]result{}
	for _, e := range r.peers {
		if c, ok := b.peers[e.name]; ok {
			if o.peers[e.name], err = b.measurePeer(ctx, c, b.limits(e.limit), r, input, scratch); err != nil {
				return o, err
			}
		}
	}
	return o, nil
}

func (b bench) limits(usual time.Duration) limits {
	if b.limit > 0 {
		return limits{b.limit, b.memory}
	}
	return limits{usual, b.memory}
}

// input returns the path of r's work, and writes it to scratch if need be.
func (b bench) input(ctx context.Context, r row, scratch string) (string, error) {
	if r.history != nil {
		path := filepath.Join(scratch, "generated")
		return path, prepare(ctx, b.self, generateChild, r.name, path)
	}
	if _, err := os.Stat(r.path); err != nil {
		return "", err
	}
	return filepath.Abs(r.path)
}

// measurePeer first converts the input, untimed, if c cannot read it as it is.
func (b bench) measurePeer(ctx context.Context, c checker, l limits, r row, input, scratch string) (result, error) {
	if c.format != "" && c.format != r.format {
		converted := filepath.Join(scratch, "converted")
		if err := prepare(ctx, b.self, convertChild, input, string(c.format), converted); errors.Is(err, errRefused) {
			return result{verdict: cannotHold}, nil
		} else if err != nil {
			return result{}, err
		}
		input = converted
	}
	return best(ctx, c, input, l, b.runs)
}

// compare reports a checker that broke, or that contradicts another or what is
// known of the row.
func compare(r row, o outcome) error {
	names, results := []string{"qproof"}, []result{o.own}
	for _, e := range r.peers {
		names, results = append(names, e.name), append(results, o.peers[e.name])
	}
	want, source := r.known, "the source of the input"
	for i, result := range results {
		switch {
		case result.verdict == broken:
			return fmt.Errorf("%s failed: %s", names[i], result.stderr)
		case !result.verdict.decided():
		case !want.decided():
			want, source = result.verdict, names[i]
		case result.verdict != want:
			return fmt.Errorf("verdicts differ: %s says %q, %s says %q", source, want, names[i], result.verdict)
		}
	}
	return nil
}
