// Package runtime models the primitives of Go, such as channels, maps and sync.Cond, in
// ordinary Go. qproof never calls this code. Package lower reads its [Source], and lowers
// it with the queue's wherever that uses a primitive. docs/go-runtime.md says what each
// model allows.
//
// A model allows all that the primitive's documentation allows. It is written with the
// few functions of primitive.go, which become instructions of the IR: a free choice, and
// sections, in which no other thread moves. It may also use any other primitive, as a
// queue would: a timer is a channel, and a context sets its deadline with time.Now.
//
// # Names
//
// Names tie a model to what it stands for:
//
//   - [Chan], [Select] and [Map] are the constructs of the language.
//   - [TimeAfter] is the function time.After. Package lower has the table of such prefixes.
//   - [SyncCond] is the type sync.Cond, and has its methods. It also gives that type its
//     layout, so it has the same exported fields, and no more of the others.
//   - [SyncRWMutexRLocker] is a method of a type that keeps its own layout.
//   - The method Call of [SyncOnceValue] is a generic function, since package lower can
//     instantiate only types.
//
// Arguments and results pass cell by cell, so a model's signature must have the layout of
// the real one. A file is left out if the queue's program lacks one of its imports.
//
// # States
//
// The search caches states, and finds a hang as a cycle of them. So a model clears what it
// frees, counts nothing that only grows, and shares no new object just to wait. It calls
// none of the queue's code inside a section.
//
// Start with primitive.go, and then cond.go.
package runtime
