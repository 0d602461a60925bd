// Package pcsc reads MIFARE Classic cards on PC/SC readers. It never writes to
// a card: the only commands it can send ask for the UID, load a key into the
// reader, authenticate and read a block.
//
// [System] is this computer's PC/SC. [Watch] follows its readers and their
// cards, and [Read] reads one.
package pcsc

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
)

// Service is a set of readers: the computer's own, or a virtual one. It is
// safe for concurrent use, and its errors are of this package's kinds.
type Service interface {
	// Name says which back end this is.
	Name() string
	// Readers gives the readers as they are now, or ErrNoReader.
	Readers() ([]Reader, error)
	// Wait blocks until the readers differ from the known ones, the service
	// fails or ctx ends.
	Wait(ctx context.Context, known []Reader) error
	// Connect takes the card on a reader, and keeps other programs from it
	// until the connection is closed.
	Connect(ctx context.Context, reader string) (Connection, error)
}

// Connection is a card on a reader.
type Connection interface {
	// Transmit sends an APDU. The answer ends with the status word.
	Transmit(command []byte) ([]byte, error)
	// Reset selects the card again, which wakes it and ends its authentication.
	Reset() error
	Close() error
}

// Reader is the state of a reader at one moment.
type Reader struct {
	Name    string
	HasCard bool
	ATR     []byte // nil without a card, or when the card does not answer
	InUse   bool   // another program has the card to itself
	Events  int    // changes when a card is laid down or lifted
}

// Equal reports whether two states are the same.
func (r Reader) Equal(other Reader) bool {
	return r.Name == other.Name && r.HasCard == other.HasCard && bytes.Equal(r.ATR, other.ATR) &&
		r.InUse == other.InUse && r.Events == other.Events
}

// CardType names the card on the reader, as "MIFARE Classic 1K". It is empty
// without a card.
func (r Reader) CardType() string {
	if !r.HasCard {
		return ""
	}
	return identify(r.ATR).name
}

// Choose picks a reader by its name or part of it, in either case; an empty
// name matches all. Among several, one that holds a MIFARE Classic card comes
// first, then one with another contactless card, then an empty one.
func Choose(readers []Reader, name string) (Reader, error) {
	if len(readers) == 0 {
		return Reader{}, ErrNoReader
	}
	wanted := strings.ToLower(strings.TrimSpace(name))
	var matches []Reader
	for _, reader := range readers {
		if strings.EqualFold(reader.Name, wanted) {
			return reader, nil
		}
		if strings.Contains(strings.ToLower(reader.Name), wanted) {
			matches = append(matches, reader)
		}
	}
	if len(matches) == 0 {
		return Reader{}, explain(ErrUnknownReader, "no reader is named %q; use part of %s", name, quotedNames(readers))
	}
	return slices.MinFunc(matches, func(a, b Reader) int { return a.rank() - b.rank() }), nil
}

// rank puts last the security modules and tokens that never leave their slots.
func (r Reader) rank() int {
	switch card := identify(r.ATR); {
	case !r.HasCard:
		return 2
	case card.isClassic():
		return 0
	case card.contactless:
		return 1
	default:
		return 3
	}
}

func quotedNames(readers []Reader) string {
	names := make([]string, len(readers))
	for i, reader := range readers {
		names[i] = fmt.Sprintf("%q", reader.Name)
	}
	return strings.Join(names, " or ")
}
