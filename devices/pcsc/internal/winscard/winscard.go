// Package winscard is the part of the PC/SC C interface that farescope calls.
// Build constraints choose the back end that supplies [Backend] and [Establish].
package winscard

import (
	"fmt"
	"time"
)

// Context is a connection to the PC/SC service. While GetStatusChange waits,
// only Cancel may be called: anything else blocks, and then so does Cancel.
type Context interface {
	ListReaders() ([]string, error)
	// GetStatusChange waits until a reader's state is not its Current one, and
	// fills in Event and ATR. It needs at least one state.
	GetStatusChange(states []ReaderState, timeout time.Duration) error
	Cancel() error
	// Connect shares the card with other programs, in either protocol.
	Connect(reader string) (Card, error)
	Release() error
}

// Card is a connection to a card.
type Card interface {
	BeginTransaction() error
	EndTransaction() error
	Transmit(command []byte) ([]byte, error)
	// Reconnect resets the card.
	Reconnect() error
	Disconnect() error
}

// PlugAndPlay is the name of a pretend reader whose state changes when a real
// one is plugged in or unplugged.
const PlugAndPlay = `\\?PnP?\Notification`

// ReaderState is a question to GetStatusChange, and its answer.
type ReaderState struct {
	Name           string
	Current, Event Flags
	ATR            []byte // stale unless Event has Present
}

// Flags is the state of a reader.
type Flags uint32

// The SCARD_STATE flags.
const (
	Changed   Flags = 0x02
	Unknown   Flags = 0x04
	Present   Flags = 0x20
	Exclusive Flags = 0x80
	Mute      Flags = 0x200
)

// Has reports whether a flag is set.
func (f Flags) Has(flag Flags) bool { return f&flag != 0 }

// Events counts the cards laid down and lifted.
func (f Flags) Events() int { return int(f >> 16) }

// Code is a failure as PC/SC numbers it.
type Code uint32

// The SCARD_E and SCARD_W codes that farescope tells apart.
const (
	UnknownReader     Code = 0x80100009
	Timeout           Code = 0x8010000A
	SharingViolation  Code = 0x8010000B
	NoSmartcard       Code = 0x8010000C
	CommError         Code = 0x80100013
	ReaderUnavailable Code = 0x80100017
	Shutdown          Code = 0x80100018
	NoService         Code = 0x8010001D
	ServiceStopped    Code = 0x8010001E
	NoReaders         Code = 0x8010002E
	UnresponsiveCard  Code = 0x80100066
	UnpoweredCard     Code = 0x80100067
	ResetCard         Code = 0x80100068
	RemovedCard       Code = 0x80100069
	SecurityViolation Code = 0x8010006A
)

func (c Code) Error() string { return fmt.Sprintf("PC/SC error %08X", uint32(c)) }

// Unavailable says why this program cannot reach PC/SC at all, and what to do.
type Unavailable string

func (u Unavailable) Error() string { return string(u) }
