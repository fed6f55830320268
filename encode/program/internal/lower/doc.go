// Package lower translates a queue from go/ssa to the IR of package ir.
//
// It starts from the three drivers that package source generates, and inlines every
// call whose callee it knows. Only a recursive or dynamic call stays a call, and its
// targets become functions of their own. A struct or an array is spread over one
// operand for each cell. Package optimise then finishes each function.
//
// Three types do the work, and each embeds the one before. A lowerer holds the
// program's types, strings and globals. A builder emits one ir.Function. A body is one
// inlined copy of a Go function within it.
//
// An intrinsic is a library function, such as sync.Mutex.Lock, whose code is written
// here and not read from its source. To support another, add a row to the table in
// intrinsic.go. Go's builtins have their table in builtin.go.
//
// Channels, maps and larger library functions have models in package runtime, which are
// lowered like the queue's own code. model.go loads and finds them, runtime.go turns the
// language's constructs into calls of them, and print.go drops printing and logging.
// formatter.go finds the prints that would call a method which matters, with typeflow.go.
//
// Unsupported code becomes a Refuse instruction, which matters only to a run that
// executes it. reach.go lists them all, for the error that such a run gives. In code
// that can only end in a panic, such as the argument of panic(fmt.Sprintf(...)), the
// instruction is that Panic instead.
//
// recover.go has the code that runs in a panic, which only a program that calls recover gets.
//
// Start with lower.go and body.go. The files in testdata show what each construct
// becomes, and what is refused.
package lower
