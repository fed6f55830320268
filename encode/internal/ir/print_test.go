package ir

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestDumpProgram(t *testing.T) {
	const want = `new new#0
enqueue enq#2
dequeue deq#3
element <int>
global greeting <string>
global embedded <string> unknown
initialiser new#0 writes greeting
method <int> Plus sum#1

#0 func new()
  0  q%0 = Alloc <pair> "complit"
  1  Store <string> &greeting, "hello"
  2  Return q%0, 1

#1 func sum(x%0, y%1)
  0  %2 = Add <int> x%0, y%1
  1  Return %2

#2 func enq(q%0, v%1)
  0  Loop
  1  old%2 = Load <int> q%0 +1 atomic
  2  %3 = Call sum#1 old%2, v%1
  3  ok%4 = CompareAndSwap <int> q%0, old%2, %3 atomic
  4  Branch ok%4 else 0
  5  Return 1

#3 func deq()
  0  f%0 = Closure <func(int) int> sum#1 -2
  1  %1 = CallFunc <func(int) int> f%0, 3
  2  %2 = Box <int> %1
  3  %3 = Invoke <any> "Plus" %2, 4
  4  p.a%4, p.b%5, ok%6 = Assert <pair> %2
  5  Branch ok%6 goto 7 else 6
  6  Panic "no pair"
  7  Return %3, p.b%5
`
	if diff := cmp.Diff(want, DumpProgram(newSample().Program, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestDumpDetails(t *testing.T) {
	const want = `func enq(q%0 <*pair>, v%1 <int>)
  0  Loop  // live q%0, v%1; queue.go:7
  1  old%2 <int> = Load <int> q%0 +1 atomic  // live q%0, v%1; slices.go:40; from queue.go:7
  2  %3 <int> = Call sum#1 old%2, v%1  // live q%0, v%1, old%2; saved q%0, v%1, old%2
  3  ok%4 <bool> = CompareAndSwap <int> q%0, old%2, %3 atomic  // live q%0, v%1, old%2, %3
  4  Branch ok%4 else 0  // live q%0, v%1, ok%4
  5  Return 1
`
	if diff := cmp.Diff(want, Dump(nil, newSample().Enqueue, ShowAll)); diff != "" {
		t.Error(diff)
	}
}
