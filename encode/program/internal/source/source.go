package source

import (
	"context"
	"fmt"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/program/internal/order"
)

// Options override the conventions by which the queue is found.
type Options struct {
	// Type names the queue's type, with or without type arguments.
	Type string
	// New names a function, or a method that initializes the zero value. Anything
	// but a name is a Go expression that makes the queue.
	New string
	// Enq and Deq name methods, or fields that hold channels. Deq may go on with a
	// comma and a method to call after each dequeue.
	Enq, Deq string
	// Dir is where import paths and relative paths resolve. Empty means the
	// current folder.
	Dir string
}

func (o Options) dequeue() string {
	name, _, _ := strings.Cut(o.Deq, ",")
	return name
}

// DriverFile is the file name in the positions of generated code.
const DriverFile = "<qproof>"

// A Driver is a program with three generated entry points:
//
//	func New(capacity int) (q Q, ok bool) // false: the constructor failed
//	func Enq(q Q, v E) bool               // false: nothing was enqueued
//	func Deq(q Q) (v E, ok bool)          // false: the queue was empty
//
// Q is a pointer to the queue, or the interface that its constructor returns.
type Driver struct {
	// Prog has its generics instantiated, and debug references outside the
	// standard library. The functions of sync, sync/atomic and the parts of the
	// standard library that face the system have no blocks.
	Prog    *ssa.Program
	Package *ssa.Package
	// Sizes are those of a 64-bit machine.
	Sizes         types.Sizes
	New, Enq, Deq *ssa.Function
	// WaitingDeq is nil unless the dequeue returns a value alone, as "Pop() int" does. Deq
	// then reads a zero as "empty". WaitingDeq, for a dequeue that blocks, reads it as a value.
	WaitingDeq *ssa.Function
	// WithStorage is nil unless the constructor takes a slice. New passes nil, and
	// WithStorage a slice as long as the capacity.
	WithStorage *Alternative
	// Element is E: an integer, string, pointer or interface type.
	Element types.Type
	Choice  Choice

	// Sites are the reads that the compiler may make after a call that follows them in
	// the source. Input builds the program again with other orders for them.
	Sites []order.Site
	Input Input
	// Generic says that Element comes from a type argument.
	Generic bool
	// OtherOperations are the methods left out that may put values in or take
	// them out, and OtherMethods are the rest.
	OtherOperations, OtherMethods []string
	Settings                      []string // the queue's exported fields
	Exports                       *Exports
	// Batches are the operations that could move several values, and are used for one.
	// Inverted are those whose bool is read as true for a failure.
	Batches, Inverted []string
	// Supplied says that qproof chose arguments for the constructor, other than a lone
	// capacity. Guessed says that some of them are not optional.
	Supplied, Guessed bool
	// OtherQueues has a flag for each other candidate, such as "--type Stack".
	OtherQueues []string

	program *program
	queue   *queue
}

// An Alternative is another way to make the queue.
type Alternative struct {
	New    *ssa.Function
	Choice Choice
}

// A Choice says what was found, for printing.
type Choice struct {
	Package string
	// Type includes type arguments, as in Queue[int].
	Type string
	// New is empty if the zero value is used.
	New               string
	Enq, Deq, Element string
	TakesCapacity     bool
	// These are empty for a plain shape. See program.Choice.
	Call, EnqCall, DeqCall string
}

// Load finds the queue in the package that pattern names: an import path,
// optionally with @version, or a folder or Go file anywhere on disk.
func Load(ctx context.Context, pattern string, o Options) (*Driver, error) {
	var d *Driver
	prog, err := open(ctx, pattern, o.Dir)
	if err == nil {
		d, err = drive(ctx, prog, o, Order{})
	}
	if ctx.Err() != nil {
		// A killed go command fails in ways that would hide the cause.
		return nil, ctx.Err()
	}
	return d, err
}

// drive finds the queue in a checked program, and builds its drivers.
func drive(ctx context.Context, prog *program, o Options, in Order) (*Driver, error) {
	q, err := newFinder(prog, o).find()
	if err != nil {
		return nil, err
	}
	prefix, err := addDrivers(prog, q)
	if err != nil {
		return nil, err
	}
	pkg, err := prog.build(ctx, in)
	if err != nil {
		return nil, err
	}
	d := &Driver{
		Prog:    pkg.Prog,
		Package: pkg,
		Sizes:   sizes,
		New:     pkg.Func(prefix + "New"),
		Enq:     pkg.Func(prefix + "Enq"),
		Deq:     pkg.Func(prefix + "Deq"),
		Element: q.ops.element,
		Choice:  q.choice(q.call(), prog.root.types),
		Generic: q.isGeneric(),

		WaitingDeq: pkg.Func(prefix + "WaitingDeq"),
		Exports:    q.exports(pkg),

		program: prog,
		queue:   q,

		Sites: prog.sites,
		Input: Input{prog.root.listed, prog.focus, o},
	}
	d.OtherOperations, d.OtherMethods = q.otherMethods(prog.root.types)
	d.Settings, d.OtherQueues = q.settings(), q.others
	d.Batches, d.Inverted = q.operationsThat((*operation).isBatch), q.operationsThat((*operation).failsWhenTrue)
	if c := q.new; c != nil {
		if d.Supplied, d.Guessed = c.supplied, c.guessed; c.withStorage != nil {
			d.WithStorage = &Alternative{pkg.Func(prefix + "WithStorage"), q.choice(c.withStorage, prog.root.types)}
		}
	}
	return d, nil
}

// Recover is to be deferred. It passes a panic to fail as an error. Source can be strange
// enough to upset the type checker or the lowering, and that must not end the process.
func Recover(fail func(error)) {
	if cause := recover(); cause != nil {
		fail(fmt.Errorf("internal error while loading: %v", cause))
	}
}
