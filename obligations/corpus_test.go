package obligations_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// checkCorpus checks the files that a folder's expected.tsv lists. The folders
// lie beside the repository, and need not exist.
func checkCorpus(t *testing.T, folder string, engine obligations.Engine) {
	t.Helper()
	dir := filepath.Join("..", "..", "shared", folder)
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip(err)
	}
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	if err != nil || len(rows) == 0 {
		t.Fatalf("no files to check: %v", err)
	}
	pool := newPool(t, "")
	for n, row := range rows {
		if testing.Short() && n%17 != 0 {
			continue
		}
		fields := strings.Fields(row)
		h, err := format.ReadFile(t.Context(), filepath.Join(dir, fields[0]), format.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r, err := obligations.Check(t.Context(), h, obligations.Options{Engine: engine, Solver: pool})
		if err == nil && r.Verdict == obligations.Linearizable {
			_, err = witness.Linearize(h, r.Match)
		} else if err == nil && r.Violation != nil {
			err = witness.CheckViolation(h, *r.Violation)
		}
		if err != nil || string(r.Verdict) != fields[1] {
			t.Errorf("%s: got %s %s, %v, want %s", fields[0], r.Verdict, r.Reason, err, fields[1])
		}
	}
}

func TestViolinCorpus(t *testing.T) {
	t.Parallel()
	for _, engine := range engines {
		checkCorpus(t, "violin", engine)
	}
}

func TestHardCorpus(t *testing.T) {
	t.Parallel()
	checkCorpus(t, "hard", obligations.Auto)
}

func TestCrashesCorpus(t *testing.T) {
	t.Parallel()
	checkCorpus(t, "crashes", obligations.Auto)
}
