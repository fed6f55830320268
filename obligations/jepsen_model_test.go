package obligations_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A request is one call of a Jepsen client. This file judges runs of them by the
// definition alone, and shares no code with the readers or the engines.
type request struct {
	f         string // enqueue, dequeue or drain
	queue     int
	values    []int // enqueued, or taken
	call, ret int   // positions in the file
	crashed   bool
	keyless   bool // the invoke names no queue
}

type run []request

// randomRun simulates clients of queues that now and then lose a value, or cut a
// drain short. Values are distinct if there are enough of them.
func randomRun(r *rand.Rand, size, queues, values int, mix []string) (requests run) {
	content, enqueued, time := make([][]int, queues), 0, 0
	take := func(q *request) bool {
		line := &content[q.queue]
		if len(*line) > 0 && r.IntN(5) == 0 {
			*line = (*line)[1:]
		}
		if len(*line) == 0 {
			return false
		}
		q.values, *line = append(q.values, (*line)[0]), (*line)[1:]
		return true
	}
	var open []int
	done := map[int]bool{}
	for len(requests) < size || len(open) > 0 {
		if len(requests) < size && (len(open) == 0 || len(open) < 4 && r.IntN(4) == 0) {
			time++
			f, crashes := strings.CutPrefix(mix[r.IntN(len(mix))], "crashed ")
			open = append(open, len(requests))
			requests = append(requests, request{f: f, queue: r.IntN(queues), call: time, crashed: crashes, keyless: f == "dequeue" && queues > 1 && r.IntN(5) > 0})
			continue
		}
		k := r.IntN(len(open))
		switch n, q := open[k], &requests[open[k]]; {
		case q.f != "enqueue" && !q.crashed && len(open) > 1 && r.IntN(4) > 0: // it stalls
		case done[n]:
			time++
			q.ret, open = time, slices.Delete(open, k, k+1)
		case q.f == "enqueue":
			q.values, enqueued, done[n] = []int{1 + enqueued%values}, enqueued+1, true
			content[q.queue] = append(content[q.queue], q.values[0])
		default:
			done[n] = !take(q) || q.f == "dequeue" || r.IntN(4) == 0
			if q.crashed && q.f == "dequeue" {
				q.values = nil
			}
		}
	}
	return requests
}

// edn spells the run as a history.edn, with keys if there are several queues.
func (requests run) edn(keyed bool) string {
	lines := make([]string, 2*len(requests))
	for process, q := range requests {
		event := func(typ, value string, withKey bool) string {
			if keyed && withKey {
				value = fmt.Sprintf("[%d %s]", q.queue, value)
			}
			return fmt.Sprintf("{:process %d, :type :%s, :f :%s, :value %s}\n", process, typ, q.f, value)
		}
		argument, result, typ := "nil", "nil", "ok"
		if q.f == "drain" {
			result = fmt.Sprint(q.values)
		} else if len(q.values) > 0 {
			result = fmt.Sprint(q.values[0])
		}
		if q.f == "enqueue" {
			argument = result
		}
		if q.crashed {
			typ = "info"
		}
		lines[q.call-1], lines[q.ret-1] = event("invoke", argument, !q.keyless), event(typ, result, !q.keyless || !q.crashed)
	}
	return strings.Join(lines, "")
}

// A step is something that a request does at one instant.
type step struct {
	request
	value    int   // enqueued or taken; 0 finds the queue empty, and -1 takes anything
	after    uint  // the steps that must come first
	optional bool  // it may never happen
	again    bool  // it may happen any number of times
	queues   []int // it happens in one of these
}

func (requests run) steps(queues int) (steps []step) {
	for _, q := range requests {
		s, own := step{request: q, queues: []int{q.queue}}, uint(0)
		for _, s.value = range q.values {
			own |= 1 << len(steps)
			steps = append(steps, s)
		}
		switch last := len(steps) - 1; {
		case q.f == "enqueue" && q.crashed:
			steps[last].optional, steps[last].ret = true, math.MaxInt
		case q.crashed:
			s.value, s.optional, s.again, s.ret = -1, true, q.f == "drain", math.MaxInt
			for other := 0; q.keyless && other < queues; other++ {
				s.queues = append(s.queues, other)
			}
			steps = append(steps, s)
		case q.f == "drain" || len(q.values) == 0:
			s.value, s.after = 0, own
			steps = append(steps, s)
		}
	}
	for n := range steps {
		for earlier := range steps {
			if steps[earlier].ret < steps[n].call {
				steps[n].after |= 1 << earlier
			}
		}
	}
	return steps
}

// linearizable tries every order of the steps.
func (requests run) linearizable(queues int) bool {
	steps, needed := requests.steps(queues), uint(0)
	for n, s := range steps {
		if !s.optional {
			needed |= 1 << n
		}
	}
	type state struct {
		done    uint
		content [4]string
	}
	seen := map[state]bool{}
	var search func(state) bool
	search = func(now state) bool {
		if seen[now] || now.done&needed == needed {
			return !seen[now]
		}
		seen[now] = true
		for n, s := range steps {
			if now.done&(1<<n) != 0 && !s.again || s.after&^now.done != 0 {
				continue
			}
			for _, q := range s.queues {
				next, legal := now, false
				next.done |= 1 << n
				if next.content[q], legal = s.apply(now.content[q]); legal && search(next) {
					return true
				}
			}
		}
		return false
	}
	return search(state{})
}

// apply takes a step in a queue that has a byte for each value.
func (s step) apply(content string) (_ string, legal bool) {
	switch {
	case s.f == "enqueue":
		return content + string(rune(s.value)), true
	case content == "":
		return content, s.value == 0
	}
	return content[1:], s.value < 0 || s.value == int(content[0])
}
