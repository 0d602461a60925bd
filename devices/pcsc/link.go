package pcsc

import (
	"bytes"
	"context"
	"errors"

	"farescope/decoders/mifare"
)

// link is a conversation with one card. After any refusal it selects the card
// again, so that the next command finds it awake. Its errors end the read.
type link struct {
	connection Connection
	uid        []byte
	apdus      int

	slots     []keySlot   // those that the reader may take, the one in use first
	slotWorks bool        // the reader has taken a key in slots[0]
	loaded    *mifare.Key // the key there now, if that is certain
	keyStored bool        // permanent memory may hold a key
}

var errSwapped = explain(ErrLifted, "another card took the place of the one being read; leave one card alone on the reader")

func newLink(connection Connection, storeKeys bool) *link {
	// Most readers have slot 00; the ACR128 and ACR1281 have only slot 20.
	slots := []keySlot{{volatileMemory, 0x00}, {volatileMemory, 0x20}}
	if storeKeys {
		slots = append(slots, keySlot{permanentMemory, 0x00})
	}
	return &link{connection: connection, slots: slots}
}

func (l *link) transmit(command []byte) ([]byte, status, error) {
	l.apdus++
	answer, err := l.connection.Transmit(command)
	if err != nil {
		return nil, statusNone, err
	}
	data, status := splitAnswer(answer)
	return data, status, nil
}

// selectCard wakes the card, and checks that it is still the same one.
func (l *link) selectCard() error {
	if err := l.connection.Reset(); err != nil {
		return err
	}
	uid, status, err := l.transmit(uidCommand())
	switch {
	case err != nil:
		return err
	case status == statusNone, status.fromCard(), status == statusOK && len(uid) == 0:
		return ErrLifted
	case status != statusOK:
		return explain(ErrReader, "the reader will not give the card's UID (status %04X); use a reader that supports MIFARE Classic", uint16(status))
	case l.uid != nil && !bytes.Equal(uid, l.uid):
		return errSwapped
	}
	l.uid = uid
	return nil
}

// exchange sends a command to the card. Whether a failure means that the card
// is gone shows when it is selected again.
func (l *link) exchange(ctx context.Context, command []byte) ([]byte, status, error) {
	if err := ctx.Err(); err != nil {
		return nil, statusNone, err
	}
	data, status, _ := l.transmit(command)
	if status == statusOK {
		return data, status, nil
	}
	if status == statusNone {
		l.loaded = nil // the reader may have been reset, or used by another program
	}
	return nil, status, l.selectCard()
}

// authenticate opens a sector, and tries once more if the answer is lost.
func (l *link) authenticate(ctx context.Context, sector int, with credential) (status status, err error) {
	for range 2 {
		if err = l.load(ctx, with.key); err != nil {
			return statusNone, err
		}
		_, status, err = l.exchange(ctx, authenticateCommand(mifare.FirstBlock(sector), with.keyType, l.slots[0]))
		if err != nil || status != statusNone {
			break
		}
	}
	return status, err
}

// load puts a key in the reader, and the first time finds the slot for it.
func (l *link) load(ctx context.Context, key mifare.Key) error {
	if l.loaded != nil && *l.loaded == key {
		return nil
	}
	l.loaded = nil
	// The second round follows a check that the card is there, without which
	// some readers refuse everything.
	var status status
	for range 2 {
		if err := ctx.Err(); err != nil {
			return err
		}
		if status = l.offer(key); status == statusOK {
			l.loaded = &key
			return nil
		}
		if err := l.selectCard(); err != nil {
			return err
		}
	}
	return l.keyRefusal(status)
}

// offer tries the slots in order until one takes the key.
func (l *link) offer(key mifare.Key) (status status) {
	for i, slot := range l.slots {
		_, status, _ = l.transmit(loadKeyCommand(slot, key))
		if slot.memory == permanentMemory && (status == statusOK || status == statusNone) {
			l.keyStored = true
		}
		if status == statusOK {
			l.slots, l.slotWorks = l.slots[i:i+1], true
		}
		if status == statusOK || status == statusNone {
			break
		}
	}
	return status
}

// keyRefusal is a reader that takes no key, and so can open no sector.
type keyRefusal struct{ error }

func (k keyRefusal) Unwrap() error { return k.error }

func (l *link) keyRefusal(status status) error {
	triedPermanent := l.slots[len(l.slots)-1].memory == permanentMemory
	switch {
	case status == statusNone:
		return keyRefusal{ErrReader}
	case l.slotWorks || triedPermanent:
		return keyRefusal{explain(ErrReader, "the reader refuses to load a key (status %04X); "+
			"plug it in again, or use a reader that supports MIFARE Classic", uint16(status))}
	default:
		return keyRefusal{ErrKeyStorage}
	}
}

// eraseStoredKey overwrites a key left in permanent memory. It adds a failure
// to the error that ended the read, if there is one.
func (l *link) eraseStoredKey(readErr error) error {
	if !l.keyStored {
		return readErr
	}
	factoryKey := mifare.Key{0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF}
	if _, status, _ := l.transmit(loadKeyCommand(l.slots[len(l.slots)-1], factoryKey)); status == statusOK {
		return readErr
	}
	const remedy = "a key may still be stored in the reader; read any card to the end to overwrite it"
	switch {
	case readErr == nil:
		return explain(ErrReader, "the card was read, but "+remedy)
	case errors.Is(readErr, ErrLifted):
		return explain(readErr, "the card was lifted before it was all read, and "+remedy)
	default:
		return explain(readErr, "the read was cut short, and "+remedy)
	}
}
