package program

import (
	"context"
	"os"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/lower"
	"github.com/qproof/qproof/encode/program/internal/order"
	"github.com/qproof/qproof/encode/program/internal/source"
)

// Options overrides what Load would find by convention.
type Options struct {
	Type string // the queue's type
	New  string // its constructor, or a Go expression that makes it
	Enq  string // its enqueue method, or a channel
	Deq  string // its dequeue method, or a channel; "Get,Load" calls Load after each Get
	Dir  string // where patterns are resolved; empty for the current folder
}

// A Program is a loaded queue. It is immutable and safe for concurrent use.
type Program struct {
	code   *ir.Program
	choice Choice
	build  string
	*sourceFacts

	initialised *initialised
}

// sourceFacts is what only the source can tell of a Program, and not its IR.
type sourceFacts struct {
	declared Scope // the part that needs no run
	exports  *source.Exports
	sites    []order.Site
	input    source.Input
}

// Load finds the queue in the package that pattern names: an import path, a
// folder or a Go file. Code outside the supported subset is no error until a run
// reaches it. For an unsupported type of element, the error is an *UnsupportedError.
func Load(ctx context.Context, pattern string, o Options) (p *Program, err error) {
	defer source.Recover(func(cause error) { p, err = nil, cause })
	driver, err := source.Load(ctx, pattern, source.Options(o))
	if err != nil {
		return nil, err
	}
	return fromDriver(driver)
}

// fromDriver lowers the queue. If "Pop() int" turns out to wait on an empty queue, a zero
// from it is a value and not a report of empty, so it is lowered again with that driver.
func fromDriver(driver *source.Driver) (*Program, error) {
	p, err := newProgram(driver)
	if err == nil && driver.Guessed {
		p, err = confirmArguments(p, driver)
	}
	if err == nil && driver.WaitingDeq != nil && p.waitsWhenEmpty() {
		driver.Deq = driver.WaitingDeq
		return newProgram(driver)
	}
	return p, err
}

func newProgram(d *source.Driver) (*Program, error) {
	code, sites, err := lower.Queue(d)
	if err != nil {
		return nil, err
	}
	p := &Program{code: code, choice: Choice(d.Choice), initialised: &initialised{}}
	p.sourceFacts = &sourceFacts{sites: sites, input: d.Input, exports: d.Exports, declared: Scope{
		Element: d.Choice.Element, Generic: d.Generic, Zero: zeroOf(code.Element),
		OtherOperations: d.OtherOperations, OtherMethods: d.OtherMethods, Settings: d.Settings,
		Batches: d.Batches, Inverted: d.Inverted, Supplied: d.Supplied, Guessed: d.Guessed, OtherQueues: d.OtherQueues,
	}}
	return p, nil
}

// Choice returns the declarations that make up the queue.
func (p *Program) Choice() Choice { return p.choice }

// Source returns the line at pos without surrounding space, or "" if it cannot
// be read.
func (p *Program) Source(pos Position) string {
	text, err := os.ReadFile(pos.File)
	lines := strings.Split(string(text), "\n")
	if err != nil || pos.Line < 1 || pos.Line > len(lines) {
		return ""
	}
	return strings.TrimSpace(lines[pos.Line-1])
}

// IR returns the lowered code, for the other packages under encode. It must
// not be modified, and its form may change in any release.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func (p *Program) IR() *ir.Program { return p.code }
