package verify

import (
	"encoding/json"
	"io"
	"strconv"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/theorem"
	"github.com/qproof/qproof/obligations/internal/verdict"
)

type resultJSON struct {
	Version     int                `json:"version"`
	File        string             `json:"file"`
	Verdict     string             `json:"verdict"`
	Queue       *queueJSON         `json:"queue,omitempty"`
	Bounds      *boundsJSON        `json:"bounds,omitempty"`
	Scope       *theorem.Statement `json:"scope,omitempty"`
	Obligations []obligationJSON   `json:"obligations,omitempty"`
	Violation   *violationJSON     `json:"violation,omitempty"`
	Hints       []string           `json:"hints,omitempty"`
	Allowed     []Name             `json:"allowed,omitempty"`
	Waits       []waitJSON         `json:"waits,omitempty"`
	Races       []raceJSON         `json:"races,omitempty"`
	Build       string             `json:"build,omitempty"`
	Reorderings []reorderingJSON   `json:"reorderings,omitempty"`
	Reason      string             `json:"reason,omitempty"`
	Error       string             `json:"error,omitempty"`
}

type queueJSON struct {
	Package string `json:"package"`
	Type    string `json:"type"`
	New     string `json:"new,omitempty"`
	Enq     string `json:"enq"`
	Deq     string `json:"deq"`
	Element string `json:"element"`
	Call    string `json:"call,omitempty"`
	EnqCall string `json:"enq_call,omitempty"`
	DeqCall string `json:"deq_call,omitempty"`
}

type boundsJSON struct {
	Ops       int `json:"ops"`
	Cleared   int `json:"cleared"`
	Capacity  int `json:"capacity,omitempty"`
	Producers int `json:"producers,omitempty"`
	Consumers int `json:"consumers,omitempty"`
	theorem.Sizes
}

type obligationJSON struct {
	Name   Name   `json:"name"`
	Status Status `json:"status"`
	Ops    int    `json:"ops"`
	Detail string `json:"detail,omitempty"`
}

type violationJSON struct {
	Kind        Name            `json:"kind"`
	Ops         int             `json:"ops"`
	Capacity    *int            `json:"capacity,omitempty"`
	Operations  []history.Index `json:"operations"`
	Explanation string          `json:"explanation"`
	History     []opJSON        `json:"history"`
	Schedule    []stepJSON      `json:"schedule"`
	Stuck       []stepJSON      `json:"stuck,omitempty"`
	Refused     []opJSON        `json:"refused,omitempty"`
	Room        *int            `json:"room,omitempty"`
}

// An opJSON is a line of the native history format.
type opJSON struct {
	Process json.RawMessage `json:"process"`
	Op      string          `json:"op"`
	Value   json.RawMessage `json:"value,omitempty"`
	Call    int64           `json:"call"`
	Return  *int64          `json:"return,omitempty"`
}

type placeJSON struct {
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
}

func place(p program.Position) placeJSON { return placeJSON{p.File, p.Line} }

type stepJSON struct {
	Thread int `json:"thread"`
	placeJSON
	Action string `json:"action"`
	Source string `json:"source,omitempty"`
}

type waitJSON struct {
	Kind WaitKind `json:"kind"`
	placeJSON
}

type raceJSON struct {
	Variable string       `json:"variable"`
	Accesses []accessJSON `json:"accesses"`
}

type accessJSON struct {
	placeJSON
	Writes bool `json:"writes"`
}

type reorderingJSON struct {
	placeJSON
	Read string `json:"read"`
	Call string `json:"call"`
}

// WriteJSON writes one object on one line for the input called name. If failure
// is not nil, it is the error that came with r.
func (r Result) WriteJSON(w io.Writer, name string, failure error) error {
	out := resultJSON{Version: jsonout.Version, File: name, Verdict: string(r.Verdict), Scope: r.statement(), Build: r.Build, Reason: r.Reason}
	out.Hints, out.Allowed = r.Hints, r.Allowed
	if failure != nil {
		out.Verdict, out.Reason, out.Error = verdict.Error, "", failure.Error()
	}
	if q := r.Queue; q.Type != "" {
		out.Queue = &queueJSON{q.Package, q.Type, q.New, q.Enq, q.Deq, q.Element, q.Call, q.EnqCall, q.DeqCall}
	}
	if b := r.Bounds; b.Ops > 0 {
		out.Bounds = &boundsJSON{b.Ops, b.Cleared, b.Capacity, b.Producers, b.Consumers, r.sizes()}
	}
	for _, o := range r.Obligations {
		out.Obligations = append(out.Obligations, obligationJSON(o))
	}
	for _, wait := range r.Waits {
		out.Waits = append(out.Waits, waitJSON{wait.Kind, place(wait.Position)})
	}
	for _, race := range r.Races {
		a, b := race.Accesses[0], race.Accesses[1]
		out.Races = append(out.Races, raceJSON{race.Variable, []accessJSON{{place(a.Position), a.Writes}, {place(b.Position), b.Writes}}})
	}
	for _, at := range r.Reorderings {
		out.Reorderings = append(out.Reorderings, reorderingJSON{place(at.Position), at.Read, at.Call})
	}
	if r.Counterexample != nil {
		out.Violation = r.Counterexample.object()
		if r.Queue.TakesCapacity {
			out.Violation.Capacity = &r.Counterexample.Capacity
		}
	}
	return jsonout.NewEncoder(w).Encode(out)
}

func (c *Counterexample) object() *violationJSON {
	h := c.History
	out := &violationJSON{Kind: c.Kind, Ops: c.Ops, Operations: []history.Index{}, Explanation: c.Explanation()}
	out.History, out.Schedule, out.Stuck = []opJSON{}, stepObjects(c.Schedule), stepObjects(c.Stuck)
	if v := c.Violation(); v != nil {
		out.Operations = append(out.Operations, v.Ops...)
	} else if c.Kind == Deadlock {
		out.Operations = append(out.Operations, h.Select(func(op history.Op) bool { return op.Pending })...)
	}
	if c.Kind == Deadlock || c.Kind == VFull {
		out.Room = &c.Room
	}
	for n, call := range c.Calls {
		if call.Refused {
			out.Refused = append(out.Refused, opJSON{
				strconv.AppendInt(nil, int64(n), 10), history.Enq.String(), json.RawMessage(call.Value), int64(call.Call), new(int64(call.Return)),
			})
		}
	}
	for _, op := range h.Ops {
		line := opJSON{Process: json.RawMessage(h.Processes.Text(op.Process)), Op: op.Kind.String(), Call: op.Call}
		if !op.Pending {
			line.Return = &op.Return
		}
		if op.Kind != history.Deq || !op.Pending {
			line.Value = json.RawMessage(h.Values.Text(op.Value))
		}
		out.History = append(out.History, line)
	}
	return out
}

func stepObjects(steps []Step) (all []stepJSON) {
	for _, s := range steps {
		all = append(all, stepJSON{s.Thread, place(s.Position), s.Action, s.Source})
	}
	return all
}
