package iac

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/sessions"
)

// Refusal is the guard's answer to a command that may not be sent. Nothing was.
type Refusal struct{ error }

func (r Refusal) Unwrap() error { return r.error }

func refuse(format string, args ...any) error { return Refusal{fmt.Errorf(format, args...)} }

// Screen is the part of the guard that needs no disk, for asking before the user
// is made to confirm. It wraps controller.ErrWrongFrame and ErrUnconfirmed.
func Screen(route Route, order Order, confirmed bool) error {
	if risk := order.Frame.Safety().Risk; route.ReadOnly != "" && risk != iac500.RiskRead {
		return refuse("%s is of class %s, and %s allows only class R, so nothing was sent; no flag overrides that, so change the setting if you mean to send it",
			Name(order.Frame), risk, route.ReadOnly)
	}
	if err := route.request(order, confirmed).Check(); err != nil {
		return Refusal{err}
	}
	return nil
}

func (r Route) request(order Order, confirmed bool) controller.Request {
	return controller.Request{To: r.To, Frame: order.Frame, Timeout: r.Timeout, Retries: r.Retries, Confirmed: confirmed, Probe: order.Probe}
}

// Check is the whole guard, which Send applies to every command. The want of
// consent comes last, so that nobody agrees to what will be refused anyway.
func (l *Link) Check(route Route, order Order, confirmed bool) error {
	if err := Screen(route, order, true); err != nil {
		return err
	}
	if cards := acknowledgedCards(order.Frame); len(cards) > 0 {
		// The journal could not account for a second 03, nor for one that it masks.
		if len(cards) > 1 || HasSecret(iac500.Decode(order.Frame)) {
			return refuse("this probe may be read as a 03 and as another command too, so nothing was sent; probe with one frame of one function")
		}
		if err := l.checkSaved(route.To.Addr(), cards[0]); err != nil {
			return err
		}
	}
	return Screen(route, order, confirmed)
}

// Acknowledges reports whether the order may delete an event, so that Check reads the journals.
func (o Order) Acknowledges() bool { return len(acknowledgedCards(o.Frame)) > 0 }

const cardSize = 8

// acknowledgedCards lists the cards, in hex, whose event a frame may delete. What
// a controller makes of a malformed frame is unknown, so every reading counts.
func acknowledgedCards(frame iac500.Frame) (cards []string) {
	const functionAt, functionFromStart = 8, 4
	add := func(data []byte) { cards = append(cards, decoders.Bytes{Data: data[:min(len(data), cardSize)]}.Hex()) }
	own := -1 // where the frame's own function code is, if that is 03
	if frame.Function() == acknowledge {
		add(frame.Data())
		own, _ = decoders.Find(iac500.Decode(frame).Fields, "function").Span.ByteRange()
	}
	if frame.Intact() && frame.IsCommand() {
		return cards
	}
	for at, code := range frame {
		afterStart := at >= functionFromStart && bytes.HasPrefix(frame[at-functionFromStart:], []byte{0x5A, 0xA5})
		if iac500.Function(code) == acknowledge && at != own && (afterStart || at == functionAt) {
			add(frame[at+1:])
		}
	}
	return cards
}

// checkSaved passes only if a journal on disk holds an event of the card from
// the controller, and none holds a later 03 for it.
func (l *Link) checkSaved(from netip.Addr, card string) error {
	const rule = "03 deletes an event, so it is sent only once the event is safely on disk; nothing was sent, as "
	if len(card) < 2*cardSize {
		return refuse(rule + "this 03 names no whole card; give its 8 bytes")
	}
	if err := l.journal.Sync(); errors.Is(err, sessions.ErrOff) {
		return refuse(rule + "recording is off; turn sessions.record on, and receive the event again")
	} else if err != nil {
		return refuse(rule+"%w", err)
	}
	path, err := findEvent(l.settings.Sessions.Folder(), from, card)
	if err == nil && path != "" {
		err = syncFile(path)
	}
	switch {
	case err != nil:
		return refuse(rule+"the journals cannot be checked (%w); mend or move that file", err)
	case path == "":
		return refuse(rule+`no journal holds an unacknowledged event of card %s from %s; receive it first, with "farescope iac listen" or "farescope iac send poll"`,
			shortCard(card), from)
	default:
		return nil
	}
}

func shortCard(digits string) string { return cmp.Or(strings.TrimLeft(digits, "0"), "0") }

// findEvent gives a journal that holds the card's unacknowledged event, or "".
// Resends cannot be told from further events, so one 03 answers all that came before it.
func findEvent(folder string, from netip.Addr, card string) (string, error) {
	var acknowledged time.Time
	received := map[string]time.Time{} // by journal
	err := sessions.Search(folder, card, func(path string, entry sessions.Entry) {
		if entry.Kind != sessions.KindDatagram || entry.Datagram == nil || peerOf(entry).Addr() != from {
			return
		}
		frame := iac500.Frame(entry.Datagram.Frame.Data)
		switch {
		case entry.Datagram.Direction == sessions.Sent:
			for _, named := range acknowledgedCards(frame) {
				if named == card {
					delete(received, path) // whatever the clock did meanwhile
					acknowledged = later(acknowledged, entry.Time)
				}
			}
		case frame.Function() == storedEvent && frame.Intact() && (decoders.Bytes{Data: frame.Data()[:cardSize]}).Hex() == card:
			received[path] = entry.Time
		}
	})
	for path, at := range received {
		if at.After(acknowledged) {
			return path, err
		}
	}
	return "", err
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// syncFile makes an earlier journal outlast a power cut. Windows syncs only a
// file that is open for writing.
func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		if file, err = os.Open(path); err != nil {
			return err
		}
	}
	return errors.Join(file.Sync(), file.Close())
}
