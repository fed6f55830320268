package term

import (
	"strings"
	"testing"
)

func TestScriptPrintsInFullAndByName(t *testing.T) {
	s := NewScript()
	f := s.Terms
	y, x := f.Int("y"), f.Int("x")
	shared := f.Le(x, f.Add(y, f.Const(-1)))
	s.Comment("one\ntwo")
	s.SetLogic("ALL")
	s.DeclarePredicate("p", 2)
	s.Rule([]Term{s.Apply("p", y, x), shared}, s.Apply("p", x, x))
	s.Rule(nil, s.Apply("p", f.Const(0), f.Const(1)))
	s.Define("q", []Term{y, x}, []Term{shared}, f.Or(shared, f.Eq(x, y)))
	s.DeclareVariables(shared)
	s.Define("broken", nil, []Term{shared, s.Apply("q", x, y).Not()})
	s.AssertAny(s.Apply("broken"))
	want := `; one
; two
(set-logic ALL)
(declare-fun p (Int Int) Bool)
(assert (forall ((x Int) (y Int)) (=> (and (p y x) (<= x (+ y (- 1)))) (p x x))))
(assert (=> true (p 0 1)))
(define-fun q ((y Int) (x Int)) Bool (and true
  (<= x (+ y (- 1)))
  (or (<= x (+ y (- 1))) (= y x)) ; lemma
))
(declare-const x Int)
(declare-const y Int)
(define-fun broken () Bool (and (<= x (+ y (- 1))) (not (q x y))))
(assert broken)
(check-sat)
`
	if got := s.End(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestIllFormedScriptHasNoText(t *testing.T) {
	for name, misuse := range map[string]func(*Script){
		"Boolean argument": func(s *Script) { s.AssertAny(s.Apply("p", True)) },
		"integer premise":  func(s *Script) { s.Rule([]Term{s.Terms.Int("x")}, False) },
	} {
		t.Run(name, func(t *testing.T) {
			s := NewScript()
			misuse(s)
			defer func() {
				if recover() == nil {
					t.Error("End returned")
				}
			}()
			s.End()
		})
	}
}

func TestStreamSendsOnlyWhatTheSolverLacks(t *testing.T) {
	f := NewFormula(Boolean)
	a, b := f.Bool("a"), f.Bool("b")
	s, sent := NewStream(f), new(strings.Builder)
	expect := func(want string) {
		t.Helper()
		if err := s.Flush(); err != nil || strings.Join(strings.Fields(sent.String()), " ") != want {
			t.Errorf("sent %q, %v; want %q", sent, err, want)
		}
		sent.Reset()
	}
	s.Restart(sent)
	f.Assert(a)
	s.Push()
	f.Assert(b)
	s.Check(nil)
	expect("(declare-const t1 Bool) (assert t1) (push 1) (declare-const t2 Bool) (assert t2) (check-sat)")
	s.Pop()
	s.CheckUsing("smt", []Term{b.Not()})
	s.AskValues(s.Variables())
	expect("(pop 1) (push 1) (declare-const t2 Bool) (assert (not t2)) (check-sat-using smt) (get-value (t1 t2 ))")
	s.Check([]Term{b.Not()})
	expect("(pop 1) (declare-const t2 Bool) (check-sat-assuming ((not t2) ))")
	s.Restart(sent)
	s.Check(nil)
	expect("(declare-const t1 Bool) (assert t1) (check-sat)")
}
