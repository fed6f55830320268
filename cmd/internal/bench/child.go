package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations/peer"
)

// The first arguments with which this program starts itself. Children prepare
// the inputs because Linux counts a parent's peak memory into that of every
// process it starts afterwards.
const (
	porcupineChild = "-child=porcupine" // FILE
	generateChild  = "-child=generate"  // ROW OUT
	convertChild   = "-child=convert"   // FILE FORMAT OUT
)

// refused is the exit code of a conversion to a format that cannot hold the history.
const refused = 3

var errRefused = errors.New("the format cannot hold the history")

// prepare runs a child that writes an input.
func prepare(ctx context.Context, self string, args ...string) error {
	cmd := exec.CommandContext(ctx, self, args...)
	switch output, err := cmd.CombinedOutput(); {
	case err == nil:
		return nil
	case cmd.ProcessState.ExitCode() == refused:
		return errRefused
	default:
		return fmt.Errorf("preparing the input: %w: %s", err, bytes.TrimSpace(output))
	}
}

// runAsChild does the job that args name, if any, and returns an exit code that
// means what qproof's does.
func runAsChild(args []string) (code int, isChild bool) {
	var err error
	switch {
	case len(args) == 2 && args[0] == porcupineChild:
		code, err = checkWithPorcupine(args[1])
	case len(args) == 3 && args[0] == generateChild:
		err = writeRow(args[1], args[2])
	case len(args) == 4 && args[0] == convertChild:
		code, err = convert(args[1], format.Format(args[2]), args[3])
	default:
		return 0, false
	}
	if err != nil {
		log.Print(err)
		return 2, true
	}
	return code, true
}

// checkWithPorcupine uses qproof's reader, so both pay the same for parsing.
func checkWithPorcupine(path string) (code int, err error) {
	ctx := context.Background()
	h, err := format.ReadFile(ctx, path, format.Options{})
	if err != nil {
		return 0, err
	}
	if ok, _ := peer.Porcupine(ctx, h); !ok {
		return 1, nil
	}
	return 0, nil
}

func writeRow(name, path string) error {
	rows := slices.Concat(distinctRows(), repeatedRows(), familyRows())
	i := slices.IndexFunc(rows, func(r row) bool { return r.name == name })
	if i < 0 {
		return fmt.Errorf("no row is named %q", name)
	}
	h, err := rows[i].history()
	if err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	// Without the Sync, the kernel would still be writing during the timed runs.
	return errors.Join(format.Write(file, h, rows[i].format), file.Sync(), file.Close())
}

func convert(path string, to format.Format, out string) (code int, err error) {
	h, err := format.ReadFile(context.Background(), path, format.Options{})
	if err != nil {
		return 0, err
	}
	// A buffer takes every write, so an error can only be a refusal.
	var text bytes.Buffer
	if format.Write(&text, h, to) != nil {
		return refused, nil
	}
	return 0, os.WriteFile(out, text.Bytes(), 0o666)
}
