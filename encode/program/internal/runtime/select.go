package runtime

// A Case is a send or a receive in a select statement.
type Case struct {
	Chan    *Chan
	Sends   bool
	Element any // to send
}

// noCase is the index that go/ssa gives the default of a select.
const noCase = -1

// A readiness says whether a case can go on.
type readiness int

const (
	blocked readiness = iota
	perhaps           // it depends on the clock, or on a cancel that is under way
	ready
)

// Send is the statement c <- element.
func (c *Chan) Send(element any) { Select([]Case{{c, true, element}}, true) }

// Receive is the expression <-c.
func (c *Chan) Receive() (element any, ok bool) {
	_, element, ok = Select([]Case{{Chan: c}}, true)
	return element, ok
}

// Select carries out any case that is ready, and returns its index and what it received. If
// there is none it waits if blocks is set, and otherwise returns noCase.
func Select(cases []Case, blocks bool) (index int, element any, ok bool) {
	enter()
	for {
		host := noCase
		if blocks {
			host = firstMeeting(cases)
		}
		index = pick(cases, !blocks || host != noCase)
		switch {
		case index != noCase:
			element, ok = cases[index].finish()
			return index, element, ok
		case !blocks:
			leave("find no case ready in a select on %s", firstChan(cases))
			return noCase, nil, false
		case host == noCase:
			stuck(cases)
		}
		t := park(cases, host)
		leave("start to wait on %s", cases[host].Chan)

		enter()
		outcome := *t
		unpark(cases, t)
		switch outcome.state {
		case served:
			cases[outcome.index].report()
			return outcome.index, outcome.element, !cases[outcome.index].Sends
		case asleep:
			if index = pickAmong(cases, perhaps); index == noCase {
				stuck(cases)
			}
			element, ok = cases[index].finish()
			return index, element, ok
		}
	}
}

// pick returns a case that can go on. It returns noCase if there is none or, if mayPass is
// set, if there need be none. A timer is the least likely choice.
func pick(cases []Case, mayPass bool) int {
	sure, unsure := count(cases, ready), count(cases, perhaps)
	switch {
	case sure > 0 && (unsure == 0 || likely()):
		return pickAmong(cases, ready)
	case unsure == 0, sure == 0 && mayPass && likely():
		return noCase
	}
	return pickAmong(cases, perhaps)
}

func count(cases []Case, r readiness) (n int) {
	for i := range cases {
		if cases[i].readiness() == r {
			n++
		}
	}
	return n
}

// pickAmong returns any case that has the given readiness, or noCase.
func pickAmong(cases []Case, r readiness) int {
	for i, skip := 0, choose(max(count(cases, r), 1)); i < len(cases); i++ {
		if cases[i].readiness() != r {
			continue
		}
		if skip == 0 {
			return i
		}
		skip--
	}
	return noCase
}

func (k *Case) readiness() readiness {
	switch c := k.Chan; {
	case c == nil:
	case c.closed:
		return ready
	case c.signal.set:
		return c.closing()
	case c.alarm.running && c.length == 0:
		return perhaps
	case c.capacity == 0:
		if c.parked.count(!k.Sends) > 0 {
			return ready
		}
	case k.Sends && c.length < c.capacity, !k.Sends && c.length > 0:
		return ready
	}
	return blocked
}

// finish carries out a case that is not blocked, and ends the section.
func (k *Case) finish() (element any, ok bool) {
	switch c := k.Chan; {
	case k.Sends && c.closed:
		k.report()
		fail("send on closed channel")
	case c.signal.set || c.closed && c.length == 0:
		c.catchUp()
		leave("find %s closed", c)
		return nil, false
	case c.alarm.set && c.length == 0:
		element = c.alarm.ring()
		leave("receive a timer's tick", c)
		return element, true
	case c.capacity == 0:
		element = c.parked.serve(!k.Sends, k.Element)
	case k.Sends:
		c.push(k.Element)
	default:
		element = c.pop()
	}
	k.report()
	return element, !k.Sends
}

// report ends the section in which k was carried out.
func (k *Case) report() {
	if k.Sends {
		leave("send on %s", k.Chan)
	} else {
		leave("receive from %s", k.Chan)
	}
}

// stuck waits for one of the cases.
func stuck(cases []Case) {
	switch c := firstChan(cases); {
	case c == nil:
		wait("waits for ever, on no channel or a nil one", c)
	case len(cases) > 1:
		wait("waits in a select on %s", c)
	case cases[0].Sends:
		wait("waits to send on %s", c)
	default:
		wait("waits to receive from %s", c)
	}
}

func firstChan(cases []Case) *Chan {
	for i := range cases {
		if cases[i].Chan != nil {
			return cases[i].Chan
		}
	}
	return nil
}

// firstMeeting returns the first case that needs a partner, or noCase.
func firstMeeting(cases []Case) int {
	for i := range cases {
		if cases[i].Chan != nil && cases[i].Chan.meets() {
			return i
		}
	}
	return noCase
}
