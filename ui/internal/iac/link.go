package iac

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"sync"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/sessions"
	"farescope/ui/internal/settings"
)

// Link is the only way to the network for the pane and the live commands. It
// guards each command, and journals each datagram before it is sent or shown.
type Link struct {
	// Log keeps the latest datagrams.
	Log Log
	// Record journals an entry, and Observe, if set, shows one. Both may be
	// replaced before the link is opened.
	Record  func(sessions.Entry)
	Observe func(*Entry)

	settings settings.Settings
	journal  *sessions.Journal
	resends  resends

	turn     sync.Mutex // held from the guard to the answer; guards the next two
	sequence int        // of the last poll
	sent     int

	mutex  sync.Mutex
	client *controller.Client
	local  netip.AddrPort
	closed bool
}

// NewLink makes a link that has no port yet.
func NewLink(chosen settings.Settings, journal *sessions.Journal) *Link {
	// Polls start at a random number, so that one run's late 82 is not the next run's answer.
	return &Link{settings: chosen, journal: journal, sequence: rand.IntN(255), Record: func(entry sessions.Entry) { _ = journal.Record(entry) }}
}

// Open binds a reply port in place of any other, and sends nothing.
func (l *Link) Open(local netip.AddrPort) (*controller.Client, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	switch {
	case l.closed:
		return nil, net.ErrClosed
	case l.client != nil && l.local == local:
		return l.client, nil
	case l.client != nil:
		_ = l.client.Close()
	}
	var err error
	if l.client, err = controller.Listen(local, l.observe); err != nil {
		return nil, fmt.Errorf("%w, so nothing was sent; close the program that holds it, such as the access server or another farescope, "+
			"and check the address to bind", err)
	}
	l.local = local
	return l.client, nil
}

// IsOpen reports whether the link holds a port.
func (l *Link) IsOpen() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.client != nil
}

// Close frees the port for good.
func (l *Link) Close() error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	client := l.client
	if l.client, l.closed = nil, true; client == nil {
		return nil
	}
	return client.Close()
}

func (l *Link) observe(datagram controller.Datagram) error {
	entry := &Entry{Datagram: datagram, Name: nameOf(l.settings.IAC.Controllers, datagram.Peer.Addr()),
		Subject: "datagram:" + datagram.Time.UTC().Format(time.RFC3339Nano)}
	l.resends.mark(entry)
	report := entry.Report().Masked()
	entry.describe(report)
	l.Record(entry.journalled(report))
	if datagram.Sent {
		// A 03 that the journal lacks could be sent again, and delete an event unseen.
		if len(acknowledgedCards(datagram.Frame)) > 0 {
			if err := l.journal.Sync(); err != nil {
				return refuse("03 was not sent, as %w", err)
			}
		}
		l.sent++
	}
	l.Log.Add(entry)
	if l.Observe != nil {
		l.Observe(entry)
	}
	return nil
}

// Exchange is a command and what came of it.
type Exchange struct {
	Command iac500.Frame
	Sent    bool // it may have reached the controller
	Answer  controller.Datagram
	Err     error // why there is no answer
}

// Outcome concludes the exchange. It holds no secret.
func (e Exchange) Outcome() (decoders.Verdict, string) {
	switch {
	case e.Err == nil:
		return outcome(e.Command, e.Answer)
	case e.Sent:
		return decoders.Undecided, Name(e.Command) + ": " + e.Err.Error()
	default:
		return decoders.Fail, e.Err.Error()
	}
}

// Send guards a command, sends it and waits for its answer.
func (l *Link) Send(ctx context.Context, route Route, order Order, confirmed bool) Exchange {
	l.turn.Lock()
	defer l.turn.Unlock()
	exchange, before := Exchange{Command: order.Frame}, l.sent
	// The client never resends a time, which would be stale; here it can be made anew.
	retries := 0
	if order.fresh && order.Frame.Function() == setClock {
		retries = route.Retries
	}
	for attempt := 1; ; attempt++ {
		exchange.Answer, exchange.Err = l.attempt(ctx, route, &order, confirmed)
		if silence, silent := errors.AsType[*controller.NoReplyError](exchange.Err); !silent {
			break
		} else if attempt > retries {
			silence.Attempts = l.sent - before
			break
		}
	}
	exchange.Command, exchange.Sent = order.Frame, l.sent > before
	exchange.Answer.Attempt = l.sent - before
	if errors.Is(exchange.Err, context.Canceled) {
		exchange.Err = errors.New("interrupted before the command was sent")
		if exchange.Sent {
			exchange.Err = errors.New("outcome unknown: interrupted before the reply; check the gate before sending the command again")
		}
	}
	return exchange
}

func (l *Link) attempt(ctx context.Context, route Route, order *Order, confirmed bool) (_ controller.Datagram, err error) {
	if order.fresh {
		l.sequence = l.sequence%255 + 1
		if order.Frame, err = freshFrame(order.Frame.Function(), time.Now(), l.sequence); err != nil {
			return controller.Datagram{}, Refusal{err}
		}
	}
	if err := l.Check(route, *order, confirmed); err != nil {
		return controller.Datagram{}, err
	}
	client, err := l.Open(route.Local)
	if err != nil {
		return controller.Datagram{}, err
	}
	return client.Send(ctx, route.request(*order, confirmed))
}
