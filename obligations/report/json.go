package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// version is that of the JSON results, and so of certificates.
const version = 1

type checkJSON struct {
	Version    int                         `json:"version"`
	File       string                      `json:"file"`
	Verdict    string                      `json:"verdict"`
	Engine     obligations.Engine          `json:"engine,omitempty"`
	Operations int                         `json:"operations,omitempty"`
	Accepted   bool                        `json:"accepted"`
	Violation  *violationJSON              `json:"violation,omitempty"`
	Aspects    map[witness.Kind]aspectJSON `json:"aspects,omitempty"`
	Reason     string                      `json:"reason,omitempty"`
	Error      string                      `json:"error,omitempty"`
	Line       int                         `json:"line,omitempty"`
}

type violationJSON struct {
	Kind        witness.Kind `json:"kind"`
	Operations  []int        `json:"operations"`
	Lines       []int32      `json:"lines"`
	Explanation string       `json:"explanation"`
}

type aspectJSON struct {
	Status  obligations.Status `json:"status"`
	Count   *int               `json:"count,omitempty"`
	Allowed bool               `json:"allowed,omitempty"`
	Example *violationJSON     `json:"example,omitempty"` // unless it is the violation
	Note    string             `json:"note,omitempty"`
}

// WriteJSON writes the result as one object on one line. With Options.Witness
// the object is a certificate.
func (c Check) WriteJSON(w io.Writer, o Options) error {
	var head bytes.Buffer
	encoder := json.NewEncoder(&head)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(c.object()); err != nil {
		return err
	}
	if !o.Witness || c.Err != nil || c.Result.Verdict != obligations.Linearizable {
		_, err := head.WriteTo(w)
		return err
	}
	order, err := witness.Linearize(c.History, c.Result.Match)
	if err != nil {
		return err
	}
	b := bufio.NewWriterSize(w, 1<<16)
	_, _ = b.Write(bytes.TrimSuffix(head.Bytes(), []byte("}\n"))) // Flush reports errors
	writeWitness(b, c.History, c.Result.Match, order)
	_, _ = b.WriteString("}\n")
	return b.Flush()
}

func (c Check) object() checkJSON {
	out := checkJSON{Version: version, File: c.File}
	if c.History != nil {
		out.Operations = len(c.History.Ops)
	}
	if c.Err != nil {
		out.Verdict, out.Error = "error", c.Err.Error()
		if bad := (*format.Error)(nil); errors.As(c.Err, &bad) {
			out.Line = bad.Line
		}
		return out
	}
	r := c.Result
	out.Verdict, out.Engine, out.Accepted, out.Reason = string(r.Verdict), r.Engine, r.Accepted, r.Reason
	out.Violation, out.Aspects = c.violation(r.Violation), map[witness.Kind]aspectJSON{}
	for _, a := range r.Aspects {
		aspect := aspectJSON{Status: a.Status, Allowed: a.Allowed, Note: a.Note}
		if a.Count > 0 || a.Status == obligations.Clear {
			aspect.Count = &a.Count
		}
		if a.Example != r.Violation {
			aspect.Example = c.violation(a.Example)
		}
		out.Aspects[a.Kind] = aspect
	}
	return out
}

func (c Check) violation(v *witness.Violation) *violationJSON {
	if v == nil {
		return nil
	}
	out := &violationJSON{Kind: v.Kind, Operations: []int{}, Lines: []int32{}, Explanation: prose.Explain(c.History, v)}
	for _, i := range v.Ops {
		out.Operations, out.Lines = append(out.Operations, c.History.ID(i)), append(out.Lines, c.History.Ops[i].Line)
	}
	return out
}

// writeWitness writes the two keys that are as long as the history, without
// holding their text in memory.
func writeWitness(b *bufio.Writer, h *history.History, m witness.Match, order []history.Index) {
	id := func(text []byte, i history.Index) []byte {
		if i == witness.Bottom {
			return append(text, "null"...)
		}
		return strconv.AppendInt(text, int64(h.ID(i)), 10)
	}
	_, _ = b.WriteString(`,"match":[`)
	comma := ""
	for d, e := range m {
		if e != witness.Unused {
			text := id(append(append(b.AvailableBuffer(), comma...), '['), history.Index(d))
			_, _ = b.Write(append(id(append(text, ','), e), ']'))
			comma = ","
		}
	}
	_, _ = b.WriteString(`],"linearization":[`)
	comma = ""
	for _, i := range order {
		_, _ = b.Write(id(append(b.AvailableBuffer(), comma...), i))
		comma = ","
	}
	_ = b.WriteByte(']')
}
