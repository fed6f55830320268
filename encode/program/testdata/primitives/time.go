package primitives

import (
	"context"
	"errors"
	"time"
)

const soon = 50 * time.Microsecond

func clocks() []Case {
	return []Case{
		{"the zero Time", "tftff", func() string {
			var zero time.Time
			now := time.Now()
			return flags(zero.IsZero(), now.Add(-time.Hour).IsZero(), zero.Before(now), zero.After(now), now.Equal(zero))
		}},
		{"a deadline may have passed", "f t", func() string {
			deadline := time.Now().Add(soon)
			time.Sleep(soon / 2)
			return flags(time.Now().After(deadline))
		}},
		{"a loop until a deadline has few states", "done", func() string {
			for deadline := time.Now().Add(soon); time.Now().Before(deadline); {
			}
			return "done"
		}},
		{"durations are exact", "tttttttt", func() string {
			d, most := 2500*time.Millisecond, time.Duration(1<<63-1)
			return flags(d.Milliseconds() == 2500, d.Truncate(time.Second) == 2*time.Second, d.Round(time.Second) == 3*time.Second,
				(-d).Round(time.Second) == -3*time.Second, (-d).Abs() == d, (-most-1).Abs() == most, most.Round(time.Hour) == most, d.Round(0) == d)
		}},
		{"a timer fires at any moment", "f t", func() string { return flags(poll(time.After(soon))) }},
		{"and only once", "stuck", func() string { c := time.After(soon); <-c; <-c; return "" }},
		{"a timeout races with a sender", "1 timeout", func() string {
			c := make(chan int)
			go func() { c <- 1 }()
			select {
			case v := <-c:
				return digits(v)
			case <-time.After(soon):
				return "timeout"
			}
		}},
		{"a select with a timeout can be met", "f t", func() string {
			c := make(chan int)
			go func() {
				select {
				case <-c:
				case <-time.After(soon):
				}
			}()
			return flags(offer(c, 1))
		}},
		{"Stop and Reset", "tfffft00", func() string {
			t := time.NewTimer(soon)
			s := flags(t.Stop(), t.Stop(), poll(t.C), t.Reset(soon))
			tick := <-t.C
			return s + flags(t.Stop(), !tick.IsZero()) + digits(len(t.C), cap(t.C))
		}},
		{"a zero Timer", "panic", func() string { return flags(new(time.Timer).Stop()) }},
		{"AfterFunc runs unless Stop says otherwise", "ran stuck", func() string {
			ran := make(chan string, 1)
			if time.AfterFunc(soon, func() { ran <- "ran" }).Stop() {
				return "stopped and " + <-ran
			}
			return <-ran
		}},
		{"Reset runs it again", "f2", func() string {
			ran := make(chan int)
			t := time.AfterFunc(soon, func() { ran <- 1 })
			first := <-ran
			return flags(t.Reset(soon)) + digits(first+<-ran)
		}},
		{"a ticker repeats until it stops", "f", func() string {
			t := time.NewTicker(soon)
			<-t.C
			<-t.C
			t.Stop()
			stale := poll(t.C)
			t.Reset(soon)
			<-t.C
			return flags(stale)
		}},
		{"a ticker needs a period", "panic", func() string { time.NewTicker(0); return "" }},
		{"a loop of timers has few states", "1", func() string {
			c := make(chan int)
			go func() { c <- 1 }()
			for {
				select {
				case v := <-c:
					return digits(v)
				case <-time.After(soon):
				}
			}
		}},
	}
}

var errGiven = errors.New("given")

func why(err error) string {
	switch err {
	case nil:
		return "nil"
	case context.Canceled:
		return "canceled"
	case context.DeadlineExceeded:
		return "late"
	case errGiven:
		return "given"
	}
	return "other"
}

// An ownContext is done when the program closes its channel.
type ownContext struct {
	context.Context
	done chan struct{}
}

func (c ownContext) Done() <-chan struct{} { return c.done }

func (c ownContext) Err() error {
	if poll(c.done) {
		return errGiven
	}
	return nil
}

func contexts() []Case {
	root := context.Background()
	return []Case{
		{"Background", "niltf", func() string {
			_, limited := context.TODO().Deadline()
			return why(root.Err()) + flags(root.Done() == nil, limited)
		}},
		{"values", "12t", func() string {
			ctx, cancel := context.WithCancel(context.WithValue(root, "a", 1))
			cancel()
			ctx = context.WithoutCancel(context.WithValue(ctx, "b", 2))
			return digits(ctx.Value("a").(int), ctx.Value("b").(int)) + flags(ctx.Value("c") == nil && ctx.Err() == nil)
		}},
		{"cancel", "fnil,tcanceled", func() string {
			ctx, cancel := context.WithCancel(root)
			before := flags(poll(ctx.Done())) + why(ctx.Err())
			cancel()
			cancel()
			return before + "," + flags(poll(ctx.Done())) + why(ctx.Err())
		}},
		{"cancel spreads down and not up", "nil,canceled,given", func() string {
			top, stop := context.WithCancel(root)
			defer stop()
			middle, cancel := context.WithCancelCause(top)
			bottom, stop := context.WithCancel(context.WithValue(middle, 1, 1))
			defer stop()
			cancel(errGiven)
			return why(top.Err()) + "," + why(bottom.Err()) + "," + why(context.Cause(bottom))
		}},
		{"but not at once", "canceled nil", func() string {
			parent, cancel := context.WithCancel(root)
			child, stop := context.WithCancel(parent)
			defer stop()
			go cancel()
			<-parent.Done()
			return why(child.Err())
		}},
		{"a cancelled parent ends a select", "f", func() string {
			parent, cancel := context.WithCancel(root)
			child, stop := context.WithCancel(parent)
			defer stop()
			c := make(chan int)
			go func() {
				select {
				case <-c:
				case <-child.Done():
				}
			}()
			cancel()
			return flags(offer(c, 1))
		}},
		{"a timeout comes at any moment, and stays", "latelate nillate nilnil", func() string {
			ctx, cancel := context.WithTimeout(root, soon)
			defer cancel()
			return why(ctx.Err()) + why(ctx.Err())
		}},
		{"or before cancel", "canceled late", func() string {
			ctx, cancel := context.WithDeadline(root, time.Now().Add(soon))
			cancel()
			return why(ctx.Err())
		}},
		{"a timeout of zero has come", "late", func() string {
			ctx, cancel := context.WithTimeout(root, 0)
			defer cancel()
			return why(ctx.Err())
		}},
		{"a parent's timeout", "late,late,given,t", func() string {
			parent, cancel := context.WithTimeoutCause(root, soon, errGiven)
			defer cancel()
			child, stop := context.WithCancel(parent)
			defer stop()
			<-child.Done()
			_, limited := child.Deadline()
			return why(child.Err()) + "," + why(parent.Err()) + "," + why(context.Cause(child)) + "," + flags(limited)
		}},
		{"a parent of the program's own", "given", func() string {
			parent := ownContext{root, make(chan struct{})}
			child, cancel := context.WithCancel(parent)
			defer cancel()
			close(parent.done)
			<-child.Done()
			return why(child.Err())
		}},
		{"context.AfterFunc", "1", func() string {
			ctx, cancel := context.WithCancel(root)
			ran := make(chan int, 1)
			stop := context.AfterFunc(ctx, func() { ran <- 1 })
			if cancel(); stop() {
				return "stopped"
			}
			return digits(<-ran)
		}},
	}
}
