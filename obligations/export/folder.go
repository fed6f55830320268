package export

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/qproof/qproof/obligations/internal/jsonout"
)

// A Folder is a place that an export may fill: one that is new or empty, or holds
// nothing but an earlier export and its answers.
type Folder struct {
	name  string // as given
	path  string // absolute, and not a link
	input string
}

// NewFolder checks, before any work is done, that the obligations of the file or
// package called input can be written to dir without destroying anything else.
func NewFolder(dir, input string) (*Folder, error) {
	path, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	f := &Folder{dir, path, input}
	if parent, err := os.Stat(filepath.Dir(path)); err != nil || !parent.IsDir() {
		return nil, fmt.Errorf("cannot write %s: there is no folder %s", dir, filepath.Dir(filepath.Clean(dir)))
	}
	if _, err := f.replaceable(); err != nil {
		return nil, err
	}
	return f, nil
}

// replaceable returns the folder that is there now, or nil if there is none.
func (f *Folder) replaceable() (fs.FileInfo, error) {
	old, err := os.Lstat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !old.IsDir():
		return nil, fmt.Errorf("will not write over %s, which is not a folder", f.name)
	case f.isInput(old):
		return nil, fmt.Errorf("will not write over %s, which is an input", f.name)
	}
	if here, err := os.Stat("."); err == nil && os.SameFile(old, here) {
		return nil, fmt.Errorf("will not replace %s, which is the current folder; name a folder within it", f.name)
	}
	return old, f.onlyExported()
}

func (f *Folder) onlyExported() error {
	entries, err := os.ReadDir(f.path)
	if err != nil {
		return err
	}
	ours := map[string]bool{}
	if m, err := readManifest(f.path); err == nil {
		ours[manifestName], ours[m.Dequeue] = true, true
		for _, s := range slices.Concat(m.Scripts, m.Horn) {
			ours[s.File], ours[s.File+answerSuffix] = true, true
		}
	}
	for _, entry := range entries {
		switch info, err := entry.Info(); {
		case err != nil:
			return err
		case f.isInput(info):
			return fmt.Errorf("will not write over %s: it holds %s, which is an input", f.name, entry.Name())
		case !ours[entry.Name()] || !info.Mode().IsRegular():
			return fmt.Errorf("will not write over %s: it holds %s, which is not part of an earlier export", f.name, entry.Name())
		}
	}
	return nil
}

func (f *Folder) isInput(file fs.FileInfo) bool {
	in, err := os.Stat(f.input)
	if f.input == "-" {
		in, err = os.Stdin.Stat()
	}
	return err == nil && os.SameFile(file, in)
}

// write has fill make a draft beside the folder, which then takes its place.
func (f *Folder) write(s sort, fill func(*draft) error) (Summary, error) {
	d := &draft{
		dir:      filepath.Join(filepath.Dir(f.path), ".qproof-"+strconv.FormatUint(rand.Uint64(), 36)),
		manifest: manifest{Format: manifestFormat, Version: jsonout.Version, Sort: s, Input: f.input},
	}
	if err := os.Mkdir(d.dir, 0o777); err != nil {
		return Summary{}, fmt.Errorf("cannot write %s: %w", f.name, errors.Unwrap(err))
	}
	err := fill(d)
	if err == nil {
		err = d.finish()
	}
	if err == nil {
		err = f.replaceWith(d.dir)
	}
	if err != nil {
		return Summary{}, errors.Join(err, os.RemoveAll(d.dir))
	}
	return Summary{f.input, f.name, len(d.Scripts), d.Gaps, d.Notes}, nil
}

func (f *Folder) replaceWith(draft string) error {
	old, err := f.replaceable() // it may have changed during the work
	if err != nil {
		return err
	}
	if old == nil {
		return os.Rename(draft, f.path)
	}
	aside := draft + "-old"
	if err := os.Chmod(draft, old.Mode()); err != nil {
		return err
	}
	if err := os.Rename(f.path, aside); err != nil {
		return err
	}
	if err := os.Rename(draft, f.path); err != nil {
		return errors.Join(err, os.Rename(aside, f.path))
	}
	return os.RemoveAll(aside)
}
