package prose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// Title names a kind of violation in plain words, and then as the paper does.
func Title(kind witness.Kind) string {
	words := map[witness.Kind]string{
		witness.VFresh: "dequeued but not enqueued",
		witness.VRepet: "dequeued more than once",
		witness.VOrd:   "dequeued out of order",
		witness.VWit:   "reported empty when it was not",
	}
	return fmt.Sprintf("%s (%s)", words[kind], kind)
}

// A cast is the operations of a violation, by kind and in order of return.
type cast struct {
	*Account
	enqueues, dequeues []history.Index
	returned           map[history.Value]bool // by one of the dequeues
}

// Explain says in a sentence or two what is wrong, for a violation that a Result has.
func Explain(h *history.History, r obligations.Result, v *witness.Violation) string {
	return AccountOf(h, r, false).Explain(v)
}

// Explain is the function of that name.
func (a *Account) Explain(v *witness.Violation) string {
	h := a.h
	who := cast{Account: a, returned: map[history.Value]bool{}}
	for _, i := range h.ByReturn(slices.Clone(v.Ops)) {
		switch h.Ops[i].Kind {
		case history.Enq:
			who.enqueues = append(who.enqueues, i)
		case history.Deq:
			who.dequeues, who.returned[h.Ops[i].Value] = append(who.dequeues, i), true
		}
	}
	switch {
	case v.Kind == witness.VFresh:
		return who.fresh()
	case a.r.Guarantee != "":
		return who.broken(v)
	case v.Kind == witness.VRepet:
		return who.repeated()
	case !h.Distinct():
		return who.clashing(v.Kind, clashOf(a.r, v))
	case v.Kind == witness.VOrd:
		return who.overtaken()
	}
	return who.covered()
}

func (c cast) value(i history.Index) string { return c.h.Values.Brief(c.h.Ops[i].Value) }

// comesOut reports whether one of the dequeues returned the value of e.
func (c cast) comesOut(e history.Index) bool { return c.returned[c.h.Ops[e].Value] }

func (c cast) fresh() string {
	d, text := c.h.Ops[c.dequeues[0]], " came out before any enqueue of it began."
	if len(c.enqueues) == 0 {
		text = " came out, but was never enqueued."
	}
	if n := slices.IndexFunc(c.h.Failed, func(op history.Op) bool { return op.Value == d.Value && !d.Precedes(op) }); n >= 0 {
		text += " Its enqueue is recorded as failed"
		if line := c.h.Failed[n].Line; line > 0 {
			text += fmt.Sprint(" at line ", line)
		}
		text += "; record one that may have happened as pending, or in Jepsen as :info."
	} else if len(c.enqueues) == 0 && strings.HasPrefix(c.h.Values.Text(d.Value), "[") {
		text += " If it is a batch of values, use --batches."
	}
	return c.value(c.dequeues[0]) + text
}

// broken explains a violation of at-least-once delivery other than VFresh.
func (c cast) broken(v *witness.Violation) string {
	switch last := c.dequeues[len(c.dequeues)-1]; {
	case v.Kind == witness.VOrd:
		newer, older := c.dequeues[0], last
		text := fmt.Sprintf("%[1]s was enqueued before %[2]s, but %[2]s came out before any delivery of %[1]s began.", c.value(older), c.value(newer))
		if slices.ContainsFunc(c.h.Ops, func(op history.Op) bool { return op.Pending && op.Kind == history.Deq }) {
			text += " The pending dequeues that began in time are too few to have been the first deliveries of all the late values."
		}
		return text + " If the broker does not promise order, use --allow VOrd."
	case v.Kind == witness.VRepet:
		ack := v.Ops[slices.IndexFunc(v.Ops, func(i history.Index) bool { return c.h.Ops[i].Kind == history.Ack })]
		return fmt.Sprintf("%s was delivered after its ack at %s had returned, and no other enqueue of it accounts for that.", c.value(ack), c.h.Where(ack))
	case !c.areTheOnlyCopies(c.enqueues):
		return fmt.Sprintf("When the queue was found empty at %s, %s had been accepted more often than it ever came out and was settled.", c.h.Where(c.End), c.value(c.enqueues[0]))
	case slices.Contains(c.Unacked, c.enqueues[0]):
		return fmt.Sprintf("The first lost value is %s, from %s: it was delivered, but had not been acked when the queue was found empty at %s, and never was.",
			c.value(c.enqueues[0]), c.h.Where(c.enqueues[0]), c.h.Where(c.End))
	}
	return fmt.Sprintf("The first lost value is %s, from %s: the queue was found empty without it at %s.", c.value(c.enqueues[0]), c.h.Where(c.enqueues[0]), c.h.Where(c.End))
}

func (c cast) repeated() string {
	d := c.dequeues[len(c.dequeues)-1]
	last, in, out := c.h.Ops[d], 0, 0
	for _, op := range c.h.Ops {
		if op.Value == last.Value && op.Kind == history.Enq && op.Call <= last.Return {
			in++
		} else if op.Value == last.Value && op.Kind == history.Deq && op.Return <= last.Return {
			out++
		}
	}
	return fmt.Sprintf("%s had come out %s when it had been enqueued %s.", c.value(d), times(out), times(in))
}

func times(n int) string {
	switch n {
	case 1:
		return "once"
	case 2:
		return "twice"
	}
	return fmt.Sprintf("%d times", n)
}

func (c cast) overtaken() string {
	older, newer := c.value(c.enqueues[0]), c.value(c.enqueues[1])
	if c.comesOut(c.enqueues[0]) {
		return fmt.Sprintf("%[1]s was enqueued before %[2]s, but %[2]s came out before any dequeue of %[1]s began.", older, newer)
	}
	return fmt.Sprintf("%[1]s was enqueued before %[2]s, but %[2]s came out and %[1]s never did: ", older, newer) + c.fate(c.enqueues[0]) + c.crashes()
}

// values lists the values of the first few of ops.
func values(h *history.History, ops []history.Index, separator string) string {
	const most = mostValues
	var texts []string
	for _, i := range ops[:min(len(ops), most)] {
		texts = append(texts, h.Values.Brief(h.Ops[i].Value))
	}
	if len(ops) > most {
		texts[most-1] = fmt.Sprintf("%d others", len(ops)-most+1)
	}
	return strings.Join(texts, separator)
}

// fate says what became of the value of e, which never came out.
func (c cast) fate(e history.Index) string {
	if c.SurelyLost() > 0 && slices.Contains(c.Lost, e) && (c.h.Ops[c.End].Drain || c.Overtaken > 0) {
		return "it was lost."
	}
	return "it is lost, or still in the queue."
}

func (c cast) covered() string {
	text := "A dequeue found the queue empty, but "
	if slices.ContainsFunc(c.dequeues, func(d history.Index) bool { return c.h.Ops[d].Empty() && c.h.Ops[d].Drain }) {
		text = "A drain ran until the queue was empty, but "
	}
	text += values(c.h, c.enqueues, ", then ") + " was in it the whole time."
	if last := c.enqueues[len(c.enqueues)-1]; !c.comesOut(last) {
		text += " " + c.value(last) + " never came out: " + c.fate(last)
	}
	if !slices.ContainsFunc(c.enqueues, func(e history.Index) bool { return !c.comesOut(e) }) {
		return text
	}
	return text + c.crashes()
}

// crashes says why pending dequeues do not account for a missing value.
func (c cast) crashes() string {
	if !slices.ContainsFunc(c.h.Ops, func(op history.Op) bool { return op.Kind == history.Deq && op.Pending }) {
		return ""
	}
	return " The pending dequeues that began in time are too few to have taken all the values missing by then."
}
