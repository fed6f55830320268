package program

import "github.com/qproof/qproof/encode/internal/ir"

// needsScheduler is what a Machine refuses if it is not from StartScheduled.
const needsScheduler = "a goroutine, a blocking primitive or a free choice, which only verify's search can run"

// scheduling is the part of a runner that deals with goroutines, sections and choices.
type scheduling struct {
	// early is n for the constructor's n-th goroutine and those that it starts, else 0.
	early int
	depth int      // of sections
	turn  *attempt // nil unless the runner is making a Scheduled move
}

// schedule executes an instruction for which Schedules holds.
func (r *runner) schedule(in *ir.Instr, args []Value) {
	switch {
	case in.Op == ir.Choose:
		if k, ok := r.choose(int(r.compute(args[0]).Bits)); ok {
			r.finish(ir.Integer(int64(k)))
		}
	case r.turn == nil && !r.settingUp:
		r.askScheduler()
	case in.Op == ir.Spawn:
		r.spawn(args[0])
	case in.Op == ir.Enter:
		r.depth++
		r.finish()
	case in.Op == ir.Leave:
		r.depth--
		r.say(args)
		r.finish()
	case r.settingUp:
		r.refuse("a constructor or an initialiser that waits")
	default:
		r.say(args)
		r.wait()
	}
}

func (r *runner) askScheduler() {
	if r.scheduled {
		r.stop(Access{Op: Scheduled, Atomic: true})
	} else {
		r.refuse(needsScheduler)
	}
}

// say keeps the words of a Leave or a Wait for the report.
func (r *runner) say(args []Value) {
	if text := r.stringOf(args[0]); r.turn != nil && text != "" {
		r.turn.text, r.turn.about = text, args[1]
	}
}

// wait abandons the section.
func (r *runner) wait() {
	r.turn.waits = true
	r.stop(Access{Op: Scheduled})
}

// choose returns a number below n, and every one is tried in some run. If ok is false the
// runner has stopped to ask, and will execute the current instruction again with the
// answer. So an instruction may choose only once, and before it changes anything.
func (r *runner) choose(n int) (k int, ok bool) {
	switch t := r.turn; {
	case n <= 1:
		return 0, true
	case r.settingUp:
		r.refuse("a free choice in a constructor or an initialiser, such as a test of runtime.NumCPU or the clock, " +
			"a random number, a range over a map or a select with several ready cases")
	case t == nil:
		r.askScheduler()
	default:
		if t.made == len(t.choices) {
			t.choices = append(t.choices, choice{0, n})
		}
		t.made++
		return t.choices[t.made-1].taken, true
	}
	return 0, false
}

func (r *runner) spawn(body Value) {
	if body = r.use(body); body.Form != ir.FormFunc {
		r.panicf("go of nil func value")
		return
	}
	if r.settingUp {
		r.startUp.start(body, r.position(true))
		r.finish()
		return
	}
	r.finish()
	body, published := r.publish(body)
	r.turn.write(Address{}, Step{Published: published})
	r.turn.spawned = append(r.turn.spawned, body)
}

// accessInSection performs an access to shared memory at once.
func (r *runner) accessInSection(a Access) {
	step := r.performShared(a, r.turn.read(a))
	if r.blocked {
		r.wait()
	} else {
		r.turn.write(a.Address, step)
	}
}

// A startUp is the goroutines that the initialisers and the constructor started. They are
// run only once the constructor has returned. That loses no run, unless one of them
// conflicts with an access that came after its go statement.
type startUp struct {
	goroutines []Value
	first      Position
	// How many had been started when a cell was last used, and last written.
	used, written map[Address]int
}

func (s *startUp) start(body Value, at Position) {
	if len(s.goroutines) == 0 {
		s.first, s.used, s.written = at, map[Address]int{}, map[Address]int{}
	}
	s.goroutines = append(s.goroutines, body)
}

func (s *startUp) note(a Address, writes bool) {
	if len(s.goroutines) == 0 {
		return
	}
	if s.used[a] = len(s.goroutines); writes {
		s.written[a] = len(s.goroutines)
	}
}

// conflicts reports whether a, by the n-th goroutine, might have mattered to the constructor
// or seen something else if it had come sooner.
func (s *startUp) conflicts(n int, a Access) bool {
	return s.written[a.Address] >= n || a.Op != Read && s.used[a.Address] >= n
}
