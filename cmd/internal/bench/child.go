package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations/peer"
)

// The first arguments with which this program starts itself.
const (
	porcupineChild = "-child=porcupine" // FILE
	generateChild  = "-child=generate"  // FAMILY FILE
)

// runAsChild does the job that args name, if any, and returns an exit code that
// means what qproof's does.
func runAsChild(args []string) (code int, isChild bool) {
	var err error
	switch {
	case len(args) == 2 && args[0] == porcupineChild:
		code, err = checkWithPorcupine(args[1])
	case len(args) == 3 && args[0] == generateChild:
		err = writeFamily(args[1], args[2])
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

func writeFamily(name, path string) error {
	i := slices.IndexFunc(families, func(r row) bool { return r.name == name })
	if i < 0 {
		return fmt.Errorf("no family is named %q", name)
	}
	h, err := generate.History(*families[i].config)
	if err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(format.Write(file, h, format.JSONL), file.Close())
}
