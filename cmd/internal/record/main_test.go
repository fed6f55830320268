package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations/peer"
)

func TestPorcupineConfirmsRecordings(t *testing.T) {
	fresh := t.TempDir()
	if err := recordAll(fresh); err != nil {
		t.Fatal(err)
	}
	for _, folder := range []string{fresh, "../../../testdata"} {
		table, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
		if err != nil {
			t.Fatal(err)
		}
		rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
		if len(rows) < len(subjects) {
			t.Errorf("%s: %d verdicts for %d subjects", folder, len(rows), len(subjects))
		}
		for _, row := range rows {
			fields := strings.Fields(row)
			path := filepath.Join(folder, fields[0])
			h, err := format.ReadFile(t.Context(), path, format.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if got, _ := peer.Porcupine(t.Context(), h); got != (fields[1] == "linearizable") {
				t.Errorf("%s: Porcupine does not find it %s", path, fields[1])
			}
		}
	}
}
