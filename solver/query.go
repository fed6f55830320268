package solver

import (
	"context"
	"errors"
	"slices"
	"time"
)

// denseCheck selects Z3's all-pairs solver for difference logic. The options
// are given to the tactic because global ones would survive a reset.
const denseCheck = "(check-sat-using (then simplify bit-blast" +
	" (using-params smt :auto_config false :arith.solver 3 :relevancy 0)))"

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

	if s.f.logic == DenseDifference && s.proc.program.z3 && !wantCore {
		if answer, err := s.queryDense(ctx, assume); err != nil || answer.Status != Unknown {
			return answer, err
		}
	}
	answer, err := s.verdict(ctx, assume, func() { s.printCheck(assume) })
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

// queryDense asserts the assumptions in a scope, since a tactic takes none.
func (s *Session) queryDense(ctx context.Context, assume []Term) (Answer, error) {
	declared := 0
	answer, err := s.verdict(ctx, assume, func() {
		if len(assume) > 0 {
			declared = len(s.printer.trail)
			s.printer.endLine("(push 1)")
		}
		for _, t := range assume {
			s.printer.assert(t)
		}
		s.printer.endLine(denseCheck)
	})
	if len(assume) > 0 {
		s.stale++
		s.printer.forget(declared)
	}
	return answer, err
}

// verdict brings the solver up to date, has it run the check that printCheck
// writes, and fetches the model or the reason for giving up.
func (s *Session) verdict(ctx context.Context, assume []Term, printCheck func()) (Answer, error) {
	text, err := s.exchange(ctx, statusLimit, func() {
		s.printChanges()
		printCheck()
	})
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

func (s *Session) printChanges() {
	p := &s.printer
	if !s.greeted {
		p.text(s.proc.program.preamble(s.f.logic))
		s.greeted = true
	}
	for ; s.stale > 0; s.stale-- {
		p.endLine("(pop 1)")
	}
	for ; s.pushed < len(s.scopes); s.pushed++ {
		scope := &s.scopes[s.pushed]
		p.assertUpTo(scope.mark.clauses)
		scope.declared = len(p.trail)
		p.endLine("(push 1)")
	}
	p.assertUpTo(len(s.f.clauses))
}

func (s *Session) printCheck(assume []Term) {
	p := &s.printer
	if len(assume) == 0 {
		p.endLine("(check-sat)")
		return
	}
	for _, t := range assume {
		p.nameLiteral(t)
	}
	s.printList("(check-sat-assuming (", assume)
}

func (s *Session) printList(opening string, terms []Term) {
	p := &s.printer
	p.text(opening)
	for _, t := range terms {
		if p.err != nil {
			return
		}
		p.term(t)
		p.endLine("")
	}
	p.endLine("))")
}

// model asks only for the variables. All else is evaluated here, so that the
// check rests on neither the solver nor the printer.
func (s *Session) model(ctx context.Context, assume []Term) (*Model, error) {
	var vars []Term
	for _, t := range s.printer.trail {
		if s.f.node(t).op == opVar {
			vars = append(vars, t)
		}
	}
	m := newModel(s.f)
	if len(vars) > 0 {
		limit := remarkLimit + limitPerEntry*len(vars)
		text, err := s.exchange(ctx, limit, func() { s.printList("(get-value (", vars) })
		if err != nil {
			return nil, err
		}
		if err := parseValues(text, vars, m); err != nil {
			return nil, err
		}
	}
	if !m.satisfies(assume) {
		return nil, errFalseModel
	}
	return m, nil
}

func (s *Session) core(ctx context.Context, assume []Term) ([]Term, error) {
	limit := remarkLimit + limitPerEntry*len(assume)
	text, err := s.exchange(ctx, limit, func() { s.printer.endLine("(get-unsat-assumptions)") })
	if err != nil {
		return nil, err
	}
	return parseCore(text, assume)
}

func (s *Session) reason(ctx context.Context) (string, error) {
	text, err := s.exchange(ctx, remarkLimit, func() { s.printer.endLine("(get-info :reason-unknown)") })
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
		return s.printer.flush()
	})
}
