package solver

import (
	"errors"
	"fmt"
	"math"
	"os/exec"
	"runtime"

	"github.com/qproof/qproof/solver/term"
)

// ErrNotFound is wrapped by the error for a solver that is not installed. The
// message of that error says how to install one.
var ErrNotFound = errors.New("solver not found")

// A program is a solver on disk, and the dialect it speaks.
type program struct {
	path    string
	version string
	z3      bool // otherwise cvc5
}

func findProgram(path string) (*program, error) {
	if path == "" {
		path = "z3"
	}
	found, err := exec.LookPath(path)
	if err != nil {
		return nil, fmt.Errorf("%w: %q: %w; install Z3 with: %s",
			ErrNotFound, path, errors.Unwrap(err), installCommand(runtime.GOOS))
	}
	return &program{path: found}, nil
}

func installCommand(goos string) string {
	switch goos {
	case "darwin":
		return "brew install z3"
	case "windows":
		return "pip install z3-solver"
	case "freebsd":
		return "pkg install z3"
	default:
		return "sudo apt-get install z3"
	}
}

func (p *program) arguments(memory int64) []string {
	if p.z3 {
		return []string{"-in", "-smt2", fmt.Sprintf("-memory:%d", min(mebibytes(memory), math.MaxInt32))}
	}
	return []string{"--lang=smt2", "--incremental", "--quiet"}
}

// preamble returns the commands that ready a process for a new formula.
func (p *program) preamble(logic Logic) string {
	return "(reset)\n" +
		"(set-option :print-success false)\n" +
		"(set-option :produce-models true)\n" +
		"(set-option :produce-unsat-assumptions true)\n" +
		"(set-logic " + p.logicName(logic) + ")\n"
}

func (p *program) logicName(logic Logic) string {
	switch {
	case !p.z3 || logic == Linear:
		return term.LogicName(logic)
	case logic == Boolean:
		return "QF_FD" // not standard; selects the incremental SAT solver
	}
	return "ALL" // leaves Z3 free to pick a difference-logic solver
}
