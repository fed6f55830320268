package main

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
)

func TestServerLeavesNothing(t *testing.T) {
	s, err := startServer(t.Context(), redisList{}.program())
	if err != nil {
		t.Fatal(err)
	}
	first := s.process
	err = s.restart(t.Context())
	second := s.process
	if err = errors.Join(err, s.close()); err != nil {
		t.Fatal(err)
	}
	if first == second || first.Running() || second.Running() {
		t.Error("a process was not killed")
	}
	if _, err := os.Stat(s.folder); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%s is still there: %v", s.folder, err)
	}
	if addr, err := s.address(); err == nil {
		t.Errorf("clients are still sent to %s", addr)
	}
}

func TestServerThatExitsShowsItsLog(t *testing.T) {
	broken := program{name: "sh", ready: "ready", args: func(string, string) []string { return []string{"-c", "echo no disk"} }}
	if _, err := startServer(t.Context(), broken); err == nil || !strings.Contains(err.Error(), "no disk") {
		t.Errorf("got %v", err)
	}
}
