package main

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/qproof/qproof/history"
)

const (
	messages  = 2000 // numbered from 1; distinct values let a report name each one that is lost
	backlog   = 200  // how far the consumers stay behind, so that a fault has something to lose
	producers = 3
	consumers = 3

	runTimeout = 30 * time.Second // a run takes about a second
)

// A broker is a kind of server, with the library that talks to it.
type broker interface {
	program() program

	// setUp creates the queue, once, before there are clients.
	setUp(ctx context.Context, addr string) error

	// connect returns a client of the queue at addr, which records its calls in rec.
	connect(ctx context.Context, addr string, rec *history.Client[int]) (client, error)
}

// A client is one connection, for one goroutine. Each method records what it did and saw,
// also when it returns an error.
type client interface {
	publish(ctx context.Context, id int) error
	consume(ctx context.Context) error // takes at most one message, and answers it if the broker expects that
	drain(ctx context.Context) error   // takes messages until the broker holds none
	close()
}

// A workload is one run against one server.
type workload struct {
	broker   broker
	server   *server
	kill     bool
	recorder history.Recorder[int]
	lastID   atomic.Int64
}

// record starts a server with an empty queue, runs the producers and consumers, and drains what they leave.
func record(ctx context.Context, b broker, kill bool) (_ *history.History, err error) {
	ctx, cancel := context.WithTimeout(ctx, runTimeout)
	defer cancel()
	w := &workload{broker: b, kill: kill}
	if w.server, err = startServer(ctx, b.program()); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, w.server.close()) }()

	if err := b.setUp(ctx, w.server.addr); err != nil {
		return nil, err
	}
	if err := w.traffic(ctx); err != nil {
		return nil, err
	}
	// Only now is every other client done, so what the drain does not find is not coming.
	if err := w.drain(ctx); err != nil {
		return nil, fmt.Errorf("the drain did not finish: %w", err)
	}
	return w.recorder.History()
}

// traffic publishes all the messages. Each one beyond the backlog gives a consumer a turn.
func (w *workload) traffic(ctx context.Context) error {
	turns := make(chan struct{}, messages)
	var producing, consuming errgroup.Group
	for range producers {
		producing.Go(func() error { return w.produce(ctx, turns) })
	}
	for range consumers {
		consuming.Go(func() error { return w.consume(ctx, turns) })
	}
	err := producing.Wait()
	close(turns)
	return errors.Join(err, consuming.Wait())
}

func (w *workload) produce(ctx context.Context, turns chan<- struct{}) error {
	me := w.newWorker()
	defer me.disconnect()
	for {
		id := int(w.lastID.Add(1))
		if id > messages {
			return nil
		}
		if w.kill && id == messages/2 {
			if err := w.crash(ctx); err != nil {
				return err
			}
		}
		if err := me.attempt(ctx, func(ctx context.Context, c client) error { return c.publish(ctx, id) }); err != nil {
			return err
		}
		if id > backlog {
			turns <- struct{}{}
		}
	}
}

func (w *workload) consume(ctx context.Context, turns <-chan struct{}) error {
	me := w.newWorker()
	defer me.disconnect()
	for range turns {
		if err := me.attempt(ctx, func(ctx context.Context, c client) error { return c.consume(ctx) }); err != nil {
			return err
		}
	}
	return nil
}

// crash kills the server while the other clients are in the middle of their calls.
func (w *workload) crash(ctx context.Context) error {
	w.recorder.Note("kill -9 " + w.broker.program().name)
	if err := w.server.restart(ctx); err != nil {
		return err
	}
	w.recorder.Note("the server is back")
	return nil
}

func (w *workload) drain(ctx context.Context) error {
	me := w.newWorker()
	defer me.disconnect()
	if err := me.connect(ctx); err != nil {
		return err
	}
	return me.client.drain(ctx)
}

func (w *workload) newWorker() *worker {
	return &worker{broker: w.broker, server: w.server, rec: w.recorder.Client()}
}
