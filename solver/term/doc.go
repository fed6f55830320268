// Package term is qproof's one language of terms, and the one place where terms are
// written and read as SMT-LIB 2.
//
// A [Term] is a Boolean or integer expression, held as a small number: the id of a node
// in its [Formula], and a bit for negation. Nodes are interned, so equal expressions are
// one Term, and are simplified as they are built. A Formula also lists assertions, each a
// disjunction of terms. A [Model] gives every term a value.
//
// There are three ways to print, which share one printer:
//
//   - [Formula.WriteScript] writes all the assertions as a file.
//   - A [Stream] sends a growing formula to a running solver, and reads its models and cores.
//   - A [Script] is laid out command by command, with predicates and quantifiers, for Horn
//     clauses and their certificates.
//
// Package solver offers Term, Formula, Logic and Model to users. Stream, Script and
// [LogicName] are for qproof's own use, and may change in any release.
//
// Start with term.go and formula.go; boolean.go, integer.go and assert.go have the
// operators. print.go writes a term, and declare.go the assertions, with the names they need.
package term
