package explore

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations"
)

// An outcome is an operation that has been called, as far as it has come.
type outcome struct {
	began, ended uint8 // as in call
	enqueue      bool
	ok           bool   // it has returned, and was neither refused nor empty
	value        string // its argument, or its result if ok
}

func (o outcome) pending() bool { return o.ended == 0 }
func (o outcome) refused() bool { return o.enqueue && !o.pending() && !o.ok }

func (s *Search) outcomes(at *state) []outcome {
	all := make([]outcome, 0, len(at.calls))
	for thread, c := range at.calls {
		if c.began == 0 {
			continue
		}
		o, end := outcome{began: c.began, ended: c.ended, enqueue: thread < s.Mix.Enqueues}, at.world.Thread(thread).Access()
		if o.ok = c.ended > 0 && end.OK; o.enqueue {
			o.value = s.text(s.argument(thread, c.arg))
		} else if o.ok {
			o.value = s.text(end.Result)
		}
		all = append(all, o)
	}
	return all
}

// text is how a history spells a value. That of a client's own never changes.
func (s *Search) text(v program.Value) string {
	text, known := s.judge.texts[v]
	if !known {
		if text = s.Text(v); v.Data {
			s.judge.texts[v] = text
		}
	}
	return text
}

// A judge finds the faults of histories, and remembers them.
type judge struct {
	Options
	texts   map[program.Value]string
	rulings map[string]ruling
	key     []byte
}

type ruling struct {
	faults   []Kind // allowed or not
	unjudged Kind   // one that is not allowed, and that an allowed one hides
	why      string
}

func newJudge(o Options) judge {
	return judge{Options: o, texts: map[program.Value]string{}, rulings: map[string]ruling{}}
}

func (j *judge) rule(ctx context.Context, ops []outcome) (r ruling, err error) {
	j.key = j.key[:0]
	for _, o := range ops {
		j.key = append(append(append(j.key, o.began, o.ended, bit(o.enqueue), bit(o.ok)), o.value...), '\n')
	}
	r, known := j.rulings[string(j.key)]
	if known {
		return r, nil
	}
	if !linearizes(ops, rules{order: true, empties: true, room: j.Room}) {
		if r, err = j.name(ctx, ops); err != nil {
			return r, err
		}
	}
	j.rulings[string(j.key)] = r
	return r, nil
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// name finds the faults of a history that has some.
func (j *judge) name(ctx context.Context, ops []outcome) (r ruling, err error) {
	var calls []bounded.Call
	for _, o := range ops {
		calls = append(calls, bounded.Call{
			Enqueue: o.enqueue, Value: o.value, Call: 2 * int(o.began), Return: 2*int(o.ended) + 1, Pending: o.pending(), Refused: o.refused(),
		})
	}
	h, err := bounded.HistoryOf(calls)
	if err != nil {
		return r, err
	}
	checked, err := obligations.Check(ctx, h, obligations.Options{Allow: j.Allow, Solver: j.Solver})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return r, err
	}
	for _, a := range checked.Aspects {
		if a.Status == obligations.Violated {
			r.faults = append(r.faults, Kind(a.Kind))
		} else if a.Status == obligations.Unjudged && !a.Allowed && checked.Verdict == obligations.Unknown {
			r.unjudged, r.why = cmp.Or(r.unjudged, Kind(a.Kind)), checked.Reason
		}
	}
	if slices.ContainsFunc(ops, outcome.refused) && refusesFalsely(ops, j.Room) {
		r.faults = append(r.faults, VFull)
	}
	if len(r.faults) == 0 || checked.Verdict == obligations.Unknown && r.unjudged == "" {
		return r, errors.New("a history has no linearization, and yet no violation can be named; there is no verdict: " + checked.Reason)
	}
	return r, nil
}

// refusesFalsely reports whether the refusals are what keeps ops from being linearized, under
// the strictest rules that the other operations meet.
func refusesFalsely(ops []outcome, room int) bool {
	for _, r := range []rules{{order: true, empties: true}, {order: true}, {empties: true}, {}} {
		if linearizes(ops, r) {
			r.room = room
			return !linearizes(ops, r)
		}
	}
	return false
}
