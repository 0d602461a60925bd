package controller

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"farescope/decoders/iac500"
)

// Request is one command to one controller.
type Request struct {
	To      netip.AddrPort
	Frame   iac500.Frame
	Timeout time.Duration // for each attempt
	Retries int           // further attempts, made only if the command is repeatable
	// Confirmed says that the user knows the command's consequence and agrees.
	Confirmed bool
	// Probe says that a frame with a fault is meant as it is. It is of class D.
	Probe bool
}

// The refusals of Check.
var (
	ErrUnconfirmed = errors.New("the command needs confirmation") // class C! or D, not agreed to
	ErrWrongFrame  = errors.New("the frame is wrong")             // and not meant as a probe
)

// Check is the guard that Send applies, for callers that ask before they bind a port.
func (r Request) Check() error {
	if !r.Frame.Safety().Risk.NeedsConsent() {
		return nil
	}
	if fault := r.Frame.Fault(); fault != nil && !r.Probe {
		return fmt.Errorf("%w (%w)", ErrWrongFrame, fault)
	}
	if !r.Confirmed {
		return ErrUnconfirmed
	}
	return nil
}

// NoReplyError is a time-out. The command may or may not have been carried out.
type NoReplyError struct {
	Request   Request
	ReplyPort uint16
	Attempts  int
	// Heard is the sender of a frame that came meanwhile and was not the answer:
	// the controller, or another address whose frame would have been. It is
	// invalid if there was neither.
	Heard netip.Addr
}

func (e *NoReplyError) Error() string {
	tries := "1 attempt"
	if e.Attempts > 1 {
		tries = fmt.Sprintf("%d attempts", e.Attempts)
	} else if !e.Request.Frame.Safety().Repeatable {
		tries = "not resent, as that is unsafe"
	}
	return fmt.Sprintf("outcome unknown: no reply from %s in %s (%s); %s", e.Request.To, e.Request.Timeout, tries, e.Advice())
}

// Advice is the next step, as the end of a sentence.
func (e *NoReplyError) Advice() string {
	switch {
	case e.Heard == e.Request.To.Addr():
		return fmt.Sprintf("other frames from it did pass the firewall to UDP port %d, so check its command port and allow a longer timeout", e.ReplyPort)
	case e.Heard.IsValid():
		return fmt.Sprintf("a reply from %s did pass the firewall to UDP port %d, so check which is the controller's address", e.Heard, e.ReplyPort)
	default:
		return fmt.Sprintf("check the address, that the controller replies to UDP port %d, and that the firewall lets that port in", e.ReplyPort)
	}
}

// exchange is a command in flight. A nil one has nothing to judge.
type exchange struct {
	request             Request
	firstSent, lastSent time.Time
	attempts            int
	best                Datagram
	heard               netip.Addr // as in NoReplyError
	answered            chan struct{}
}

// judge matches by IP address alone: the manual gives no source port for replies.
func (e *exchange) judge(datagram *Datagram) {
	if e == nil || e.best.Match == iac500.Answer || datagram.Time.Before(e.firstSent) {
		return
	}
	sender, match := datagram.Peer.Addr(), e.request.Frame.Match(datagram.Frame)
	if sender != e.request.To.Addr() {
		// Other controllers' events are everyday traffic, and say nothing of this one.
		if match == iac500.Answer && !datagram.Frame.Function().Unasked() && !e.heard.IsValid() {
			e.heard = sender
		}
		return
	}
	if e.heard, datagram.Match = sender, match; match != iac500.Unrelated {
		datagram.RoundTrip, datagram.Attempt = max(0, datagram.Time.Sub(e.lastSent)), e.attempts
	}
}

func (e *exchange) take(datagram Datagram) {
	if datagram.Match == iac500.Unrelated {
		return
	}
	if datagram.Match == iac500.Answer || !e.best.Frame.Intact() {
		e.best = datagram
	}
	if datagram.Match == iac500.Answer {
		close(e.answered)
	}
}

// Send sends a command and gives its answer, which may be an error report or
// damaged: decode it before trusting it. Commands take turns, because most
// answers do not say what they answer.
func (c *Client) Send(ctx context.Context, request Request) (Datagram, error) {
	if err := errors.Join(request.Check(), ctx.Err()); err != nil {
		return Datagram{}, err
	}
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return Datagram{}, ctx.Err()
	}
	flight := &exchange{request: request, answered: make(chan struct{})}
	err := c.attempt(ctx, flight)
	for errors.Is(err, errTimeout) && flight.attempts <= request.Retries && request.Frame.Safety().Repeatable {
		err = c.attempt(ctx, flight)
	}

	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.inFlight = nil
	switch {
	case flight.best.Match != iac500.Unrelated:
		return flight.best, nil
	case errors.Is(err, errTimeout):
		return Datagram{}, &NoReplyError{Request: request, ReplyPort: c.Address().Port(), Attempts: flight.attempts, Heard: flight.heard}
	default:
		return Datagram{}, err
	}
}

var errTimeout = errors.New("timeout")

func (c *Client) attempt(ctx context.Context, flight *exchange) error {
	if err := c.transmit(flight); err != nil {
		return err
	}
	c.timer.Reset(flight.request.Timeout)
	defer c.timer.Stop()
	select {
	case <-flight.answered:
		return nil
	case <-c.timer.C:
		return errTimeout
	case <-ctx.Done():
		return ctx.Err()
	case <-c.finished:
		return net.ErrClosed
	}
}

// transmit is the only way out of the socket.
func (c *Client) transmit(flight *exchange) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if flight.best.Match == iac500.Answer {
		return nil // it came as the last attempt timed out
	}
	request := flight.request
	flight.attempts++
	if err := c.observe(Datagram{Time: time.Now(), Sent: true, Peer: request.To, Frame: request.Frame, Attempt: flight.attempts}); err != nil {
		return err
	}
	flight.lastSent, c.inFlight = time.Now(), flight
	if flight.attempts == 1 {
		flight.firstSent = flight.lastSent
	}
	if _, err := c.socket.WriteToUDPAddrPort(request.Frame, request.To); err != nil {
		return fmt.Errorf("the command could not be sent to %s (%w); check the cable, and that this computer has an address on that network", request.To, cause(err))
	}
	return nil
}
