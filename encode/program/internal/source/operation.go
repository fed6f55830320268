package source

import (
	"fmt"
	"go/types"
	"regexp"
	"slices"
)

// An operation is one way to use a method, or a field that holds a channel, as the
// enqueue or the dequeue.
type operation struct {
	types.Object
	shape   shape
	carries types.Type // the type of one value
	value   int        // the index of the result that holds what a dequeue gives
	checks  []status
	then    *types.Func // unless nil, is called after each dequeue that succeeds
}

// A shape says how a value gets into or out of a call.
type shape int

const (
	single     shape = iota // Push(v), v = Pop()
	variadic                // Push(v), which could take more
	outPointer              // Pop(&v)
	inSlice                 // Write([]T{v})
	counted                 // vs = Get(1)
	outSlice                // Read(vs), with room for one
	channel                 // In() <- v, v = <-Out()
)

func (o *operation) isPlain() bool { return o.shape <= outPointer }

func (o *operation) isBatch() bool {
	return slices.Contains([]shape{variadic, inSlice, counted, outSlice}, o.shape)
}

// signature is nil for a field.
func (o *operation) signature() *types.Signature { return signatureOf(o.Object) }

func signatureOf(member types.Object) *types.Signature {
	if fn, ok := member.(*types.Func); ok {
		return fn.Signature()
	}
	return nil
}

// origin returns the method or field as it is declared, with any type parameters.
func (o *operation) origin() types.Object {
	if fn, ok := o.Object.(*types.Func); ok {
		return fn.Origin()
	}
	return o.Object.(*types.Var).Origin()
}

// channelOf returns the type of the channel that a field holds, or that a method
// returns without being given anything. Otherwise it returns nil.
func channelOf(member types.Object) *types.Chan {
	t := member.Type()
	if sig := signatureOf(member); sig != nil {
		if len(required(sig)) > 0 || sig.Results().Len() != 1 {
			return nil
		}
		t = sig.Results().At(0).Type()
	}
	c, _ := t.Underlying().(*types.Chan)
	return c
}

// asEnqueue returns the ways to put one value in through member, the plainest first.
func (f *finder) asEnqueue(member types.Object) []*operation {
	if c := channelOf(member); c != nil && c.Dir() != types.RecvOnly {
		return f.allowed(&operation{Object: member, shape: channel, carries: c.Elem()})
	}
	fn, ok := member.(*types.Func)
	if !ok {
		return nil
	}
	sig := fn.Signature()
	one := &operation{Object: fn, checks: f.statuses(fn, sig, 0, trueIfFull)}
	switch params := required(sig); {
	case len(params) == 0 && sig.Variadic():
		one.shape, one.carries = variadic, sliceElement(lastParameter(sig).Type())
		if count := countIn(sig); count != nil && hasWord(sig.Results().At(0).Name(), "n", "written", "added", "accepted", "pushed", "enqueued") {
			one.checks = count
		}
		return []*operation{one}
	case len(params) != 1:
		return nil
	case sliceElement(params[0]) == nil:
		one.carries = params[0]
		return []*operation{one}
	default:
		one.carries = params[0]
		batch := &operation{Object: fn, shape: inSlice, carries: sliceElement(params[0]), checks: countIn(sig)}
		if batch.checks == nil {
			batch.checks = one.checks
		}
		return f.allowed(one, batch)
	}
}

// asDequeue returns the way to take one value out through member, or nil.
func (f *finder) asDequeue(member types.Object) *operation {
	if c := channelOf(member); c != nil && c.Dir() != types.SendOnly && !f.plain {
		return &operation{Object: member, shape: channel, carries: c.Elem()}
	}
	fn, ok := member.(*types.Func)
	if !ok || fn.Signature().Results().Len() == 0 {
		return nil
	}
	sig, o := fn.Signature(), &operation{Object: fn}
	params, results := required(sig), typesOf(sig.Results())
	flag := 0 // the index of the bool or error
	if len(results) > 1 && isStatus(results[0]) && !isStatus(results[1]) {
		o.value = 1
	} else if flag = slices.IndexFunc(results[1:], isStatus) + 1; flag == 0 {
		flag = -1
	}
	switch {
	case len(params) == 0:
		o.carries = results[o.value]
	case len(params) > 1:
		return nil
	case pointee(params[0]) != nil && isStatus(results[0]):
		o.shape, o.carries, flag = outPointer, pointee(params[0]), 0
	case sliceElement(params[0]) != nil && countIn(sig) != nil:
		o.shape, o.carries, o.checks, flag = outSlice, sliceElement(params[0]), countIn(sig), -1
	case isCount(requiredVars(sig)[0]) && sliceElement(results[o.value]) != nil:
		o.shape, o.carries = counted, sliceElement(results[o.value])
		if flag >= 0 && hasWord(sig.Results().At(flag).Name(), "more", "empty", "last") {
			flag = -1 // it tells of what is left, and the batch shows whether anything came out
		}
	default:
		return nil
	}
	if flag >= 0 {
		o.checks = []status{f.statusOf(fn, sig, flag, trueIfEmpty)}
	}
	return first(f.allowed(o))
}

func (f *finder) allowed(all ...*operation) []*operation {
	return slices.DeleteFunc(all, func(o *operation) bool { return f.plain && !o.isPlain() })
}

// isCount reports whether a parameter can be the size of a batch.
func isCount(v *types.Var) bool {
	return isInteger(v.Type()) && !isDuration(v.Type()) &&
		!hasWord(v.Name(), "timeout", "wait", "ms", "millis", "seconds", "deadline", "index", "idx", "i", "offset", "from", "start", "id", "key")
}

// isZeroWhenEmpty reports whether the dequeue has only its value to say that it found nothing.
// A bool such as closed does not say so.
func (o *operation) isZeroWhenEmpty() bool {
	if o.shape != single || len(o.checks) == 0 {
		return o.shape == single
	}
	check := o.checks[0]
	return check.fails == whenTrue && hasWord(o.signature().Results().At(check.index).Name(), closingWords...) &&
		(!isAggregate(o.carries) || types.Comparable(o.carries))
}

func (o *operation) failsWhenTrue() bool {
	return slices.ContainsFunc(o.checks, func(s status) bool { return s.fails == whenTrue })
}

// callAfter matches documentation such as "After each receive, call Load".
var callAfter = regexp.MustCompile(`(?i:\b(?:after|upon|each time|every time)\b[^.]*\bcall(?:ing)? )\[?(?:\w+\.)?(\w+)` +
	`|(?i:\bcall(?:ing)? )\[?(?:\w+\.)?(\w+)\]?(?:\(\))? (?:after|upon) (?:each|every)\b`)

// followUp returns the method that the documentation of a channel tells its reader to call
// after each receive, or nil. Such a queue refills its channel only then.
func (f *finder) followUp(deq *operation, handle types.Type) *types.Func {
	for _, match := range callAfter.FindAllStringSubmatch(f.doc(deq), -1) {
		name := match[1] + match[2]
		m := methodNamed(handle, name, f.pkg)
		if m != nil && name != deq.Name() && len(required(m.Signature())) == 0 &&
			!hasWord(name, "close", "stop", "shutdown", "shut", "dispose", "destroy", "cancel", "reset", "clear") {
			return m
		}
	}
	return nil
}

// enqueueText says how the drivers call the enqueue, unless that is simply with the value.
func (o *operation) enqueueText(pkg *types.Package) string {
	switch o.shape {
	case inSlice:
		return fmt.Sprintf("%s([]%s{v})", o.Name(), show(o.carries, pkg))
	case channel:
		return o.channelText() + " <- v"
	}
	return ""
}

// dequeueText is like enqueueText.
func (o *operation) dequeueText(pkg *types.Package) (text string) {
	switch o.shape {
	case counted:
		text = o.Name() + "(1)"
	case outSlice:
		text = fmt.Sprintf("%s(make([]%s, 1))", o.Name(), show(o.carries, pkg))
	case channel:
		text = "<-" + o.channelText()
	}
	if o.then == nil {
		return text
	}
	if text == "" {
		text = o.Name()
	}
	return text + " then " + o.then.Name()
}

func (o *operation) channelText() string {
	if o.signature() == nil {
		return o.Name()
	}
	return o.Name() + "()"
}
