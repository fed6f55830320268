package report

import (
	"encoding/json"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
)

type summaryJSON struct {
	Attempted    int `json:"attempted"`
	Acknowledged int `json:"acknowledged"`
	Delivered    int `json:"delivered"`
	Missing      int `json:"missing"`
	Duplicated   int `json:"duplicated"`
	Unexpected   int `json:"unexpected"`
	Recovered    int `json:"recovered"`
	Unacked      int `json:"unacked,omitempty"`
	Late         int `json:"late,omitempty"`
	Excused      int `json:"excused,omitempty"`

	Values map[string][]valueJSON `json:"values,omitempty"` // by the key of their count
}

// A valueJSON is one copy of a value, with its enqueue or its delivery.
type valueJSON struct {
	Value       json.RawMessage `json:"value"`
	ID          int             `json:"id"`
	Line        int32           `json:"line,omitempty"`
	Time        int64           `json:"time"`
	OvertakenBy int             `json:"overtaken_by,omitempty"`
}

type noteJSON struct {
	Text string `json:"text"`
	Time int64  `json:"time"`
	Line int32  `json:"line,omitempty"`
}

func summarize(h *history.History, s obligations.Summary, o Options) *summaryJSON {
	out := &summaryJSON{
		s.Attempted, s.Acknowledged, s.Delivered, len(s.Missing), len(s.Duplicated), len(s.Unexpected), len(s.Recovered),
		len(s.Unacked), len(s.Late), s.Excused, nil,
	}
	if !o.All {
		return out
	}
	describe := func(i history.Index, by int) valueJSON {
		op := h.Ops[i]
		return valueJSON{json.RawMessage(h.Values.Text(op.Value)), h.ID(i), op.Line, h.Clock.Reading(op.Call), by}
	}
	out.Values = map[string][]valueJSON{}
	for key, ops := range map[string][]history.Index{
		"missing": s.Missing, "duplicated": s.Duplicated, "unexpected": s.Unexpected, "recovered": s.Recovered, "unacked": s.Unacked,
	} {
		for _, i := range ops {
			out.Values[key] = append(out.Values[key], describe(i, 0))
		}
	}
	for _, l := range s.Late {
		out.Values["late"] = append(out.Values["late"], describe(l.Delivery, l.By))
	}
	return out
}

// add adds the counts of one queue, if it has any.
func (s *summaryJSON) add(q *summaryJSON) {
	if q == nil {
		return
	}
	*s = summaryJSON{
		s.Attempted + q.Attempted, s.Acknowledged + q.Acknowledged, s.Delivered + q.Delivered, s.Missing + q.Missing, s.Duplicated + q.Duplicated,
		s.Unexpected + q.Unexpected, s.Recovered + q.Recovered, s.Unacked + q.Unacked, s.Late + q.Late, s.Excused + q.Excused, nil,
	}
}
