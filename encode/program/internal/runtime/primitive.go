package runtime

// Package lower replaces each call of a function in this file, and ignores its body.
const lowered = "only the interpreter can run a model"

// choose returns a number below n. The search tries every one, and 0 should be the likeliest.
func choose(n int) int { panic(lowered) }

// unknown returns a number of which nothing is known, so that each comparison with it is a
// free choice.
func unknown() int64 { panic(lowered) }

// anyCount returns an unknown number that is at least 1.
func anyCount() int { panic(lowered) }

// enter begins a section: no other thread moves until the matching leave. Sections may nest.
func enter() { panic(lowered) }

// leave ends a section. A schedule shows what it did, unless that is empty, with the name
// of the subject in place of %s.
func leave[T any](did string, subject *T) { panic(lowered) }

// wait undoes the outermost section, which will run again once memory has changed. It does
// not return. If the thread is stuck for good, the report says why, as for leave.
func wait[T any](why string, subject *T) { panic(lowered) }

// fail raises a run-time error, which recover can stop. The message must be a constant.
func fail(message string) { panic(lowered) }

// fatal ends the program. The message must be a constant.
func fatal(message string) { panic(lowered) }

// refuse says that the model does not cover a run. The construct must be a constant.
func refuse(construct string) { panic(lowered) }

// modelOf returns the model behind a channel.
func modelOf[T any](c <-chan T) *Chan { panic(lowered) }

// oldTimers reports whether the queue's module asks for a Go before 1.23, whose timers may
// deliver a tick after Stop.
func oldTimers() bool { panic(lowered) }

// guess is the outcome of a test of an unknown number, and false in a run that takes the likeliest.
// Unlike the outcomes of choose, one of them may never come about.
func guess() bool { return unknown() < 0 }

// likely is a free choice that is true in a run that takes the likeliest.
func likely() bool { return choose(2) == 0 }
