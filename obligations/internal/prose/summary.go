package prose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// An Account tells a Result in words: first what became of the values, and then the violation.
type Account struct {
	h *history.History
	r obligations.Result
	obligations.Summary
	summarized bool // otherwise there is nothing to tell, and the Summary is empty
	most       int  // values that a sentence names
}

// AccountOf returns the Account of a Result that has Aspects. With all set, it names every value.
func AccountOf(h *history.History, r obligations.Result, all bool) *Account {
	a := &Account{h: h, r: r, most: mostValues}
	if all {
		a.most = len(h.Ops) + 1
	}
	// A linearizable history has nothing to tell, unless pending dequeues have taken values.
	if r.Verdict != obligations.Linearizable || slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Pending && op.Kind == history.Deq }) {
		a.Summary, a.summarized = r.Summary(h), true
	}
	return a
}

// FullSummary returns the Summary of the Result, even if there is nothing to tell of it.
func (a *Account) FullSummary() obligations.Summary {
	if a.summarized {
		return a.Summary
	}
	return a.r.Summary(a.h)
}

// Sentences returns what was lost, duplicated or late, and then what is wrong, and when.
func (a *Account) Sentences() []string {
	all := []string{a.lost(), a.unacked(), a.stranded(), a.duplicated(), a.unexpected(), a.late()}
	if v := Shown(a.r); v != nil && !a.r.Accepted && a.r.Verdict != obligations.Unknown {
		all = append(all, a.Explain(v)+a.dated(v))
	}
	if a.r.Guarantee == "" && (a.r.Accepted || a.r.Verdict == obligations.Unknown) && (len(a.Lost) > 0 || a.Excused > 0) {
		all = append(all, "To have a missing value count as a failure, use --guarantee at-least-once.")
	}
	if a.r.SolverOnly {
		all = append(all, "Only the solver has refuted this history. The trusted core has not confirmed it.")
	}
	return slices.DeleteFunc(all, func(s string) bool { return s == "" })
}

// SurelyLost returns how many values are lost. Linearizability lets each pending dequeue have taken one.
func (a *Account) SurelyLost() int {
	switch {
	case a.r.Guarantee == "":
		return max(len(a.Lost)-a.Pending, 0)
	case a.Ended:
		return len(a.Lost)
	}
	return 0
}

// Title names a violation, and calls it loss if it is.
func (a *Account) Title(v *witness.Violation) string {
	blamesLoss := v.Kind == witness.Lost
	if a.r.Guarantee == "" && a.SurelyLost() > 0 && (v.Kind == witness.VOrd || v.Kind == witness.VWit) {
		blamesLoss = !a.h.Distinct() || slices.ContainsFunc(v.Ops, func(i history.Index) bool { return slices.Contains(a.Lost, i) })
	}
	loss := "values were lost"
	if len(a.Lost) == 1 {
		loss = "a value was lost"
	}
	switch {
	case !blamesLoss:
		return a.Aspect(v.Kind) + a.losses()
	case v.Kind == witness.VWit && !a.h.Ops[a.End].Drain: // one empty result is all the evidence
		return "reported empty when it was not, or " + loss + " (VWit)"
	}
	return fmt.Sprintf("%s (%s)", loss, v.Kind)
}

// Aspect names a kind of violation in the sense that it has in the Result.
func (a *Account) Aspect(kind witness.Kind) string {
	if a.r.Guarantee == "" {
		return Title(kind)
	}
	return fmt.Sprintf("%s (%s)", map[witness.Kind]string{
		witness.VFresh: "delivered but not enqueued", witness.Lost: "accepted but lost",
		witness.VRepet: "delivered after its ack", witness.VOrd: "first delivered out of order",
	}[kind], kind)
}

// Finding says how much was found of one aspect. For order it counts the values that were overtaken,
// and not the dequeues that passed them.
func (a *Account) Finding(aspect obligations.Aspect) string {
	overtaken := len(a.Late) + a.Overtaken
	switch {
	case aspect.Count == 0:
		return Finding(aspect)
	case aspect.Kind == witness.Lost, aspect.Kind == witness.VOrd && a.r.Guarantee != "":
		return finding(aspect, Plural(aspect.Count, "value"))
	case aspect.Kind == witness.VOrd && a.Overtaken > 0:
		return finding(aspect, fmt.Sprintf("%s overtaken, of which %d never came out", Plural(overtaken, "value"), a.Overtaken))
	case aspect.Kind == witness.VOrd && overtaken > 0:
		return finding(aspect, Plural(overtaken, "value")+" overtaken")
	}
	return Finding(aspect)
}

// Caveats returns what the verdict line must add to a pass, each clause after a semicolon.
func (a *Account) Caveats() (text string) {
	if a.Excused > 0 {
		text += "; it needs " + a.takers() + " to have taken " + Plural(a.Excused, "missing value")
	}
	text += a.losses()
	switch open := len(a.Missing) + len(a.Unacked) - len(a.Lost); {
	case a.r.Guarantee == "":
		return text
	case !a.Ended:
		text += "; loss is not judged, as the history does not end with the queue seen empty"
	case open > 0:
		text += "; loss is not judged for " + Plural(open, "value") + " still outstanding, which overlapped the last empty result"
	}
	if order := a.r.Aspects[len(a.r.Aspects)-1]; len(a.Late) > 0 && order.Count == 0 {
		text += "; it needs pending dequeues to have first delivered " + Plural(len(a.Late), "late value")
	}
	return text
}

func (a *Account) losses() string {
	switch lost := a.SurelyLost(); {
	case lost == 0:
		return ""
	case lost < len(a.Lost):
		return "; at least " + valuesWere(lost) + " lost"
	default:
		return "; " + valuesWere(lost) + " lost"
	}
}

func (a *Account) takers() string {
	if slices.ContainsFunc(a.h.Ops, func(op history.Op) bool { return op.Pending && op.Drain }) {
		return "a crashed drain or pending dequeues"
	}
	return "pending dequeues"
}

func valuesWere(n int) string {
	if n == 1 {
		return "1 value was"
	}
	return Plural(n, "value") + " were"
}

// which lists the values of some operations, with the number of copies where that is not 1.
func (a *Account) which(ops []history.Index) string {
	var order []history.Value
	copies := map[history.Value]int{}
	for _, i := range ops {
		v := a.h.Ops[i].Value
		if copies[v]++; copies[v] == 1 {
			order = append(order, v)
		}
	}
	var texts []string
	for n, v := range order {
		if n == a.most-1 && len(order) > a.most {
			return fmt.Sprintf("%s and %d others", strings.Join(texts, ", "), len(order)-n)
		}
		if texts = append(texts, a.h.Values.Brief(v)); copies[v] > 1 {
			texts[n] += " (" + times(copies[v]) + ")"
		}
	}
	return strings.Join(texts, ", ")
}

// split returns those of Lost that were never delivered, and the rest.
func (a *Account) split() (missing, unacked []history.Index) {
	isUnacked := map[history.Index]bool{}
	for _, e := range a.Unacked {
		isUnacked[e] = true
	}
	for _, e := range a.Lost {
		if isUnacked[e] {
			unacked = append(unacked, e)
		} else {
			missing = append(missing, e)
		}
	}
	return missing, unacked
}

func (a *Account) lost() string {
	missing, _ := a.split()
	if len(missing) == 0 || a.r.Guarantee != "" && !a.Ended {
		return ""
	}
	end := "the queue was then found empty"
	if a.h.Ops[a.End].Drain {
		end = "missing from the drain"
	}
	text := fmt.Sprintf("%s lost: %s. Each was acknowledged, never delivered, and %s.", valuesWere(len(missing)), a.which(missing), end)
	if a.r.Guarantee == "" && a.SurelyLost() == 0 {
		text = fmt.Sprintf("%s acknowledged and never delivered: %s. Unless taken by %s, that is loss.", valuesWere(len(missing)), a.which(missing), a.takers())
	} else if a.r.Guarantee == "" && a.Pending > 0 {
		text += fmt.Sprintf(" Pending dequeues can have taken at most %d.", a.Pending)
	}
	return text + a.whenEnqueued(missing)
}

func (a *Account) unacked() string {
	_, unacked := a.split()
	if len(unacked) == 0 {
		return ""
	}
	return fmt.Sprintf("%s lost after delivery: %s. Each was neither acked nor drained, and the queue was then found empty.",
		valuesWere(len(unacked)), a.which(unacked)) + a.whenEnqueued(unacked)
}

// stranded is for missing values that the history does not show to be lost.
func (a *Account) stranded() string {
	left := slices.Concat(a.Missing, a.Unacked)
	switch {
	case a.r.Guarantee != "" && !a.Ended && len(left) > 0:
		advice := "End the run with a drain to tell whether they are lost."
		if a.Spoiler >= 0 {
			advice = fmt.Sprintf("The queue was last found empty at %s, but the %s at %s may have come later. Stop the clients, and then drain the queue.",
				a.h.Where(a.End), a.h.Ops[a.Spoiler].Kind, a.h.Where(a.Spoiler))
		}
		return fmt.Sprintf("%s not delivered, or not acked, by the end: %s. %s", valuesWere(len(left)), a.which(left), advice)
	case a.r.Guarantee == "" && len(a.Lost) == 0 && (a.Excused > 0 || a.Overtaken > 0):
		return fmt.Sprintf("%s acknowledged and never delivered, and may be lost or still in the queue: %s.", valuesWere(len(left)), a.which(left))
	}
	return ""
}

func (a *Account) duplicated() string {
	if len(a.Duplicated) == 0 {
		return ""
	}
	noun := "deliveries were duplicates"
	if len(a.Duplicated) == 1 {
		noun = "delivery was a duplicate"
	}
	text := fmt.Sprintf("%d %s: %s.", len(a.Duplicated), noun, a.which(a.Duplicated))
	if a.areTheOnlyCopies(a.Duplicated) {
		text += a.when("delivered again", a.Duplicated)
	}
	return text
}

func (a *Account) unexpected() string {
	if len(a.Unexpected) == 0 || len(a.Unexpected) == 1 && !a.r.Accepted { // that one is the violation, which is explained
		return ""
	}
	return fmt.Sprintf("%s took what was never enqueued: %s. Did the queue start empty?", Plural(len(a.Unexpected), "dequeue"), a.which(a.Unexpected))
}

func (a *Account) late() string {
	if len(a.Late) == 0 {
		return ""
	}
	var deliveries []history.Index
	for _, l := range a.Late {
		deliveries = append(deliveries, l.Delivery)
	}
	worst := slices.MaxFunc(a.Late, func(x, y obligations.Late) int { return cmp.Compare(x.By, y.By) })
	text := fmt.Sprintf("%s late: %s. ", valuesWere(len(a.Late)), a.which(deliveries))
	if len(a.Late) == 1 {
		text += "It"
	} else {
		text += "The worst, " + a.h.Values.Brief(a.h.Ops[worst.Enqueue].Value) + ","
	}
	text += " was overtaken by " + Plural(worst.By, "newer value")
	if a.hasTimes() {
		text += ", the first of them " + a.h.Clock.Between(a.h.Ops[worst.Overtaker].Return, a.h.Ops[worst.Delivery].Call) + " sooner"
	}
	return text + "."
}
