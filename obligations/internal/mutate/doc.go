// Package mutate makes small mechanical changes to Go source, for tests that need many
// queues, some correct and some not, that nobody wrote on purpose.
//
// An operator is one kind of change, such as dropping a statement. A mutant is the source
// with one operator applied at one place, if that still compiles. Start with [All]; the
// table of operators is in operators.go.
package mutate
