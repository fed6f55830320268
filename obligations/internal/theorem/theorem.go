package theorem

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// A Statement is the scope of a verdict. As JSON it is the value of the key "scope".
type Statement struct {
	Element string `json:"element"`
	Generic bool   `json:"generic,omitempty"`
	Zero    Zero   `json:"zero"`

	Enq             string   `json:"enq"`
	Deq             string   `json:"deq"`
	OtherOperations []string `json:"other_operations,omitempty"`
	OtherMethods    []string `json:"other_methods,omitempty"`
	Settings        []string `json:"settings,omitempty"`
	Batches         []string `json:"batches,omitempty"`
	Inverted        []string `json:"inverted,omitempty"`
	// Supplied names the constructor, if qproof chose arguments for it.
	Supplied    string   `json:"supplied,omitempty"`
	OtherQueues []string `json:"other_queues,omitempty"`

	Marker  string `json:"marker,omitempty"` // file:line
	OneType bool   `json:"one_type,omitempty"`

	Queues    int    `json:"queues"`
	Global    string `json:"global,omitempty"`
	Intrusive bool   `json:"intrusive,omitempty"`
}

// Zero says how the verdict stands to the zero value of the element type.
type Zero struct {
	Value    string `json:"value"`
	Covered  bool   `json:"covered"`
	Reserved bool   `json:"reserved"`
	File     string `json:"file,omitempty"` // where the queue tests for it
	Line     int    `json:"line,omitempty"`
}

// Of returns the statement for a queue. It returns nil for the zero Scope, which is
// that of a package that was not loaded. A nil Statement says nothing.
func Of(queue program.Choice, s program.Scope) *Statement {
	if s.Element == "" {
		return nil
	}
	marker := ""
	if s.Marker != (program.Position{}) {
		marker = s.Marker.String()
	}
	supplied := ""
	if s.Supplied {
		supplied = queue.New
	}
	return &Statement{
		Batches: s.Batches, Inverted: s.Inverted, Supplied: supplied, OtherQueues: s.OtherQueues,
		Marker: marker, OneType: s.OneType,
		Element: s.Element, Generic: s.Generic,
		Zero: Zero{s.Zero, s.ZeroStatus == program.ZeroCovered, s.ZeroStatus == program.ZeroReserved, s.ZeroTest.File, s.ZeroTest.Line},
		Enq:  queue.Enq, Deq: queue.Deq, OtherOperations: s.OtherOperations, OtherMethods: s.OtherMethods, Settings: s.Settings,
		Queues: 1, Global: s.Global, Intrusive: s.Intrusive,
	}
}

// isAggregate reports whether z is that of a struct or an array.
func (z Zero) isAggregate() bool { return strings.HasSuffix(z.Value, "{}") }

// Subject returns the words that follow a verdict's bounds, with the comma that joins
// them: ", on one queue of int".
func (s *Statement) Subject() string {
	switch {
	case s == nil:
		return ""
	case s.Zero.Covered || s.Zero.Reserved: // Exceptions names a reserved zero
		return ", on one queue of " + s.Element
	case s.Zero.Value == "nil":
		return ", on one queue of non-nil " + s.Element
	case s.Zero.isAggregate():
		return ", on one queue of " + s.Element + " with no zero in it"
	case s.Zero.Value == "0":
		return ", on one queue of nonzero " + s.Element
	}
	return ", on one queue of non-empty " + s.Element
}

// Exceptions returns the end of the verdict line: what a reader would otherwise take
// to be covered. Each part begins with a semicolon, and there may be none.
func (s *Statement) Exceptions() string {
	if s == nil {
		return ""
	}
	var text strings.Builder
	if s.Zero.Reserved && s.Zero.isAggregate() {
		fmt.Fprintf(&text, "; the queue reserves zero, so no %s with a zero in it is covered", s.Element)
	} else if s.Zero.Reserved {
		name := map[string]string{"0": "zero", `""`: "the empty string", "nil": "nil"}[s.Zero.Value]
		fmt.Fprintf(&text, "; the queue reserves %s, so %s(%s) is not covered", name, s.Enq, s.Zero.Value)
	}
	if s.Marker != "" {
		fmt.Fprintf(&text, "; a value that matches the queue's own marker at %s is not covered", filepath.Base(s.Marker))
	}
	if s.OneType {
		text.WriteString("; values of several dynamic types, or of one that cannot be compared, are not covered")
	}
	if len(s.Batches) > 0 {
		fmt.Fprintf(&text, "; batches of more than one value in %s are not covered", prose.List(s.Batches, "and"))
	}
	if s.Supplied != "" {
		fmt.Fprintf(&text, "; other arguments for %s are not covered", s.Supplied)
	}
	if len(s.OtherOperations) > 0 {
		fmt.Fprintf(&text, "; %s left out", are(s.OtherOperations))
	}
	if s.Intrusive {
		text.WriteString("; a node that is enqueued again is not covered")
	}
	if s.Global != "" {
		fmt.Fprintf(&text, "; it covers one queue only, and a second would share memory through the variable %s", s.Global)
	}
	return text.String()
}

// Choices returns a sentence for each choice that a reader should check, whatever the verdict.
func (s *Statement) Choices() (lines []string) {
	if s == nil {
		return nil
	}
	if len(s.Inverted) > 0 {
		lines = append(lines, fmt.Sprintf("true from %s is read as a failure.", prose.List(s.Inverted, "or")))
	}
	if len(s.OtherQueues) > 0 {
		lines = append(lines, fmt.Sprintf("For another type in the package, use %s.", prose.List(s.OtherQueues, "or")))
	}
	return lines
}

// Notes returns the sentences that go under the verdict line.
func (s *Statement) Notes() []string {
	if s == nil {
		return nil
	}
	var notes []string
	if s.Generic {
		notes = append(notes, fmt.Sprintf("The element type %s is one choice for a type parameter. Others are not covered; --type picks one.", s.Element))
	}
	switch z := s.Zero; {
	case z.Reserved && z.File == "":
		notes = append(notes, fmt.Sprintf("%s from %s is read as a report of empty.", z.Value, s.Deq))
	case z.Reserved:
		notes = append(notes, fmt.Sprintf("%s is treated unlike other values at %s:%d.", z.Value, z.File, z.Line))
	case !z.Covered:
		notes = append(notes, fmt.Sprintf("%s(%s) is not covered, though no run was seen to treat it specially.", s.Enq, z.Value))
	}
	if others := slices.Concat(s.OtherOperations, s.OtherMethods); len(others) > 0 {
		notes = append(notes, fmt.Sprintf("No run calls %s.", prose.List(others, "or")))
	}
	if len(s.Settings) > 0 {
		notes = append(notes, fmt.Sprintf("No client sets %s.", prose.List(s.Settings, "or")))
	}
	return notes
}

// are returns "A is" or "A and B are".
func are(names []string) string {
	if len(names) == 1 {
		return names[0] + " is"
	}
	return prose.List(names, "and") + " are"
}
