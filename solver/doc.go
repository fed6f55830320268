// Package solver has Z3 or cvc5 decide formulas over Booleans and integers, in a child
// process. It knows nothing of queues.
//
// A [Formula] holds terms and assertions; package [term] defines and prints them. A [Pool]
// owns solver processes, and a [Session] ties one of them to a formula for incremental
// queries. An assumption is a Boolean term that holds for one query only, and a core is
// those assumptions that an unsat answer rests on.
//
// The solver is trusted as little as it can be: every model is evaluated against the
// assertions before it is returned, and a reply that is not exactly what was asked for
// is an error.
//
// Start with session.go, then query.go, which puts one query. Below them, exchange.go
// frames a request and its reply, and process.go owns the pipes. pool.go, probe.go and
// program.go find, test and reuse processes.
package solver
