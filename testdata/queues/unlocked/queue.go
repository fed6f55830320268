// Package unlocked is a slice with no lock. Two dequeues can take the same value.
package unlocked

type Queue []int

func (q *Queue) Enqueue(v int) { *q = append(*q, v) }

func (q *Queue) Dequeue() (int, bool) {
	items := *q
	if len(items) == 0 {
		return 0, false
	}
	*q = items[1:]
	return items[0], true
}

// The smallest fault, with E for enqueue and D for dequeue: E(a), then two D both read the
// slice before either shortens it.
//
// want verify --ops 3: VIOLATED with 3 operations: .*\(VRepet\)
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// want unproved VRepet
// checks enumeration mutants
