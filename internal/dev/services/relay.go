package services

import (
	"bytes"
	"context"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
)

// Relay stands for the network between one process and PostgreSQL.
type Relay struct {
	// URL leads to the database through the relay.
	URL string
	// LoseCommits breaks the connection between every second commit and its answer.
	LoseCommits atomic.Bool
	// Commits counts those seen while LoseCommits was set.
	Commits atomic.Int64

	mu   sync.Mutex
	link context.Context
	cut  context.CancelFunc
}

// NewRelay starts a relay that ends with the test.
func NewRelay(t testing.TB, database string) *Relay {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	address := must(url.Parse(database))
	target := address.Host
	address.Host, address.RawQuery = listener.Addr().String(), "sslmode=disable"
	r := &Relay{URL: address.String()}
	r.Mend()
	var all sync.WaitGroup
	t.Cleanup(func() { _ = listener.Close(); r.Cut(); all.Wait() })
	all.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			all.Go(func() { r.join(client, target) })
		}
	})
	return r
}

// Cut breaks every connection, and each new one until Mend.
func (r *Relay) Cut() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.cut()
}

// Mend lets connections through.
func (r *Relay) Mend() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.link, r.cut = context.WithCancel(context.Background())
}

func (r *Relay) join(client net.Conn, target string) {
	defer client.Close()
	r.mu.Lock()
	link := r.link
	r.mu.Unlock()
	server, err := new(net.Dialer).DialContext(link, "tcp", target)
	if err != nil {
		return
	}
	hangUp := func() { _, _ = client.Close(), server.Close() }
	defer context.AfterFunc(link, hangUp)()
	var both sync.WaitGroup
	both.Go(func() { defer hangUp(); r.pass(server, client) })
	both.Go(func() { defer hangUp(); r.pass(client, server) })
	both.Wait()
}

// committed is PostgreSQL's answer to a commit.
var committed = []byte("C\x00\x00\x00\x0bCOMMIT\x00")

func (r *Relay) pass(to, from net.Conn) {
	for buffer := make([]byte, 64<<10); ; {
		n, err := from.Read(buffer)
		if err != nil || r.LoseCommits.Load() && bytes.Contains(buffer[:n], committed) && r.Commits.Add(1)%2 == 1 {
			return
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
	}
}
