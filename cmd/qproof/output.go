package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

// An output is the path of a file that a flag asks for, or "" if it is not given.
type output string

// newOutput checks, before any work is done, that a file can be written at path
// without destroying an input.
func newOutput(path string, inputs ...string) (output, error) {
	if path == "" {
		return "", nil
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return "", fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	old, err := os.Stat(path)
	if err != nil {
		return output(path), nil
	}
	if old.IsDir() {
		return "", fmt.Errorf("cannot write %s: it is a folder", path)
	}
	if name := filepath.Base(path); filepath.Ext(name) == ".go" || name == "go.mod" || name == "go.sum" {
		return "", fmt.Errorf("will not write over %s, which is Go source", path)
	}
	for _, input := range inputs {
		in, err := os.Stat(input)
		if input == "-" {
			in, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(old, in) && old.Mode().IsRegular() {
			return "", fmt.Errorf("will not write over %s, which is an input", path)
		}
	}
	return output(path), nil
}

// write fills the file whole, or leaves it as it was.
func (o output) write(fill func(io.Writer) error) error {
	if o == "" {
		return nil
	}
	path := string(o)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if old, err := os.Stat(string(o)); err == nil && !old.Mode().IsRegular() {
		return fillFile(string(o), 0, fill) // a device or a pipe cannot be replaced
	}
	draft := filepath.Join(filepath.Dir(path), ".qproof-"+strconv.FormatUint(rand.Uint64(), 36))
	err := fillFile(draft, os.O_CREATE|os.O_EXCL, fill)
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // it may never have been made
		return fmt.Errorf("cannot write %s: %w", o, err)
	}
	return nil
}

func fillFile(path string, flags int, fill func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	b := bufio.NewWriter(f)
	return errors.Join(fill(b), b.Flush(), f.Close())
}
