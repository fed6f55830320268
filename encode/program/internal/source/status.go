package source

import (
	"go/types"
	"regexp"
)

// A status is a result that tells success from failure.
type status struct {
	index int
	fails failure
}

// A failure says which values of a result mean that the call failed.
type failure int

const (
	whenFalse  failure = iota // a bool such as ok
	whenTrue                  // a bool such as shutdown
	whenNotNil                // an error
	whenNone                  // a count of the values moved
)

// Documentation such as "Push returns true if the queue is full." The clause must end
// there, since "is full after the push" tells of a success.
var (
	trueIfFull  = trueIf("full")
	trueIfEmpty = trueIf("empty")
)

func trueIf(state string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)\b(true (if|when)|(reports|returns) whether) (it|q|the( \w+){1,2}) (is|was|has been) (already )?(` +
		state + `|closed|shut down|disposed)([.,;]| or | and false|$)`)
}

// closingWords name a bool that says that the queue has been closed.
var closingWords = []string{"closed", "shutdown", "shut", "shutting", "stopped", "disposed", "quit"}

// statusOf reads a bool or an error among the results of fn. A bool says that the call
// succeeded, unless its name or the documentation says otherwise.
func (f *finder) statusOf(fn *types.Func, sig *types.Signature, index int, opposite *regexp.Regexp) status {
	result := sig.Results().At(index)
	switch name := result.Name(); {
	case isError(result.Type()):
		return status{index, whenNotNil}
	case hasWord(name, "ok", "not", "non", "no"):
	case hasWord(name, closingWords...), hasWord(name, "empty", "full",
		"failed", "rejected", "refused", "dropped", "overflow", "overwritten", "evicted"), isAnyOf(name, "eof"):
		return status{index, whenTrue}
	case name == "" && opposite != nil && opposite.MatchString(f.doc(fn)):
		return status{index, whenTrue}
	}
	return status{index, whenFalse}
}

// statuses reads the first bool and any errors among the results from start on. A bool
// such as wasEmpty, which asks the caller to wake a consumer, does not count.
func (f *finder) statuses(fn *types.Func, sig *types.Signature, start int, opposite *regexp.Regexp) (list []status) {
	sawBool := false
	for i, t := range typesOf(sig.Results()) {
		signals := hasWord(sig.Results().At(i).Name(), "empty", "first", "wake", "signal", "notify")
		if i >= start && (isError(t) || isStatus(t) && !sawBool && !signals) {
			list, sawBool = append(list, f.statusOf(fn, sig, i, opposite)), sawBool || !isError(t)
		}
	}
	return list
}

// countIn finds how many values a batch moved, in a first result such as that of io.Writer.
func countIn(sig *types.Signature) []status {
	if sig.Results().Len() == 0 {
		return nil
	}
	r := sig.Results().At(0)
	if !isInteger(r.Type()) || hasWord(r.Name(), "index", "idx", "pos", "position", "offset", "seq", "id",
		"free", "left", "remaining", "rest", "dropped", "rejected", "overwritten", "evicted") {
		return nil
	}
	return []status{{0, whenNone}}
}
