package solver

import (
	"context"
	"errors"
	"slices"
	"time"
)

// denseTactic selects Z3's all-pairs solver for difference logic. The options
// are given to the tactic because global ones would survive a reset.
const denseTactic = "(then simplify bit-blast" +
	" (using-params smt :auto_config false :arith.solver 3 :relevancy 0))"

// Bounds, in bytes, on what a solver may say in reply.
const (
	statusLimit   = len("unknown\r\n")
	remarkLimit   = 4 << 10
	limitPerEntry = 128
)

var errFalseModel = errors.New("its model does not satisfy the formula")

// query decides the formula under assumptions on the attached process.
func (s *Session) query(ctx context.Context, assume []Term, wantCore bool) (Answer, error) {
	if err := ctx.Err(); err != nil {
		return Answer{}, err
	}
	if core := contradiction(assume); core != nil {
		if !wantCore {
			core = nil
		}
		return Answer{Status: Unsat, Core: core}, nil
	}
	assume = slices.DeleteFunc(slices.Clone(assume), func(t Term) bool { return t == True })
	wantCore = wantCore && len(assume) > 0

	if s.stream.Logic() == DenseDifference && s.proc.program.z3 && !wantCore {
		answer, err := s.verdict(ctx, assume, func() { s.stream.CheckUsing(denseTactic, assume) })
		if err != nil || answer.Status != Unknown {
			return answer, err
		}
	}
	answer, err := s.verdict(ctx, assume, func() { s.stream.Check(assume) })
	if err == nil && answer.Status == Unsat && wantCore {
		answer.Core, err = s.core(ctx, assume)
	}
	return answer, err
}

// contradiction finds False, or a term and its negation, among assumptions.
// Neither may reach the solver: False has no name, and for such a pair the SAT
// solver of Z3 4.8.12 can report an empty core.
func contradiction(assume []Term) []Term {
	sorted := slices.Sorted(slices.Values(assume))
	for i, t := range sorted {
		switch {
		case t == False:
			return []Term{False}
		case i > 0 && sorted[i-1] == t.Not():
			return []Term{t.Not(), t}
		}
	}
	return nil
}

// verdict sends a check, and fetches the model or the reason for giving up.
func (s *Session) verdict(ctx context.Context, assume []Term, check func()) (Answer, error) {
	if !s.greeted {
		s.stream.Queue(s.proc.program.preamble(s.stream.Logic()))
		s.greeted = true
	}
	text, err := s.exchange(ctx, statusLimit, check)
	if err != nil {
		return Answer{}, err
	}
	var answer Answer
	switch answer.Status, err = parseStatus(text); {
	case err != nil:
	case answer.Status == Sat:
		answer.Model, err = s.model(ctx, assume)
	case answer.Status == Unknown:
		answer.Reason, err = s.reason(ctx)
	}
	return answer, err
}

// model asks only for the variables. All else is evaluated here, so that the
// check rests on neither the solver nor the printer.
func (s *Session) model(ctx context.Context, assume []Term) (_ *Model, err error) {
	var text []byte
	vars := s.stream.Variables()
	if len(vars) > 0 {
		if text, err = s.exchange(ctx, remarkLimit+limitPerEntry*len(vars), func() { s.stream.AskValues(vars) }); err != nil {
			return nil, err
		}
	}
	m, ok := s.stream.ReadModel(text, vars)
	if !ok {
		return nil, unexpected(text)
	} else if !s.stream.Satisfies(m, assume) {
		return nil, errFalseModel
	}
	return m, nil
}

func (s *Session) core(ctx context.Context, assume []Term) ([]Term, error) {
	text, err := s.exchange(ctx, remarkLimit+limitPerEntry*len(assume), func() { s.stream.Queue("(get-unsat-assumptions)\n") })
	core, ok := s.stream.ReadCore(text, assume)
	if err == nil && !ok {
		err = unexpected(text)
	}
	return core, err
}

func (s *Session) reason(ctx context.Context) (string, error) {
	text, err := s.exchange(ctx, remarkLimit, func() { s.stream.Queue("(get-info :reason-unknown)\n") })
	if err != nil {
		return "", err
	}
	return parseReason(text)
}

// exchange sends what write prints, and returns the solver's reply.
func (s *Session) exchange(ctx context.Context, limit int, write func()) ([]byte, error) {
	start := time.Now()
	defer func() { s.busy += time.Since(start) }()
	return s.proc.exchange(ctx, limit, func() error {
		write()
		return s.stream.Flush()
	})
}
