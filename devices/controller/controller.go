// Package controller talks to IAC-500 controllers over UDP. It sends only what
// it is asked to: it never polls, and never acknowledges an event.
package controller

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"farescope/decoders/iac500"
)

// Datagram is one frame that was sent or received.
type Datagram struct {
	Time  time.Time
	Sent  bool
	Peer  netip.AddrPort
	Frame iac500.Frame

	Attempt   int           // from 1: of a sent frame, or the last one made before an answer
	Match     iac500.Match  // of a received frame, to the command then in flight
	RoundTrip time.Duration // since that command was last sent, unless it is unrelated
}

// Observer sees every datagram, one at a time and in order: a command before it
// is sent, and a received frame before it counts as an answer. An error keeps a
// command from being sent; for a received frame it changes nothing.
type Observer func(Datagram) error

// Client owns the port that controllers reply to.
type Client struct {
	socket   *net.UDPConn
	observe  Observer
	turn     chan struct{} // held by the one command in flight
	timer    *time.Timer   // that command's time-out
	finished chan struct{} // closed after the last datagram is observed

	mutex    sync.Mutex // orders observations, and guards inFlight
	inFlight *exchange
}

// backlog is how many datagrams may wait for a slow observer.
const backlog = 4096

// socketBuffer holds a burst of events while the process is not running.
const socketBuffer = 4 << 20

// Listen binds the reply port, which it never shares, and sends nothing.
func Listen(local netip.AddrPort, observe Observer) (*Client, error) {
	socket, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(local))
	if err != nil {
		return nil, fmt.Errorf("the reply port, UDP %d, cannot be opened (%w)", local.Port(), cause(err))
	}
	_ = socket.SetReadBuffer(socketBuffer) // the system may grant less
	client := &Client{socket: socket, observe: observe, turn: make(chan struct{}, 1), timer: time.NewTimer(0), finished: make(chan struct{})}
	client.timer.Stop()
	arrivals := make(chan Datagram, backlog)
	go client.read(arrivals)
	go client.dispatch(arrivals)
	return client, nil
}

// cause drops the addresses that a network error repeats.
func cause(err error) error {
	if operation, ok := errors.AsType[*net.OpError](err); ok {
		return operation.Err
	}
	return err
}

// Address is the local address that the client listens on.
func (c *Client) Address() netip.AddrPort { return c.socket.LocalAddr().(*net.UDPAddr).AddrPort() }

// Close frees the port. The observer is not called after it returns.
func (c *Client) Close() error {
	err := c.socket.Close()
	<-c.finished
	return err
}

// read keeps the socket drained and stamps each arrival, so that a frame which
// came before a command is not taken for its answer however slow the observer is.
func (c *Client) read(arrivals chan<- Datagram) {
	defer close(arrivals)
	buffer := make([]byte, 1<<16)
	for {
		size, peer, err := c.socket.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil { // other errors are echoes of ICMP, which a time-out covers
			arrivals <- Datagram{Time: time.Now(), Peer: peer, Frame: slices.Clone(buffer[:size])}
		}
	}
}

func (c *Client) dispatch(arrivals <-chan Datagram) {
	defer close(c.finished)
	for datagram := range arrivals {
		c.mutex.Lock()
		c.inFlight.judge(&datagram)
		_ = c.observe(datagram)
		c.inFlight.take(datagram)
		c.mutex.Unlock()
	}
}
