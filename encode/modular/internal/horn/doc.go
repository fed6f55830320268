// Package horn states the paper's programs over a queue's step graphs as Horn clauses, and
// writes them and their proofs. It uses the terms of package symbolic.
//
// # Programs
//
// By data independence it is enough to follow one or two values, v1 and v2. In a [System], any
// number of dequeues, and of enqueues of other values, run beside the tracked enqueues, enq(v1)
// and perhaps enq(v2). The program counter and locals of a tracked enqueue are shared variables,
// so every invariant can speak of them. A transition is a step as one such thread takes it.
// [Runs] selects the program:
//
//   - By default enq(v1) is called once, and the ghost variable taken, which is only in the
//     proof, is set when a dequeue takes v1. Taking v1 while taken is set is VRepet, and taking
//     it before enq(v1) is called is VFresh.
//   - If Ordered, enq(v2) is called after enq(v1) has returned, and no dequeue takes v1. Taking
//     v2 is then VOrd, as in enq(v1); enq(v2); deq() = v2.
//
// A dequeue may report empty if at some moment during it no value is alive: enqueued by an
// operation that has returned, and not yet taken. It is enough to show that of v1, provided that
// the choice of the moment does not depend on which value v1 is. By default the moment is the
// dequeue's last step. With a Moment it is the last visit to that point, where the dequeue notes
// in a ghost local whether v1 is alive.
//
// # Clauses
//
// A [Predicate] is an unknown invariant. The shared one, I, is over the shared variables s, one
// arbitrary index k, and the element there. Each point p adds one, P, that also has the locals l
// of one arbitrary thread at p. A transition from p to q, with the guard g, gives these:
//
//	I(s) and P(s,l) and g             =>  Q(s',l')   the thread goes on
//	I(s) and P(s,l) and g             =>  I(s')      it keeps the shared invariant
//	I(s) and P(s,l) and R(s,m) and g  =>  R(s',m)    and that of any other thread, at any point r
//	I(s) and P(s,l) and g             =>  false      instead, if it is a fault
//
// With arrays each comes in cases: k is one of the indices that the step visits, or none of them.
// A [Proof] gives each predicate a meaning under which the clauses hold.
//
// Start with system.go, then predicate.go and clause.go. script.go writes for solvers and
// describe.go for people. A [Simulator] runs the transitions at random, to show which states an
// invariant must allow.
package horn
