package database

import (
	"context"
	"net"
	"time"
)

// How long the server may stay silent. lib/pq would otherwise wait for good on
// one that has stalled, whatever the query's context says.
const (
	stallLimit          = 35 * time.Second
	migrationStallLimit = 6 * time.Hour
)

type impatientDialer struct{ patience time.Duration }

func (d impatientDialer) Dial(network, address string) (net.Conn, error) {
	return d.DialTimeout(network, address, d.patience)
}

func (d impatientDialer) DialTimeout(network, address string, timeout time.Duration) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: timeout}).DialContext(context.Background(), network, address)
	if err != nil {
		return nil, err
	}
	return &impatientConn{Conn: conn, patience: d.patience}, nil
}

type impatientConn struct {
	net.Conn
	patience time.Duration
	// connecting is true while lib/pq's own, shorter deadline is in force.
	connecting bool
}

func (c *impatientConn) SetDeadline(t time.Time) error {
	c.connecting = !t.IsZero()
	return c.Conn.SetDeadline(t)
}

func (c *impatientConn) Read(b []byte) (int, error) {
	if !c.connecting {
		_ = c.SetReadDeadline(time.Now().Add(c.patience)) // If it is closed, Read says so.
	}
	return c.Conn.Read(b)
}

func (c *impatientConn) Write(b []byte) (int, error) {
	if !c.connecting {
		_ = c.SetWriteDeadline(time.Now().Add(c.patience))
	}
	return c.Conn.Write(b)
}
