package prove

import (
	"fmt"
	"math"
	"slices"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/internal/theorem"
	"github.com/qproof/qproof/obligations/verify"
)

// Limits are what a proof is confined to. A proof with the zero Limits is for any number
// of enqueues, and for every capacity that the constructor accepts.
type Limits struct {
	// Enqueues is the most that may be called in the queue's lifetime.
	Enqueues modular.Limit
	// Capacities, unless nil, are the only arguments of the constructor that are covered.
	Capacities []int64
}

// Assumptions returns the names of all that a proof may take for granted. The first
// applies only to one that limits the enqueues.
func Assumptions() []string {
	return []string{"unbounded capacity", "no integer overflow", "sequential consistency"}
}

// state records what the obligations are proved of.
func (r *Result) state(p *program.Program, q *modular.Queue, limit modular.Limit) {
	r.coverage, r.Scope = q.Coverage(), p.Scope()
	r.Limits = Limits{limit, r.coverage.Capacities}
	// The prover has seen every path, where Scope has made a few runs.
	if r.Scope.ZeroStatus != program.ZeroReserved {
		r.Scope.ZeroStatus, r.Scope.ZeroTest = r.coverage.Zero, r.coverage.ZeroTest
	}
	r.Scope.OneType = r.Scope.OneType || r.coverage.OneType
	r.Scope.Global = "" // the proof holds whatever other queues do to the memory that they share
}

// statement returns the theorem, as the words that follow "proved".
func (r Result) statement() string {
	scope := theorem.Of(r.Queue, r.Scope)
	text := "linearizable for any number of threads" + scope.Subject() + r.extent()
	if r.falseEmpties {
		text += "; apart from VWit, as allowed"
	}
	return text + scope.Exceptions() + "; assuming " + r.assumed() + "; safety only, so hangs and false refusals are not ruled out"
}

// liveness says what the bounded pass adds to a proof, if anything.
func (r Result) liveness() (sentences []string) {
	if r.Bounded == nil {
		return nil
	}
	for _, o := range r.Bounded.Obligations {
		what := map[verify.Name]string{verify.Deadlock: "a hang", verify.VFull: "a false refusal"}[o.Name]
		switch {
		case what == "" || o.Ops == 0:
		case o.Status == verify.Fails:
			sentences = append(sentences, fmt.Sprintf("A run of %s has %s (%s), which is allowed.", prose.Plural(o.Ops, "operation"), what, o.Name))
		default:
			sentences = append(sentences, fmt.Sprintf("No run of up to %s has %s.", prose.Plural(o.Ops, "operation"), what))
		}
	}
	return sentences
}

// extent says how many enqueues and which capacities are covered.
func (r Result) extent() (text string) {
	switch named := r.Limits.Capacities; {
	case named != nil:
		var words []string
		for _, n := range named {
			words = append(words, fmt.Sprint(n))
		}
		text = ", only with a capacity of " + prose.List(words, "or")
	case r.Queue.TakesCapacity:
		text = ", with any capacity"
	}
	if limit := r.Limits.Enqueues; limit != modular.Unlimited {
		text += fmt.Sprintf(", for %s in its whole lifetime", limit)
	}
	return text
}

// assumed lists what the proof takes for granted.
func (r Result) assumed() string {
	all, c := []string{"sequential consistency"}, r.coverage
	if c.Arrays {
		all = append(all, "arrays of under 2^31 cells")
	}
	if len(c.Settings) > 0 {
		all = append(all, "no change to "+prose.List(c.Settings, "or"))
	}
	if c.Updates > 0 {
		all = append(all, fmt.Sprintf("no overflow of a %d-bit counter, which takes about 2^%.0f updates", c.CounterBits, math.Log2(float64(c.Updates))))
	}
	return prose.List(all, "and")
}

// assumptions returns those of [Assumptions] that apply to r.
func (r Result) assumptions() []string {
	if r.Limits.Enqueues == modular.Unlimited {
		return slices.Delete(Assumptions(), 0, 1)
	}
	return Assumptions()
}
