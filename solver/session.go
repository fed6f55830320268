package solver

import (
	"context"
	"errors"
	"slices"
	"time"
)

// A Session puts a series of queries about one growing formula to one solver
// process, which keeps what it has learnt. It is not safe for concurrent use.
//
// A session outlives its process: after a time-out or a failure, the next query
// starts another and sends it the formula afresh.
type Session struct {
	pool *Pool
	f    *Formula
	err  error // set once no further query can be answered
	pops int   // f.pops as this session left it

	scopes []scope

	// The rest describes what proc has been told.
	proc    *process
	printer printer
	greeted bool // it has the options and the logic
	pushed  int  // it has this many of scopes,
	stale   int  // and above them this many that it has yet to pop
	busy    time.Duration
}

type scope struct {
	mark     mark
	declared int // length of the printer's trail when the solver got the push
}

var (
	errSessionClosed = errors.New("solver: the session is closed")
	errUnmatchedPop  = errors.New("solver: Pop without Push")
	errSharedPop     = errors.New("solver: another session dropped assertions from the formula")
)

// Check decides whether the assertions and the assumptions, which may be any
// Boolean terms, can all hold. It first sends what the formula has gained.
//
// If ctx ends, the solver is killed and Check returns ctx.Err(). A solver that
// gives up or runs out of memory yields Unknown and no error. One that dies,
// replies out of turn or offers a false model yields an error.
func (s *Session) Check(ctx context.Context, assume ...Term) (Answer, error) {
	return s.decide(ctx, assume, false)
}

// Core is like Check, and on Unsat also fills in [Answer.Core].
func (s *Session) Core(ctx context.Context, assume ...Term) (Answer, error) {
	return s.decide(ctx, assume, true)
}

// Push opens a scope for Pop to close.
func (s *Session) Push() { s.scopes = append(s.scopes, scope{mark: s.f.mark()}) }

// Pop drops, from both the formula and the solver, the assertions made since
// the matching Push. Terms built since then stay usable. Other sessions on the
// same formula fail from then on.
func (s *Session) Pop() {
	if s.usable() != nil {
		return
	}
	last := len(s.scopes) - 1
	if last < 0 {
		s.err = errUnmatchedPop
		return
	}
	top := s.scopes[last]
	s.scopes = s.scopes[:last]
	s.f.dropAfter(top.mark)
	s.pops = s.f.pops
	if s.pushed > last {
		s.pushed--
		s.stale++
		s.printer.printed = top.mark.clauses
		s.printer.forget(top.declared)
	}
}

// A process that has done more than this is not reused: it would sit on its
// memory, and take longer to reset than another takes to start.
const (
	maxReusedInput = 1 << 20
	maxReusedTime  = time.Second
)

// Close gives the process back to the pool. It may be called more than once.
func (s *Session) Close() {
	s.err = errSessionClosed
	if s.proc != nil && s.printer.written <= maxReusedInput && s.busy <= maxReusedTime {
		s.pool.release(s.proc)
		s.proc = nil
	}
	s.detach()
}

func (s *Session) usable() error {
	switch {
	case s.err != nil:
		return s.err
	case s.pops != s.f.pops:
		return errSharedPop
	}
	return s.f.err
}

func (s *Session) attach(ctx context.Context) (err error) {
	if s.proc != nil && s.proc.alive() {
		return nil
	}
	s.detach()
	if s.proc, err = s.pool.acquire(ctx); err != nil {
		return err
	}
	s.printer = printer{f: s.f, w: s.proc.stdin}
	s.greeted, s.pushed, s.stale, s.busy = false, 0, 0, 0
	return nil
}

func (s *Session) detach() {
	if s.proc != nil {
		s.pool.discard(s.proc)
		s.proc = nil
	}
}

func (s *Session) decide(ctx context.Context, assume []Term, wantCore bool) (Answer, error) {
	if err := s.usable(); err != nil {
		return Answer{}, err
	}
	if slices.ContainsFunc(assume, func(t Term) bool { return !s.f.isBool(t) }) {
		return Answer{}, errNotBool
	}
	err := s.attach(ctx)
	if err == nil {
		var answer Answer
		if answer, err = s.query(ctx, assume, wantCore); err == nil {
			return answer, nil
		}
		err = s.proc.blame(err)
		s.detach()
	}
	switch {
	case ctx.Err() != nil:
		return Answer{}, ctx.Err()
	case errors.Is(err, errOutOfMemory):
		return Answer{Reason: s.pool.memoryReason()}, nil
	}
	return Answer{}, err
}
