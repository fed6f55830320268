package obligations_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

func TestBrokers(t *testing.T) {
	t.Parallel()
	checkBrokers(t, filepath.Join("..", "testdata", "brokers"))
}

func TestBrokerRecordings(t *testing.T) {
	t.Parallel()
	dir := filepath.Join("..", "..", "shared", "brokers")
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		t.Skip(err)
	}
	checkBrokers(t, dir)
}

// checkBrokers holds each file to its row: the verdict as a queue, which is "-" for an error, that of
// at-least-once delivery, and how many values are missing and duplicated.
func checkBrokers(t *testing.T, dir string) {
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	pool := newPool(t, "")
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		want := strings.Fields(row)[:5]
		h, err := format.ReadFile(t.Context(), filepath.Join(dir, want[0]), format.Options{Batches: strings.HasPrefix(want[0], "batch"), Skip: []string{"count"}})
		if err != nil {
			t.Fatal(err)
		}
		asQueue, err := obligations.Check(t.Context(), h, obligations.Options{Solver: pool})
		if err != nil && strings.Contains(err.Error(), "--guarantee") {
			asQueue.Verdict = "-"
		}
		r := check(t, h, obligations.Options{Guarantee: obligations.AtLeastOnce})
		verdict, s := string(r.Verdict), r.Summary(h)
		if r.Violation != nil {
			verdict = string(r.Violation.Kind)
		}
		if got := fmt.Sprint(want[0], " ", asQueue.Verdict, " ", verdict, " ", len(s.Missing), len(s.Duplicated)); got != strings.Join(want, " ") {
			t.Errorf("got %s, want %s", got, want)
		}
		lenient := obligations.Options{Allow: []witness.Kind{witness.VRepet, witness.VOrd}, Solver: pool}
		if asQueue.Verdict != "-" && check(t, h, lenient).Verdict == obligations.Unknown {
			t.Errorf("%s is unknown with VRepet and VOrd allowed", want[0])
		}
	}
}
