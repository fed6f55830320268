package runtime

import "time"

// TimeTimer is time.Timer. It may fire at any moment, whatever its duration. Only one from
// time.AfterFunc needs a goroutine: see alarm for the others.
type TimeTimer struct {
	C <-chan time.Time

	clockwork
}

// TimeTicker is time.Ticker.
type TimeTicker struct {
	C <-chan time.Time

	clockwork
}

// A clockwork has either ticks or an action.
type clockwork struct {
	ticks   chan time.Time
	action  func()
	armed   bool // whether the action is still to run
	watched bool // whether a goroutine is about to look at armed
}

func newTicks(repeats bool) chan time.Time {
	ticks := make(chan time.Time, 1)
	tick := struct{ Element time.Time }{time.Now()} // as package lower wraps an element
	modelOf(ticks).alarm = alarm{set: true, tick: tick, running: true, repeats: repeats}
	return ticks
}

// TimeAfter is time.After.
func TimeAfter(time.Duration) <-chan time.Time { return newTicks(false) }

// TimeNewTimer is time.NewTimer.
func TimeNewTimer(time.Duration) *TimeTimer {
	ticks := newTicks(false)
	return &TimeTimer{ticks, clockwork{ticks: ticks}}
}

// TimeAfterFunc is time.AfterFunc.
func TimeAfterFunc(_ time.Duration, action func()) *TimeTimer {
	t := &TimeTimer{clockwork: clockwork{action: action, armed: true, watched: true}}
	go t.watch()
	return t
}

// watch runs the action unless the timer has been stopped. The scheduler picks the moment.
func (w *clockwork) watch() {
	enter()
	due, action := w.armed, w.action
	w.armed, w.watched = false, false
	if !due {
		leave("", w)
		return
	}
	leave("fire %s", w)
	action()
}

// set stops or restarts the timer, and reports whether it was running.
func (w *clockwork) set(running bool) (was bool) {
	enter()
	start := false
	switch {
	case w.ticks != nil:
		was = setAlarm(modelOf(w.ticks), running)
	case w.action != nil:
		was, w.armed = w.armed, running
		start = running && !w.watched
		w.watched = w.watched || running
	default:
		leave("", w)
		panic("time: a Timer or Ticker is not initialized")
	}
	if running {
		leave("reset %s", w)
	} else {
		leave("stop %s", w)
	}
	if start {
		go w.watch()
	}
	return was
}

// setAlarm is set for a timer with a channel. Since Go 1.23 it runs until its tick is received.
// Before that it may have fired already, and the tick then stays in the buffer.
func setAlarm(c *Chan, running bool) (was bool) {
	if oldTimers() && c.alarm.running && !likely() {
		if tick := c.alarm.ring(); c.length == 0 {
			c.push(tick)
		}
	}
	was, c.alarm.running = c.alarm.running, running
	return was
}

// Stop reports whether the timer was running.
func (t *TimeTimer) Stop() bool { return t.set(false) }

// Reset reports whether the timer was running.
func (t *TimeTimer) Reset(time.Duration) bool { return t.set(true) }

// TimeNewTicker is time.NewTicker.
func TimeNewTicker(period time.Duration) *TimeTicker {
	if period <= 0 {
		panic("non-positive interval for NewTicker")
	}
	ticks := newTicks(true)
	return &TimeTicker{ticks, clockwork{ticks: ticks}}
}

// TimeTick is time.Tick.
func TimeTick(period time.Duration) <-chan time.Time {
	if period <= 0 {
		return nil
	}
	return newTicks(true)
}

// Stop does nothing to the zero Ticker.
func (t *TimeTicker) Stop() {
	if t.ticks != nil {
		t.set(false)
	}
}

// Reset starts the ticks again.
func (t *TimeTicker) Reset(period time.Duration) {
	if period <= 0 {
		panic("non-positive interval for Ticker.Reset")
	}
	t.set(true)
}
