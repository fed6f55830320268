package record

import (
	"encoding/json"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// A Record is one operation, batch, drain or note, in a format that gives its call and return together.
type Record struct {
	Value, Process, Queue Token
	clock.Interval
	Verb
	Fields Field // those that the record has
}

// A Builder makes a history of records.
type Builder struct {
	Input   *input.Input
	History *history.History
	Clock   clock.Clock
	Extras  extraKeys
	Naming  Naming
	batches
}

// NewBuilder starts an empty history.
func NewBuilder(in *input.Input) *Builder {
	extras := extraKeys{beside: map[string]bool{}, place: map[string]int{}}
	return &Builder{Input: in, History: new(history.History), Extras: extras}
}

// Add appends the operation that r stands for, which [Builder.IsPlain].
func (b *Builder) Add(r *Record, line int32) error { return b.place(r, line, false) }

// place appends an operation with the times, keys and value of r. listed says that the value
// comes from a list.
func (b *Builder) place(r *Record, line int32, listed bool) (err error) {
	op := history.Op{Line: line, Kind: r.Kind}
	if err := b.Clock.Stamp(&op, len(b.History.Ops), &r.Interval); err != nil {
		return err
	}
	// A pending dequeue may have taken any value. What it names can only be a key.
	if r.Returned || r.Kind != history.Deq || listed || b.Input.Keyed {
		if op.Value, err = r.Value.Intern(&b.History.Values, &b.Input.Budget); err != nil {
			return err
		}
	} else if b.unsaid == 0 && r.Fields&ValueField == 0 {
		b.unsaid = line
	}
	if op.Process, err = r.Process.Intern(&b.History.Processes, &b.Input.Budget); err != nil {
		return err
	}
	if r.Fields&QueueField == 0 {
		return b.Input.Add(b.History, op)
	}
	queue, err := r.Queue.Intern(&b.Input.Keys, &b.Input.Budget)
	if err != nil {
		return err
	}
	return b.Input.AddKeyed(b.History, op, queue)
}

// A Token is a value that is parsed but has no number yet: lines are parsed in
// parallel, and a table of values takes one at a time. The zero token is null.
type Token struct {
	Text []byte
	Int  int64
	Kind tokenKind
}

type tokenKind uint8

// The kinds of token.
const (
	NullToken tokenKind = iota
	IntToken            // Int is the value
	JSONToken           // Text is JSON
	WordToken           // Text is the content of a string
)

// Intern returns the number of t in table, and charges b for any new text.
func (t *Token) Intern(table *history.Values, b *input.Budget) (history.Value, error) {
	switch t.Kind {
	case IntToken:
		return table.Int(t.Int), nil
	case JSONToken:
		return input.InternJSON(table, t.Text, b)
	case WordToken:
		before := table.Size()
		v := table.String(string(t.Text))
		return v, b.Spend(table.Size() - before)
	}
	return history.Null, nil
}

// ScanJSON reads the JSON value at line[i] into a zero token.
func (t *Token) ScanJSON(line []byte, i int) (end int, err error) {
	if t.Int, end = lex.ScanInt(line, i); end > i && !lex.ContinuesNumber(lex.At(line, end)) {
		t.Kind = IntToken
		return end, nil
	}
	if end, err = jsontext.Skip(line, i); err == nil && line[i] != 'n' {
		t.Kind, t.Text = JSONToken, line[i:end]
	}
	return end, err
}

// plainText returns the content of a string, and any other value as JSON.
func (t *Token) plainText() (text string, err error) {
	switch {
	case t.Kind == IntToken:
		return strconv.FormatInt(t.Int, 10), nil
	case t.Kind != JSONToken:
		return string(t.Text), nil
	case t.Text[0] == '"':
		err = json.Unmarshal(t.Text, &text)
		return text, err
	}
	canonical, err := jsontext.Canonical(nil, t.Text)
	return string(canonical), err
}
