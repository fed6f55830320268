package main

import (
	"context"
	"errors"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"
	"github.com/redis/go-redis/v9/maintnotifications"

	"github.com/qproof/qproof/history"
)

const redisKey = "jobs"

// go-redis would log each connection that a kill refuses.
func init() { logging.Disable() }

// A redisList is a Redis list used as a queue, with LPUSH and RPOP.
type redisList struct {
	appendOnly  bool // the server logs each change to a file before it replies
	loseReplies bool // connections break now and then, just before a reply arrives
	retries     bool // leave go-redis's automatic retries on, to show what they do
}

func (b redisList) program() program {
	appendOnly := "no"
	if b.appendOnly {
		appendOnly = "yes"
	}
	// Unless its first argument names one, redis-server reads no configuration file.
	// With --appendfsync no, it writes the file before each reply but does not sync it. That
	// survives the death of the process. Only "always" would survive that of the machine.
	return program{name: "redis-server", ready: "Ready to accept connections", args: func(port, folder string) []string {
		return []string{"--bind", loopback, "--port", port, "--dir", folder, "--save", "", "--appendonly", appendOnly, "--appendfsync", "no"}
	}}
}

// A list comes into being with its first element.
func (redisList) setUp(context.Context, string) error { return nil }

func (b redisList) connect(ctx context.Context, addr string, rec *history.Client[int]) (client, error) {
	options := &redis.Options{
		Addr:       addr,
		MaxRetries: -1, // none; 0 would mean the default of 3

		ContextTimeoutEnabled: true,
		Protocol:              2, // the server sends nothing but replies

		// The worker reconnects, and the client goes nowhere but to addr.
		PoolSize:                 1,
		DialerRetries:            1,
		MaintNotificationsConfig: &maintnotifications.Config{Mode: maintnotifications.ModeDisabled},
	}
	if b.retries {
		options.MaxRetries = 0
	}
	if b.loseReplies {
		options.Dialer = dialLossy
	}
	c := redisClient{redis.NewClient(options), rec}
	if err := c.redis.Ping(ctx).Err(); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

type redisClient struct {
	redis *redis.Client
	rec   *history.Client[int]
}

func (c redisClient) publish(ctx context.Context, id int) error {
	call := c.rec.StartEnqueue(id)
	err := c.redis.LPush(ctx, redisKey, bodyOf(id)).Err()
	switch {
	case err == nil:
		call.Done()
	case refused(err):
		call.Fail()
	default:
		call.InDoubt() // the server may have acted, and only the reply be lost
	}
	return err
}

func (c redisClient) consume(ctx context.Context) error {
	call := c.rec.StartDequeue()
	body, err := c.redis.RPop(ctx, redisKey).Result()
	switch {
	case err == nil:
		call.Took(idOf(body))
	case errors.Is(err, redis.Nil):
		call.Empty()
		return nil
	case refused(err):
		call.Fail()
	default:
		call.InDoubt()
	}
	return err
}

func (c redisClient) drain(ctx context.Context) error {
	call := c.rec.StartDrain()
	for {
		switch bodies, err := c.redis.RPopCount(ctx, redisKey, 100).Result(); {
		case err == nil:
			for _, body := range bodies {
				call.Took(idOf(body))
			}
		case errors.Is(err, redis.Nil):
			call.Done()
			return nil
		default:
			call.InDoubt()
			return err
		}
	}
}

func (c redisClient) close() { _ = c.redis.Close() }

// refused reports whether the server itself answered with an error, such as LOADING or OOM.
// LPUSH and RPOP have then done nothing.
func refused(err error) bool {
	_, isReply := errors.AsType[redis.Error](err)
	return isReply
}
