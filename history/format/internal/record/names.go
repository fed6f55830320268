package record

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// A Field is a key of the native format or a column, or a set of them. Others are 0.
type Field uint8

// The fields.
const (
	ProcessField Field = 1 << iota
	OpField
	ValueField
	CallField
	ReturnField
	QueueField

	// ValuesField is the list of a batch. No name stands for it in a [Naming], as it
	// counts only in some records; see [Builder.AddAny].
	ValuesField

	// BlankValueField is for a row whose cell for a value is empty.
	BlankValueField
)

// NamesValues reports whether name is that of [ValuesField].
func NamesValues(name []byte) bool {
	return len(name) == len("values") && lex.IsKeyword(name, "values")
}

var fieldByName = map[string]Field{"process": ProcessField, "op": OpField, "value": ValueField, "call": CallField, "return": ReturnField, "queue": QueueField}

// RequiredNames is in the order in which errors list them.
var RequiredNames = []string{"op", "value", "call", "return"}

// OtherNames lists what a file may call a field that it lacks.
var OtherNames = map[Field][]string{
	OpField:     strings.Fields("op operation method action kind type optype opname"),
	ValueField:  strings.Fields("value val item element elem payload"),
	CallField:   strings.Fields("call called start started begin began invoke invoked invocation inv request enter"),
	ReturnField: strings.Fields("return returned ret end ended finish finished stop stopped complete completed completion done response responded resp exit"),
}

// A unit is a unit of time. The zero unit is unknown.
type unit uint8

const (
	seconds unit = 1 + iota
	milliseconds
	microseconds
	nanoseconds
)

var unitNames = [...][]string{
	seconds:      strings.Fields("s sec secs second seconds"),
	milliseconds: strings.Fields("ms msec msecs milli millis millisecond milliseconds"),
	microseconds: strings.Fields("us \u00b5s \u03bcs usec usecs micro micros microsecond microseconds"),
	nanoseconds:  strings.Fields("ns nsec nsecs nano nanos nanosecond nanoseconds"),
}

// A label is the name of a key or a column, taken apart: "endTime (ms)" has the
// stem "end" and a unit.
type label struct {
	stem  string
	unit  unit
	timed bool // it has a unit, or a word such as "time"
}

// MaxLabel is the length of the longest name that is taken apart.
const MaxLabel = 64

var timeWords = strings.Fields("time timestamp ts t at in date unix epoch utc clock tick ticks cycles tsc")

// ParseLabel takes a name apart.
func ParseLabel(name []byte) (l label) {
	if len(name) > MaxLabel {
		return l
	}
	for _, word := range unglue(lex.Words(name)) {
		switch u := slices.IndexFunc(unitNames[:], func(names []string) bool { return slices.Contains(names, word) }); {
		case u > 0:
			l.unit, l.timed = unit(u), true
		case slices.Contains(timeWords, word):
			l.timed = true
		default:
			stem, timed := strings.CutSuffix(word, "time")
			l.stem, l.timed = l.stem+stem, l.timed || timed
		}
	}
	return l
}

// unglue splits the name of a time that is written as one word: "tstart", "endns".
func unglue(name []string) []string {
	if len(name) != 1 {
		return name
	}
	isTime := func(word string) bool {
		return slices.Contains(OtherNames[CallField], word) || slices.Contains(OtherNames[ReturnField], word)
	}
	if rest, found := strings.CutPrefix(name[0], "t"); found && isTime(rest) {
		return []string{"t", rest}
	}
	for _, suffix := range [...]string{"ms", "us", "ns", "ts"} {
		if rest, found := strings.CutSuffix(name[0], suffix); found && isTime(rest) {
			return []string{rest, suffix}
		}
	}
	return name
}

// Meaning returns the field that l is another name for, or 0.
func (l label) Meaning() Field {
	for k, names := range OtherNames {
		if slices.Contains(names, l.stem) && (!l.timed || k == CallField || k == ReturnField) {
			return k
		}
	}
	return 0
}

// A Naming says what the other names in one file stand for. The zero naming has none.
type Naming struct {
	fields map[string]Field
	Scales clock.Scales
	Skip   input.Names // operations to ignore
	named  unit        // of the times, once they are scaled

	strayQueue   string // a name such as "queue_id"
	unsureReturn string // the stand-in for "return", if it may hold something else, or another unit
}

// NewNaming finds stand-ins among names for the required fields that are not among
// them. Where a field has its own name, any other is just an extra.
func NewNaming(names [][]byte) (n Naming, err error) {
	var present Field
	for _, name := range names {
		present |= OwnField(name)
	}
	spelling, units := map[Field][]byte{}, map[Field]unit{}
	for _, name := range names {
		l := ParseLabel(name)
		switch k := l.Meaning(); {
		case k == 0 || OwnField(name) != 0 || bytes.Equal(spelling[k], name):
		case k == ReturnField && present&(CallField|ReturnField) == ReturnField:
			// Beside "start" and "end", "return" may well hold a result.
			return n, errTwoNames([]byte("return"), name, k)
		case present&k != 0:
		case spelling[k] != nil:
			return n, errTwoNames(spelling[k], name, k)
		default:
			spelling[k], units[k] = name, l.unit
		}
	}
	n.noteDoubts(names, spelling[ReturnField], units[CallField])
	n.fields, n.named = map[string]Field{}, max(units[CallField], units[ReturnField])
	for k, name := range spelling {
		n.fields[string(name)] = k
	}
	if call, ret := int(units[CallField]), int(units[ReturnField]); call != 0 && ret != 0 {
		n.Scales = clock.Scales{Call: 3 * max(ret-call, 0), Return: 3 * max(call-ret, 0)}
	}
	return n, nil
}

// unit returns what the times count if they are bare numbers, or 0 if nothing says.
func (n *Naming) unit(in *input.Input) time.Duration {
	if n.named == 0 {
		return in.Unit
	}
	named := [...]time.Duration{seconds: time.Second, milliseconds: time.Millisecond, microseconds: time.Microsecond, nanoseconds: time.Nanosecond}[n.named]
	if in.Unit != 0 && in.Unit != named {
		in.Warn(0, fmt.Errorf("--unit is ignored, since the names of the times give their unit as %s", unitNames[n.named][0]))
	}
	return named
}

func errTwoNames(a, b []byte, k Field) error {
	return fmt.Errorf("both %s and %s may stand for %q; keep one, under that name", lex.Quote(a), lex.Quote(b), OtherNames[k][0])
}

// OwnField returns the field that has this very name, in any letter case.
func OwnField(name []byte) Field {
	var buffer lex.FoldBuffer
	return fieldByName[string(buffer.Fold(name))]
}

// Field returns the field that a name stands for in this file, or 0.
func (n *Naming) Field(name []byte) Field {
	if k := OwnField(name); k != 0 {
		return k
	}
	return n.fields[string(name)]
}

// Unknown returns a clause that lists the first few names that stand for no field.
func (n *Naming) Unknown(names [][]byte) string {
	const most = 5
	var list []string
	for _, name := range names {
		if len(list) < most && len(name) > 0 && n.Field(name) == 0 && !NamesValues(name) && !slices.Contains(list, lex.Quote(name)) {
			list = append(list, lex.Quote(name))
		}
	}
	if list == nil {
		return ""
	}
	return " (not recognised: " + strings.Join(list, ", ") + ")"
}

// plainEnds name nothing but a time, unlike "response" or "exit".
var plainEnds = strings.Fields("end ended finish finished stop stopped")

// namesQueue reports whether a key that is not read seems meant for "queue".
func namesQueue(name []byte) bool {
	if len(name) > MaxLabel {
		return false
	}
	word := strings.Join(lex.Words(name), "")
	for _, suffix := range [...]string{"id", "name", "key"} {
		if rest, found := strings.CutSuffix(word, suffix); found && (rest == "queue" || rest == "q") {
			return true
		}
	}
	return word != "queued" && lex.Resembles(word, "queue", 1)
}

// warn tells of names that may have been misread in a way that lets h pass: all queues
// taken for one, or returns so late that last call <= first return.
func (n *Naming) warn(in *input.Input, h *history.History) {
	if n.strayQueue != "" && in.KeyOf == nil && !in.Keyed {
		in.Warn(0, fmt.Errorf(`%s is ignored, and all operations are taken to be on one queue; if it names their queues, rename it "queue"`, lex.Quote([]byte(n.strayQueue))))
	}
	lastCall, firstReturn, returns := int64(math.MinInt64), int64(math.MaxInt64), 0
	for i := range h.Ops {
		if op := &h.Ops[i]; !op.Pending {
			lastCall, firstReturn, returns = max(lastCall, op.Call), min(firstReturn, op.Return), returns+1
		}
		if firstReturn < lastCall {
			return
		}
	}
	const (
		cause        = "every operation overlaps all others, so that any order passes; "
		leastClock   = 1e9 // seconds since 1970 are past this
		nearThousand = 500
	)
	switch {
	case returns < 2:
	case n.unsureReturn != "":
		in.Warn(0, fmt.Errorf(cause+`if %s is the time of the return, in the unit of the call, rename it "return"`, lex.Quote([]byte(n.unsureReturn))))
	case lastCall >= leastClock && firstReturn/nearThousand > lastCall:
		in.Warn(0, errors.New(cause+"the returns may be in a finer unit than the calls"))
	}
}

// noteDoubts keeps what warn needs. ret is the name that stands for "return", if any.
func (n *Naming) noteDoubts(names [][]byte, ret []byte, callUnit unit) {
	if i := slices.IndexFunc(names, namesQueue); i >= 0 {
		n.strayQueue = string(names[i])
	}
	if l := ParseLabel(ret); !slices.Contains(plainEnds, l.stem) || (l.unit == 0) != (callUnit == 0) {
		n.unsureReturn = string(ret)
	}
}
