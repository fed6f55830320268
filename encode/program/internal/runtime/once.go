package runtime

import (
	"sync"
	"sync/atomic"
)

// SyncOnce is sync.Once. It needs no section, so every engine can run it.
type SyncOnce struct {
	done atomic.Bool
	m    sync.Mutex
}

// Do counts an action that panics as done.
func (o *SyncOnce) Do(action func()) {
	if !o.done.Load() {
		o.doFirst(action)
	}
}

func (o *SyncOnce) doFirst(action func()) {
	o.m.Lock()
	defer o.m.Unlock()
	if !o.done.Load() {
		o.finish(action)
	}
}

func (o *SyncOnce) finish(action func()) {
	defer o.done.Store(true)
	action()
}

// SyncOnceFunc is sync.OnceFunc.
func SyncOnceFunc(action func()) func() {
	var once sync.Once
	returned := false
	return func() {
		once.Do(func() {
			action()
			returned = true
		})
		if !returned {
			refuse("another call of a sync.OnceFunc that has panicked")
		}
	}
}

// SyncOnceValue is sync.OnceValue.
type SyncOnceValue[T any] struct{}

// Call is the function itself.
func (SyncOnceValue[T]) Call(compute func() T) func() T {
	var value T
	do := SyncOnceFunc(func() { value = compute() })
	return func() T {
		do()
		return value
	}
}

// SyncOnceValues is sync.OnceValues.
type SyncOnceValues[A, B any] struct{}

// Call is the function itself.
func (SyncOnceValues[A, B]) Call(compute func() (A, B)) func() (A, B) {
	var a A
	var b B
	do := SyncOnceFunc(func() { a, b = compute() })
	return func() (A, B) {
		do()
		return a, b
	}
}
