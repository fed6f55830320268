package queuetest

import (
	"reflect"
	"sync"
	"sync/atomic"
)

// A round is one run of a scenario, on a queue of its own. Any goroutine may claim a call
// once those before it have returned, so none has to wait for another to be scheduled.
type round[E any] struct {
	enqueue func(E) bool
	dequeue func() (E, bool)
	values  []E

	claimed, returned atomic.Uint64 // sets of calls
	clock             atomic.Uint32
	records           []record[E] // the scenario's calls, and then the extra ones
	// cut is set once extra calls take the place of the scenario's own.
	cut, abandoned atomic.Bool

	mu     sync.Mutex
	begun  uint64 // the calls that were claimed before the cut, and the extra ones
	extras []Call
}

// A record is one call. Each time is stored after the fields that it guards.
type record[E any] struct {
	enqueue      bool
	given        E
	began, ended atomic.Uint32
	taken        E
	ok           bool
}

// perform makes a call, as the n-th of the round.
func (r *round[E]) perform(n int, c Call) {
	rec := &r.records[n]
	if rec.enqueue = c.Enqueue; c.Enqueue {
		rec.given = r.values[c.Value]
		rec.began.Store(r.clock.Add(1))
		rec.ok = r.enqueue(rec.given)
	} else {
		rec.began.Store(r.clock.Add(1))
		rec.taken, rec.ok = r.dequeue()
	}
	rec.ended.Store(r.clock.Add(1))
	r.returned.Or(1 << n)
}

// An outcome is what is known of a call at some moment.
type outcome struct {
	call         int
	enqueue, ok  bool
	value        int    // an index in the round's values, or -1 if it is none of them
	began, ended uint32 // ended is 0 while the call is pending
}

func (o outcome) pending() bool { return o.ended == 0 }

func (o outcome) refused() bool { return o.enqueue && !o.ok && !o.pending() }

// outcomes appends the calls that have begun. It ignores all that happens after it has read
// the clock, so it never has a dequeue's result without the start of its enqueue.
func (r *round[E]) outcomes(all []outcome) []outcome {
	now := r.clock.Load()
	for n := range r.records {
		rec := &r.records[n]
		o := outcome{call: n, began: rec.began.Load()}
		if o.began == 0 || o.began > now {
			continue
		}
		if ended := rec.ended.Load(); 0 < ended && ended <= now {
			o.ended, o.ok = ended, rec.ok
		}
		if o.enqueue = rec.enqueue; o.enqueue || o.ok {
			o.value = r.indexOf(r.valueOf(o))
		}
		all = append(all, o)
	}
	return all
}

// valueOf returns what an enqueue was given, or what a dequeue that succeeded took.
func (r *round[E]) valueOf(o outcome) reflect.Value {
	if o.enqueue {
		return reflect.ValueOf(&r.records[o.call].given).Elem()
	}
	return reflect.ValueOf(&r.records[o.call].taken).Elem()
}

func (r *round[E]) indexOf(v reflect.Value) int {
	for k := range r.values {
		if isCopy(v, reflect.ValueOf(&r.values[k]).Elem()) {
			return k
		}
	}
	return -1
}

// isCopy is like ==, and also takes slices, maps and funcs, which it tells by their addresses.
func isCopy(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Struct:
		for i := range a.NumField() {
			if a.Type().Field(i).Name != "_" && !isCopy(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Array:
		for i := range a.Len() {
			if !isCopy(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return a.Elem().Type() == b.Elem().Type() && isCopy(a.Elem(), b.Elem())
	case reflect.Slice:
		return a.Pointer() == b.Pointer() && a.Len() == b.Len()
	case reflect.Map, reflect.Func:
		return a.Pointer() == b.Pointer()
	default:
		return a.Equal(b)
	}
}
