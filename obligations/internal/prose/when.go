package prose

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// hasTimes reports whether the times say more than the order of events, which line numbers give.
func (a *Account) hasTimes() bool {
	return a.h.Clock.Unit > 0 || slices.ContainsFunc(a.h.Ops, func(op history.Op) bool { return op.Call > 16*int64(len(a.h.Ops)) })
}

// areTheOnlyCopies reports whether the values of ops were each acknowledged at most once. Otherwise
// nobody can say which copy was lost or duplicated, and so when.
func (a *Account) areTheOnlyCopies(ops []history.Index) bool {
	copies := make([]int32, a.h.Values.Len())
	for _, op := range a.h.Ops {
		if op.Kind == history.Enq && !op.Pending {
			copies[op.Value]++
		}
	}
	return !slices.ContainsFunc(ops, func(i history.Index) bool { return copies[a.h.Ops[i].Value] > 1 })
}

func (a *Account) whenEnqueued(enqueues []history.Index) string {
	if !a.areTheOnlyCopies(enqueues) {
		return ""
	}
	return a.when("enqueued", enqueues)
}

// when says when some operations returned, and near which notes.
func (a *Account) when(verb string, ops []history.Index) string {
	var times []int64
	for _, i := range ops {
		if !a.h.Ops[i].Pending {
			times = append(times, a.h.Ops[i].Return)
		}
	}
	slices.Sort(times)
	switch clock := a.h.Clock; {
	case len(times) == 0 || len(a.h.Notes) == 0 && !a.hasTimes():
		return ""
	case len(times) == 1:
		return " It was " + verb + a.at(times[0]) + "."
	case !a.hasTimes():
		return " They were " + verb + " " + a.nearNotes(times) + "."
	case len(a.h.Notes) == 0:
		return fmt.Sprintf(" They were %s from time %s to %s.", verb, clock.When(times[0]), clock.When(times[len(times)-1]))
	default:
		return fmt.Sprintf(" They were %s from time %s to %s, %s.", verb, clock.When(times[0]), clock.When(times[len(times)-1]), a.nearNotes(times))
	}
}

// nearNotes shares sorted times out among their nearest notes, and names the few that get most.
func (a *Account) nearNotes(times []int64) string {
	type group struct {
		note history.Note
		n    int
	}
	var groups []group
	notes := slices.SortedStableFunc(slices.Values(a.h.Notes), func(x, y history.Note) int { return cmp.Compare(x.Time, y.Time) })
	notes = slices.CompactFunc(notes, func(x, y history.Note) bool { return x.Time == y.Time })
	for _, t := range times {
		for len(notes) > 1 && notes[1].Time <= t {
			notes = notes[1:]
		}
		around := history.History{Clock: a.h.Clock, Notes: notes[:min(len(notes), 2)]}
		if note, _ := around.NearestNote(t); len(groups) == 0 || groups[len(groups)-1].note != note {
			groups = append(groups, group{note: note})
		}
		groups[len(groups)-1].n++
	}
	if len(groups) == 1 {
		return "nearest to " + a.note(groups[0].note)
	}
	const most = 3
	slices.SortStableFunc(groups, func(x, y group) int { return y.n - x.n })
	var texts []string
	for _, g := range groups[:min(len(groups), most)] {
		texts = append(texts, fmt.Sprintf("%d nearest to %s", g.n, a.note(g.note)))
	}
	if len(groups) > most {
		texts = append(texts, "the rest to "+Plural(len(groups)-most, "other note"))
	}
	return List(texts, "and")
}

func (a *Account) note(n history.Note) string {
	const most = 60
	text := []rune(n.Text)
	if len(text) > most {
		text = append(text[:most], '…')
	}
	place := ""
	if a.hasTimes() {
		place = " at " + a.h.Clock.When(n.Time)
	} else if n.Line > 0 {
		place = fmt.Sprint(" at line ", n.Line)
	}
	return "the note " + strconv.QuoteToGraphic(string(text)) + place
}

// at gives a time, and how it stands to the nearest note.
func (a *Account) at(t int64) (text string) {
	note, found := a.h.NearestNote(t)
	if a.hasTimes() {
		text = " at time " + a.h.Clock.When(t)
	}
	side, distance := " after ", ""
	if t < note.Time {
		side = " before "
	}
	if a.hasTimes() {
		distance = ", " + a.h.Clock.Between(min(t, note.Time), max(t, note.Time))
	}
	if found {
		text += distance + side + a.note(note)
	}
	return text
}

// Moment returns the time at which a violation shows. For a loss, it is when the value was accepted.
func Moment(h *history.History, v *witness.Violation) int64 {
	ops := h.ByReturn(slices.DeleteFunc(slices.Clone(v.Ops), func(i history.Index) bool { return h.Ops[i].Pending }))
	for _, i := range ops {
		op := h.Ops[i]
		if v.Kind == witness.Lost && op.Kind == history.Enq || v.Kind == witness.VWit && op.Empty() || (v.Kind == witness.VOrd || v.Kind == witness.VFresh) && op.Took() {
			return op.Return
		}
	}
	if len(ops) == 0 {
		return h.Ops[v.Ops[0]].Call
	}
	return h.Ops[ops[len(ops)-1]].Return
}

// dated says when a violation shows, unless the sentence on loss has.
func (a *Account) dated(v *witness.Violation) string {
	if at := a.at(Moment(a.h, v)); at != "" && v.Kind != witness.Lost {
		return " That was" + at + "."
	}
	return ""
}
