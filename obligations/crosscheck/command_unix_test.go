//go:build unix

package crosscheck

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// A child of the command holds a pipe open, so the pipe ends only when it dies.
func TestStoppingKillsTheCommandsChildren(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		f, err := os.Open(pipe) // waits for the child to open it
		stop()
		if err == nil {
			_, err = io.ReadAll(f)
			_ = f.Close()
		}
		ended <- err
	}()
	command := &Command{Words: []string{"sh"}}
	if got, err := command.run(ctx, []string{"-c", `sleep 3600 > "$1" & wait`, "sh", pipe}); err != nil || got.outcome != TimedOut {
		t.Fatalf("got %+v, %v", got, err)
	}
	if err := <-ended; err != nil {
		t.Fatal(err)
	}
}
