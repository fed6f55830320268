package format

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
)

// plainEnds name nothing but a time, unlike "response" or "exit".
var plainEnds = strings.Fields("end ended finish finished stop stopped")

// namesQueue reports whether a key that is not read seems meant for "queue".
func namesQueue(name []byte) bool {
	if len(name) > maxLabel {
		return false
	}
	word := strings.Join(words(name), "")
	for _, suffix := range [...]string{"id", "name", "key"} {
		if rest, found := strings.CutSuffix(word, suffix); found && (rest == "queue" || rest == "q") {
			return true
		}
	}
	return word != "queued" && resembles(word, "queue", 1)
}

// doubt warns of names that may have been read wrongly, where h would then pass unduly.
func (n *naming) doubt(in *input, h *history.History) {
	if n.strayQueue != "" && in.queueOf == nil && !in.Keyed {
		in.warn(0, fmt.Errorf(`%s is ignored, and all operations are taken to be on one queue; if it names their queues, rename it "queue"`, quote([]byte(n.strayQueue))))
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
		in.warn(0, fmt.Errorf(cause+`if %s is the time of the return, in the unit of the call, rename it "return"`, quote([]byte(n.unsureReturn))))
	case lastCall >= leastClock && firstReturn/nearThousand > lastCall:
		in.warn(0, errors.New(cause+"the returns may be in a finer unit than the calls"))
	}
}

// noteDoubts keeps what doubt needs. ret is the name that stands for "return", if any.
func (n *naming) noteDoubts(names [][]byte, ret []byte, callUnit unit) {
	if i := slices.IndexFunc(names, namesQueue); i >= 0 {
		n.strayQueue = string(names[i])
	}
	if l := parseLabel(ret); !slices.Contains(plainEnds, l.stem) || (l.unit == 0) != (callUnit == 0) {
		n.unsureReturn = string(ret)
	}
}
