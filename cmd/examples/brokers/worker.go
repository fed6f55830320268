package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/qproof/qproof/history"
)

// callTimeout is how long a call may take before it is in doubt.
const callTimeout = 5 * time.Second

// A worker is the client of one goroutine. It connects afresh after every error, so that
// no library has to reconnect or resend behind the recorder's back.
type worker struct {
	broker broker
	server *server
	rec    *history.Client[int]
	client client // nil while it is not connected
}

// attempt makes one call, once. An error from the call is part of the history, and the run
// goes on. The error that attempt returns ends the run.
func (w *worker) attempt(ctx context.Context, call func(context.Context, client) error) error {
	if err := w.connect(ctx); err != nil {
		return err
	}
	limited, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	if call(limited, w.client) != nil {
		w.disconnect()
	}
	return ctx.Err()
}

// connect keeps trying, since the server may die while it connects.
func (w *worker) connect(ctx context.Context) error {
	for w.client == nil {
		addr, err := w.server.address()
		if err != nil {
			return err
		}
		if w.client, err = w.broker.connect(ctx, addr, w.rec); err != nil {
			select {
			case <-ctx.Done():
				return fmt.Errorf("connecting to %s: %w", addr, errors.Join(err, ctx.Err()))
			case <-time.After(10 * time.Millisecond):
			}
		}
	}
	return nil
}

func (w *worker) disconnect() {
	if w.client != nil {
		w.client.close()
		w.client = nil
	}
}
