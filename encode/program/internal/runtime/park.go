package runtime

// maxParked bounds the cases that wait on one channel.
const maxParked = 256

// A parking lists the cases that wait on a channel. Only a select with an unbuffered channel
// parks, since a partner must be able to find it. Any other just waits until it can go on.
type parking struct {
	used  int // the spots from here on are free
	spots [maxParked]spot
}

// A spot holds one case of a parked select.
type spot struct {
	ticket  *ticket // nil if the spot is free
	index   int     // of the case
	sends   bool
	element any
	// home is room for the ticket, so that parking allocates nothing.
	home ticket
}

// A ticket is what the cases of one parked select share.
type ticket struct {
	state   ticketState
	index   int // of the case that was served
	element any // what it received
}

type ticketState int

const (
	asleep ticketState = iota
	woken              // a channel has changed, so the select must look again
	served             // a partner has carried out one of its cases
)

// add takes the first free spot.
func (p *parking) add() *spot {
	for i := range p.used {
		if p.spots[i].ticket == nil {
			return &p.spots[i]
		}
	}
	if p.used == maxParked {
		refuse("over 256 goroutines that wait on one channel")
	}
	p.used++
	return &p.spots[p.used-1]
}

func (p *parking) remove(t *ticket) {
	for i := range p.used {
		if p.spots[i].ticket == t {
			p.spots[i] = spot{}
		}
	}
	for p.used > 0 && p.spots[p.used-1].ticket == nil {
		p.used--
	}
}

// wake is called when a case of every parked select has become ready. In compiled Go they
// are then no longer there for a partner to find.
func (p *parking) wake() {
	for i := range p.used {
		if t := p.spots[i].ticket; t != nil && t.state == asleep {
			t.state = woken
		}
	}
}

// offers reports whether s holds a send, or else a receive, that a partner may carry out.
func (s *spot) offers(sends bool) bool {
	return s.ticket != nil && s.sends == sends && s.ticket.state == asleep
}

// count returns the number of parked sends, or else receives.
func (p *parking) count(sends bool) (n int) {
	for i := range p.used {
		if p.spots[i].offers(sends) {
			n++
		}
	}
	return n
}

// serve carries out any one parked send, or else receive. The two sides swap elements.
func (p *parking) serve(sends bool, element any) any {
	for i, skip := 0, choose(p.count(sends)); ; i++ {
		s := &p.spots[i]
		if !s.offers(sends) {
			continue
		}
		if skip == 0 {
			*s.ticket = ticket{served, s.index, element}
			offered := s.element
			s.element = nil
			return offered
		}
		skip--
	}
}

// park adds the cases to their channels, and to those whose closing would close them. The
// ticket lives in the channel of cases[host].
func park(cases []Case, host int) *ticket {
	first := cases[host].Chan.parked.add()
	t := &first.home
	first.hold(t, host, &cases[host])
	for i := range cases {
		if i == host || cases[i].Chan == nil {
			continue
		}
		cases[i].Chan.parked.add().hold(t, i, &cases[i])
		for c := cases[i].Chan.signal.parent; c != nil && c.signal.set; c = c.signal.parent {
			c.parked.add().hold(t, i, &cases[i])
		}
	}
	return t
}

func (s *spot) hold(t *ticket, index int, c *Case) {
	s.ticket, s.index, s.sends, s.element = t, index, c.Sends, c.Element
}

// unpark undoes park.
func unpark(cases []Case, t *ticket) {
	for i := range cases {
		for c := cases[i].Chan; c != nil; c = c.signal.parent {
			c.parked.remove(t)
		}
	}
}
