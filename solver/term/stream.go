package term

import (
	"errors"
	"io"
	"slices"
)

// A Stream keeps one solver in step with a growing formula: each check first sends what
// the solver lacks. It is not safe for concurrent use.
type Stream struct {
	f      *Formula
	pops   int // f.pops as this stream left it
	err    error
	scopes []scope

	// The rest describes what the solver has been told.
	printer printer
	pushed  int    // it has this many of scopes,
	stale   int    // and above them this many that it has yet to pop
	checked []Term // the terms that were declared at the last check
}

type scope struct {
	clauses, comments int // the lengths of these in the formula at the Push
	declared          int // the length of the printer's trail when the solver got the push
}

var (
	errUnmatchedPop = errors.New("solver: Pop without Push")
	errSharedPop    = errors.New("solver: another session dropped assertions from the formula")
)

// NewStream returns a stream for f, which needs a Restart before it can send anything.
func NewStream(f *Formula) *Stream { return &Stream{f: f.built(), pops: f.built().pops} }

// Restart turns to a solver that reads from w and has been told nothing.
func (s *Stream) Restart(w io.Writer) { s.printer, s.pushed, s.stale = printer{f: s.f, w: w}, 0, 0 }

// Logic returns that of the formula.
func (s *Stream) Logic() Logic { return s.f.logic }

// Written returns how many bytes have been sent since the Restart.
func (s *Stream) Written() int { return s.printer.written }

// Err says why the formula cannot be checked under the assumptions, if it cannot.
func (s *Stream) Err(assume ...Term) error {
	switch {
	case s.err != nil:
		return s.err
	case s.pops != s.f.pops:
		return errSharedPop
	case s.f.err == nil && slices.ContainsFunc(assume, func(t Term) bool { return !s.f.isBool(t) }):
		return errNotBool
	}
	return s.f.err
}

// Push opens a scope for Pop to close.
func (s *Stream) Push() {
	s.scopes = append(s.scopes, scope{clauses: len(s.f.clauses), comments: len(s.f.comments)})
}

// Pop drops the assertions made since the matching Push, from the formula at once and
// from the solver at the next check.
func (s *Stream) Pop() {
	last := len(s.scopes) - 1
	if s.Err() != nil {
		return
	} else if last < 0 {
		s.err = errUnmatchedPop
		return
	}
	top := s.scopes[last]
	s.scopes, s.f.clauses, s.f.comments = s.scopes[:last], s.f.clauses[:top.clauses], s.f.comments[:top.comments]
	s.pops++
	s.f.pops++
	if s.pushed > last {
		s.pushed--
		s.stale++
		s.printer.printed = top.clauses
		s.printer.forget(top.declared)
	}
}

// Queue has commands that mention no term sent with the next Flush.
func (s *Stream) Queue(commands string) { s.printer.text(commands) }

// Flush sends what is left, and returns the first error of any write.
func (s *Stream) Flush() error { return s.printer.flush() }

// Check asks whether the assertions and the assumptions can all hold.
func (s *Stream) Check(assume []Term) {
	s.catchUp()
	for _, t := range assume {
		s.printer.nameLiteral(t)
	}
	if s.checked = s.printer.trail; len(assume) == 0 {
		s.printer.endLine("(check-sat)")
	} else {
		s.list("(check-sat-assuming (", assume)
	}
}

// CheckUsing is like Check, with a tactic of Z3. That takes no assumptions, so they are
// asserted in a scope of their own.
func (s *Stream) CheckUsing(tactic string, assume []Term) {
	s.catchUp()
	p := &s.printer
	declared := len(p.trail)
	if len(assume) > 0 {
		p.endLine("(push 1)")
		s.stale++
	}
	for _, t := range assume {
		p.assert(t)
	}
	p.endLine("(check-sat-using " + tactic + ")")
	s.checked = p.trail
	p.forget(declared)
}

func (s *Stream) catchUp() {
	p := &s.printer
	for ; s.stale > 0; s.stale-- {
		p.endLine("(pop 1)")
	}
	for ; s.pushed < len(s.scopes); s.pushed++ {
		scope := &s.scopes[s.pushed]
		p.assertUpTo(scope.clauses)
		scope.declared = len(p.trail)
		p.endLine("(push 1)")
	}
	p.assertUpTo(len(s.f.clauses))
}

// Variables returns those that the solver knew at the last check.
func (s *Stream) Variables() []Term {
	return slices.DeleteFunc(slices.Clone(s.checked), func(t Term) bool { return s.f.node(t).op != opVar })
}

// AskValues asks for the values of some Variables, for ReadModel to read.
func (s *Stream) AskValues(vars []Term) { s.list("(get-value (", vars) }

// list prints terms that have names, and closes the command.
func (s *Stream) list(opening string, terms []Term) {
	p := &s.printer
	p.text(opening)
	for _, t := range terms {
		if p.err != nil {
			return
		}
		if t.negated() {
			p.term(t)
		} else {
			p.name(t) // CheckUsing may have forgotten it already
		}
		p.endLine("")
	}
	p.endLine("))")
}
