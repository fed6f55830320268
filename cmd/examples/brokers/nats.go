package main

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/qproof/qproof/history"
)

const (
	natsQueue = "jobs"                 // the name of the stream, its subject and its consumer
	lease     = 500 * time.Millisecond // a delivery that is not acked by then is made again
)

// A jetStream is a work queue of NATS JetStream, on disk, with one pull consumer and explicit acks.
type jetStream struct{}

// Without --addr, nats-server listens on every interface. Without --config, it reads no file.
func (jetStream) program() program {
	return program{name: "nats-server", ready: "Server is ready", args: func(port, folder string) []string {
		return []string{"--addr", loopback, "--port", port, "--jetstream", "--store_dir", folder}
	}}
}

func (jetStream) setUp(ctx context.Context, addr string) error {
	js, err := dialJetStream(addr)
	if err != nil {
		return err
	}
	defer js.Conn().Close()
	stream, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: natsQueue, Retention: jetstream.WorkQueuePolicy, Storage: jetstream.FileStorage})
	if err != nil {
		return err
	}
	_, err = stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{Durable: natsQueue, AckPolicy: jetstream.AckExplicitPolicy, AckWait: lease})
	return err
}

func (jetStream) connect(ctx context.Context, addr string, rec *history.Client[int]) (client, error) {
	js, err := dialJetStream(addr)
	if err != nil {
		return nil, err
	}
	consumer, err := js.Consumer(ctx, natsQueue, natsQueue)
	if err != nil {
		js.Conn().Close()
		return nil, err
	}
	return &natsClient{js: js, consumer: consumer, rec: rec}, nil
}

// By default, nats.go holds on to what is sent during an outage, and sends it once it has reconnected.
func dialJetStream(addr string) (jetstream.JetStream, error) {
	quiet := nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}) // the calls fail too, and are recorded
	conn, err := nats.Connect("nats://"+addr, nats.NoReconnect(), quiet)
	if err != nil {
		return nil, err
	}
	js, err := jetstream.New(conn)
	if err != nil {
		conn.Close()
	}
	return js, err
}

type natsClient struct {
	js         jetstream.JetStream
	consumer   jetstream.Consumer
	rec        *history.Client[int]
	deliveries int
}

func (c *natsClient) publish(ctx context.Context, id int) error {
	call := c.rec.StartEnqueue(id)
	_, err := c.js.Publish(ctx, natsQueue, []byte(bodyOf(id)), jetstream.WithRetryAttempts(0))
	switch {
	case err == nil:
		call.Done()
	case errors.Is(err, jetstream.ErrNoStreamResponse): // no stream was listening
		call.Fail()
	default:
		call.InDoubt()
	}
	return err
}

// consume gives back every twentieth delivery, as a worker does whose job has failed.
func (c *natsClient) consume(ctx context.Context) error {
	call := c.rec.StartDequeue()
	got, err := c.fetch(1)
	if len(got) == 0 {
		// This is not Empty. A fetch also ends with no message and no error if the client
		// gives up waiting, and then a message may be on its way.
		call.InDoubt()
		return err
	}
	call.Took(got[0].id)
	if c.deliveries++; c.deliveries%20 == 0 {
		return c.nack(got[0])
	}
	return c.ack(ctx, got[0])
}

// ack uses DoubleAck, which waits for the server to confirm. A plain Ack only sends.
func (c *natsClient) ack(ctx context.Context, d delivery) error {
	call := c.rec.StartAck(d.id)
	err := d.DoubleAck(ctx)
	if err == nil {
		call.Done()
	} else {
		call.InDoubt()
	}
	return err
}

// nack is always in doubt, since Nak only sends.
func (c *natsClient) nack(d delivery) error {
	call := c.rec.StartNack(d.id)
	err := d.Nak()
	call.InDoubt()
	return err
}

func (c *natsClient) drain(ctx context.Context) error {
	call := c.rec.StartDrain()
	for {
		switch empty, err := c.drainSome(ctx, call); {
		case err != nil:
			call.InDoubt()
			return err
		case empty:
			call.Done()
			return nil
		}
	}
}

// drainSome takes a batch for good. A fetch of nothing does not show that the queue is empty:
// messages may be out on a lease that has yet to run out. Only the server knows.
func (c *natsClient) drainSome(ctx context.Context, call history.BatchCall[int]) (empty bool, _ error) {
	got, err := c.fetch(20)
	for _, d := range got {
		call.Took(d.id)
		err = errors.Join(err, d.DoubleAck(ctx))
	}
	if err != nil || len(got) > 0 {
		return false, err
	}
	info, err := c.consumer.Info(ctx)
	if err != nil {
		return false, err
	}
	if info.NumPending == 0 && info.NumAckPending == 0 {
		return true, nil
	}
	time.Sleep(lease / 10)
	return false, nil
}

// A delivery is a message, with the number that it carries.
type delivery struct {
	jetstream.Msg
	id int
}

// fetch returns the messages that are ready, up to most. It may return some beside an error.
func (c *natsClient) fetch(most int) (got []delivery, _ error) {
	batch, err := c.consumer.FetchNoWait(most)
	if err != nil {
		return nil, err
	}
	for msg := range batch.Messages() {
		got = append(got, delivery{msg, idOf(string(msg.Data()))})
	}
	return got, batch.Error()
}

func (c *natsClient) close() { c.js.Conn().Close() }
