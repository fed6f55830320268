package prove_test

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// The package that is proved only has the constructor. That of the queue hands out its sentinel.
func TestSentinelOfAnImportedQueue(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, must(txtar.FS(must(txtar.ParseFile("testdata/imported.txtar"))))); err != nil {
		t.Fatal(err)
	}
	if got := text(unbounded(t, load(t, dir))); !strings.Contains(got, "a mark that a client could enqueue") {
		t.Errorf("got:\n%s", got)
	}
}
