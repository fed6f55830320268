package main

import (
	"context"
	"io"
	"net"
)

// lossyLifetime is how many reads a lossyConn lasts: enough for a drain on a new connection.
const lossyLifetime = 50

// A lossyConn breaks at the worst moment: the server has acted and replied, and the client
// never sees the reply. A failover, a proxy's restart or a time-out does the same.
type lossyConn struct {
	net.Conn
	reads int
}

func dialLossy(ctx context.Context, network, addr string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, network, addr)
	if err != nil {
		return nil, err
	}
	return &lossyConn{Conn: conn}, nil
}

func (c *lossyConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if n > 0 {
		c.reads++
	}
	if c.reads >= lossyLifetime {
		return 0, io.EOF
	}
	return n, err
}
