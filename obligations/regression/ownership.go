package regression

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// stamp returns the first lines of a test whose text goes on with rest.
func stamp(rest []byte) []byte {
	return fmt.Appendf(nil, "// Written by qproof verify --test, which replaces this file only while\n// the rest has the checksum %.8x.\n", sha256.Sum256(rest))
}

// CheckPath returns an error unless a test may be written to path. It must name a test
// file, and any that is there must be one from [Generate] that nobody has changed since.
func CheckPath(path string) error {
	if name := filepath.Base(path); !strings.HasSuffix(name, "_test.go") || strings.IndexAny(name, "._") == 0 {
		return fmt.Errorf("go test would not run %s: name it like regression_test.go", path)
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	old, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if old.Mode().IsRegular() {
		text, err := os.ReadFile(path)
		if n := len(stamp(nil)); err != nil || len(text) > n && bytes.Equal(text[:n], stamp(text[n:])) {
			return err
		}
	}
	return fmt.Errorf("will not write over %s, which qproof did not write or which has been changed", path)
}
