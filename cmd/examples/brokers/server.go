package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/qproof/qproof/solver/proctree"
)

const loopback = "127.0.0.1"

// A program says how to run a server.
type program struct {
	name  string
	args  func(port, folder string) []string // must bind it to loopback, and name no file outside folder
	ready string                             // what it logs once it takes clients
}

// A server is a running program, with a temporary folder for its data. A proctree.Tree
// makes sure that it dies with this process, even if that is killed outright.
type server struct {
	program program
	folder  string

	mu      sync.Mutex // held throughout a restart
	process *proctree.Tree
	addr    string
}

func startServer(ctx context.Context, p program) (*server, error) {
	folder, err := os.MkdirTemp("", p.name+"-")
	if err != nil {
		return nil, err
	}
	s := &server{program: p, folder: folder}
	if err := s.restart(ctx); err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

// address returns where the server listens. During a restart, it waits.
func (s *server) address() (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.process == nil || !s.process.Running() {
		return "", fmt.Errorf("%s is not running", s.program.name)
	}
	return s.addr, nil
}

var errPortTaken = errors.New("another program took the port")

// restart kills the server as kill -9 does, and starts it on the same folder and a new port.
func (s *server) restart(ctx context.Context) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for range 5 {
		s.kill()
		if err = s.start(ctx); !errors.Is(err, errPortTaken) {
			break
		}
	}
	if err != nil {
		s.kill()
	}
	return err
}

// close kills the server and removes its data.
func (s *server) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.kill()
	return os.RemoveAll(s.folder)
}

func (s *server) kill() {
	if s.process != nil {
		s.process.Kill()
		<-s.process.Done
		s.process = nil
	}
}

func (s *server) start(ctx context.Context) error {
	port, err := freePort()
	if err != nil {
		return err
	}
	output, err := os.Create(filepath.Join(s.folder, "server.log"))
	if err != nil {
		return err
	}
	defer func() { _ = output.Close() }() // the server writes through a copy of its own
	cmd := exec.Command(s.program.name, s.program.args(port, s.folder)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.folder, output, output
	process := new(proctree.Tree)
	if err := process.Start(cmd); errors.Is(err, exec.ErrNotFound) {
		return fmt.Errorf("%w; make brokers installs it", err)
	} else if err != nil {
		return err
	}
	s.process, s.addr = process, net.JoinHostPort(loopback, port)
	return s.awaitReady(ctx, output.Name())
}

// awaitReady watches the server's log. An answer on its port could be some other program's.
func (s *server) awaitReady(ctx context.Context, logFile string) error {
	for {
		running := s.process.Running()
		text, err := os.ReadFile(logFile)
		switch log := string(text); {
		case err != nil:
			return err
		case strings.Contains(strings.ToLower(log), "address already in use"):
			return errPortTaken
		case !running:
			return fmt.Errorf("%s exited:\n%s", s.program.name, log)
		case strings.Contains(log, s.program.ready):
			return nil
		case ctx.Err() != nil:
			return fmt.Errorf("waiting for %s: %w", s.program.name, ctx.Err())
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func freePort() (string, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(loopback, "0"))
	if err != nil {
		return "", err
	}
	_, port, err := net.SplitHostPort(listener.Addr().String())
	return port, errors.Join(err, listener.Close())
}
