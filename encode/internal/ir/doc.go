// Package ir defines the intermediate representation of a queue's Go source: a
// small register language in which each access to memory is one instruction.
// Package lower writes it, and package optimise shrinks it. The interpreter in
// package program gives it its meaning, and the prover executes it symbolically.
//
// # Cells and values
//
// A cell is the unit of memory. It holds one [Value]: a boolean, a number, a
// pointer, a slice header, a string, an interface, a func or a mutex. A struct or
// an array is flattened into the cells of its parts, and its [Type] says which part
// lies at which offset. An [Object] is the block of cells that one allocation or one
// global makes, and an [Address] is an object and an offset. The zero Value is the
// zero of every type.
//
// An object is private while only the operation that made it can reach it, and is
// shared from then on. That is decided as the code runs: the IR has the same Load
// and Store for both.
//
// # Functions and instructions
//
// A [Function] is an array of instructions and an array of registers. A register
// holds one Value, so a struct takes several. The form is not SSA: a register may
// be set many times, and a Move on an edge does the work of a phi.
//
// An [Instr] applies an [Op] to operands, which are registers or constants, and
// puts its results in registers. It touches at most one shared cell, so threads
// need to interleave only between instructions. There are no basic blocks: each
// instruction names its successors. Calls are inlined unless they are dynamic or
// recursive, so most operations are a single Function.
//
// Unsupported Go becomes a Refuse instruction. It is an error only if a run
// executes it.
//
// # Panics
//
// A panic ends the run, unless its instruction or one of the calls in progress is Guarded.
// The innermost of those then goes to its handler, which is ordinary code: it makes the
// deferred calls, and then returns if one has recovered, or ends in a Repanic. Nothing is
// Guarded where no recover could stop the panic.
//
// # An example
//
// This function retries until it has added one to the second field of a struct:
//
//	func next(c *counter) int32 {
//		for {
//			old := c.n.Load()
//			if c.n.CompareAndSwap(old, old+1) {
//				return old
//			}
//		}
//	}
//
// [Dump] prints its finished form as:
//
//	func next(c%0)
//	  0  Loop
//	  1  %1 = FieldOf c%0 +1
//	  2  old%2 = Load <Int32> %1 atomic
//	  3  %3 = FieldOf c%0 +1
//	  4  %4 = Add <int32> old%2, 1
//	  5  %5 = CompareAndSwap <Int32> %3, old%2, %4 atomic
//	  6  Branch %5 else 0
//	  7  Return old%2
//
// Here %2 is register 2, after its name in the source if it has one. <Int32> is the
// instruction's Type, and +1 its Offset. Control goes to the next line unless the
// instruction says "goto", or is a Branch on false.
//
// # Invariants
//
// A function goes through three stages, and [Check] tests what each one promises.
//
//   - [Lowered]. Each reachable instruction has the operands and results that its
//     Op calls for. No path uses a register before setting it, and from everywhere
//     some path leads to an end or to a Loop.
//   - [LaidOut]. All code is reachable, and is in the order that [Function] gives.
//     So the interpreter can tell a retry from progress by comparing indexes.
//   - [Finished]. No Nop is left, and Live and Saved are exact. A thread's state is
//     its live registers only: at instruction 0 above that is c, so a failed round
//     comes back to the very state that it left.
//
// # Programs and heaps
//
// A [Program] is one queue: its constructor, its enqueue and its dequeue, with the
// functions, types and globals that they use. A [Heap] is the memory that running
// the constructor leaves, which the interpreter hands to the prover. With a [Span],
// one Heap stands for a range of capacities.
//
// Start with function.go and op.go. A new Op needs a row in signature.go, from
// which both the printer and the checker work.
package ir
