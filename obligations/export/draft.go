package export

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/solver"
)

// A draft is an export that is being written.
type draft struct {
	dir string
	manifest
}

// add writes a script. Its heading says what part of the input it is about; like
// the input's name it must have quoted any text of the user's.
func (d *draft) add(ctx context.Context, s script, heading string, f *solver.Formula) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	s.File += scriptSuffix
	err := d.createScript(&s, heading, func(w io.Writer) error { return f.WriteScript(stoppable{ctx, w}) })
	d.Scripts = append(d.Scripts, s)
	return err
}

// A stoppable fails once its context ends, since one script can take seconds to write.
type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.w.Write(p)
}

// createScript writes the file of s, and gives s its digest.
func (d *draft) createScript(s *script, heading string, body func(io.Writer) error) error {
	digest := sha256.New()
	err := d.create(s.File, func(w io.Writer) error {
		w = io.MultiWriter(w, digest)
		_, err := fmt.Fprintf(w, "; qproof obligation %s of %+q\n; %s\n;\n; %s\n; sat:   %s\n; unsat: %s\n",
			s.Obligation, d.Input, heading, s.Asks, s.Sat, s.Unsat)
		return errors.Join(err, body(w))
	})
	s.SHA256 = hex.EncodeToString(digest.Sum(nil))
	return err
}

func (d *draft) finish() error {
	return d.create(manifestName, func(w io.Writer) error {
		encoder := jsonout.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(d.manifest)
	})
}

func (d *draft) create(name string, fill func(io.Writer) error) error {
	f, err := os.Create(filepath.Join(d.dir, name))
	if err != nil {
		return err
	}
	b := bufio.NewWriter(f)
	return errors.Join(fill(b), b.Flush(), f.Close())
}

func appendOnce(texts []string, text string) []string {
	if slices.Contains(texts, text) {
		return texts
	}
	return append(texts, text)
}
