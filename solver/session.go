package solver

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/qproof/qproof/solver/term"
)

// A Session puts a series of queries about one growing formula to one solver
// process, which keeps what it has learnt. It is not safe for concurrent use.
//
// A session outlives its process: after a time-out or a failure, the next query
// starts another and sends it the formula afresh.
type Session struct {
	pool   *Pool
	stream *term.Stream
	closed bool

	proc    *process
	greeted bool // whether proc has the options and the logic
	busy    time.Duration
}

var errSessionClosed = errors.New("solver: the session is closed")

// Open returns a session on f, which the caller must close. The context
// governs only the start of the process.
func (p *Pool) Open(ctx context.Context, f *Formula) (*Session, error) {
	s := &Session{pool: p, stream: term.NewStream(f)}
	// A lack of memory is no error: the first query will answer Unknown.
	if err := s.attach(ctx); err != nil && !errors.Is(err, errOutOfMemory) {
		return nil, err
	}
	return s, nil
}

// Solve decides f in a session of its own. See [Session.Check].
func (p *Pool) Solve(ctx context.Context, f *Formula) (Answer, error) {
	s, err := p.Open(ctx, f)
	if err != nil {
		return Answer{}, err
	}
	defer s.Close()
	return s.Check(ctx)
}

// Decide runs a script that ends in its only (check-sat) and prints nothing else,
// as it would be run from a file. The answer has no Model, so a Sat is unchecked.
func (p *Pool) Decide(ctx context.Context, script string) (Status, error) {
	s, err := p.Open(ctx, NewFormula(Linear))
	if err != nil {
		return Unknown, err
	}
	defer s.Close()
	if err := s.attach(ctx); err != nil {
		return Unknown, cmp.Or(ctx.Err(), err)
	}
	text, err := s.exchange(ctx, statusLimit, func() { s.stream.Queue("(reset)\n(set-option :print-success false)\n" + script + "\n") })
	status := Unknown
	if err == nil {
		status, err = parseStatus(text)
	}
	if err == nil {
		return status, nil
	}
	err = s.proc.blame(err)
	s.detach()
	return Unknown, cmp.Or(ctx.Err(), err)
}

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
func (s *Session) Push() { s.stream.Push() }

// Pop drops, from both the formula and the solver, the assertions made since
// the matching Push. Terms built since then stay usable. Other sessions on the
// same formula fail from then on.
func (s *Session) Pop() {
	if !s.closed {
		s.stream.Pop()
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
	s.closed = true
	if s.proc != nil && s.stream.Written() <= maxReusedInput && s.busy <= maxReusedTime {
		s.pool.release(s.proc)
		s.proc = nil
	}
	s.detach()
}

func (s *Session) attach(ctx context.Context) (err error) {
	if s.proc != nil && s.proc.alive() {
		return nil
	}
	s.detach()
	if s.proc, err = s.pool.acquire(ctx); err != nil {
		return err
	}
	s.stream.Restart(s.proc.stdin)
	s.greeted, s.busy = false, 0
	return nil
}

func (s *Session) detach() {
	if s.proc != nil {
		s.pool.discard(s.proc)
		s.proc = nil
	}
}

func (s *Session) decide(ctx context.Context, assume []Term, wantCore bool) (Answer, error) {
	if s.closed {
		return Answer{}, errSessionClosed
	} else if err := s.stream.Err(assume...); err != nil {
		return Answer{}, err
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
