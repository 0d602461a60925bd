package pcsc_test

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
)

// Access bytes, by the conditions of the data blocks and of the trailer.
const (
	factoryAccess = "FF0780" // 000, 001: key B is readable, and so useless
	eitherReads   = "787788" // 100, 011
	onlyBReads    = "0F00FF" // 011, 011
	nobodyReads   = "0870FF" // 111, 011
	brokenAccess  = "FF0781"
)

var testUID = []byte{0xDE, 0xAD, 0xBE, 0xEF}

func unhex(text string) []byte {
	raw, err := hex.DecodeString(text)
	if err != nil {
		panic(err)
	}
	return raw
}

func keyA(sector int) mifare.Key { return mifare.Key{0xA0, 1, 2, 3, 4, byte(sector)} }
func keyB(sector int) mifare.Key { return mifare.Key{0xB0, 1, 2, 3, 4, byte(sector)} }

// image is a card in which every block and every key is different.
func image(size mifare.Size, access string) mifare.Card {
	card := mifare.NewCard(testUID, size)
	for block := range size.Blocks() {
		card.PutBlock(block, bytes.Repeat([]byte{byte(block), 0x5A}, 8))
	}
	for sector := range size.Sectors() {
		setTrailer(card, sector, keyA(sector), access, keyB(sector))
	}
	return card
}

func setTrailer(card mifare.Card, sector int, a mifare.Key, access string, b mifare.Key) {
	card.PutBlock(mifare.TrailerBlock(sector), slices.Concat(a[:], unhex(access+"69"), b[:]))
}

func sectorKeys(types ...mifare.KeyType) mifare.Keys {
	var keys mifare.Keys
	for sector := range mifare.MaxSectors {
		for _, keyType := range types {
			keys.AddForSector(sector, keyType, [...]mifare.Key{keyA(sector), keyB(sector)}[keyType])
		}
	}
	return keys
}

func keyList(list ...mifare.Key) mifare.Keys {
	var keys mifare.Keys
	keys.Add(list...)
	return keys
}

func using(keys mifare.Keys) pcsc.Options {
	return pcsc.Options{Keys: func([]byte) mifare.Keys { return keys }}
}

// readingCommand is the four commands, written out apart from the code that
// builds and guards them.
var readingCommand = regexp.MustCompile(`^FF(CA000000|82[02]0..06.{12}|860000050100..6[01]..|B000..10)$`)

// rig is a virtual reader that fails the test on any command but the four.
type rig struct {
	*virtualcard.Reader
	t    *testing.T
	sent []string
	// quirk, if set, answers in the reader's place. Commands and answers are hex.
	quirk func(command string, pass func(command string) string) string
	// fault, if set, can fail a command, or "reset", as a driver would.
	fault func(command string) error
}

func newRig(t *testing.T, card mifare.Card) *rig {
	reader := virtualcard.NewReader("Test Reader")
	reader.Insert(virtualcard.Classic(card))
	return &rig{Reader: reader, t: t}
}

func (r *rig) Connect(ctx context.Context, reader string) (pcsc.Connection, error) {
	connection, err := r.Reader.Connect(ctx, reader)
	return rigConnection{connection, r}, err
}

func (r *rig) read(options pcsc.Options) (*pcsc.Reading, error) {
	r.sent = nil
	reading, err := pcsc.Read(r.t.Context(), r, options)
	if reading != nil && reading.APDUs != len(r.sent) {
		r.t.Errorf("counted %d APDUs, sent %d", reading.APDUs, len(r.sent))
	}
	return reading, err
}

func (r *rig) mustRead(options pcsc.Options) *pcsc.Reading {
	r.t.Helper()
	reading, err := r.read(options)
	if err != nil {
		r.t.Fatal(err)
	}
	return reading
}

func (r *rig) sentWith(prefix string) []string {
	return slices.DeleteFunc(slices.Clone(r.sent), func(command string) bool { return !strings.HasPrefix(command, prefix) })
}

type rigConnection struct {
	pcsc.Connection
	rig *rig
}

func (c rigConnection) Reset() error {
	if c.rig.fault != nil {
		if err := c.rig.fault("reset"); err != nil {
			return err
		}
	}
	return c.Connection.Reset()
}

func (c rigConnection) Transmit(raw []byte) (answer []byte, err error) {
	command := fmt.Sprintf("%X", raw)
	c.rig.sent = append(c.rig.sent, command)
	if !readingCommand.MatchString(command) {
		c.rig.t.Errorf("sent %s, which is not a reading command", command)
	}
	if c.rig.fault != nil {
		if err := c.rig.fault(command); err != nil {
			return nil, err
		}
	}
	if c.rig.quirk == nil {
		return c.Connection.Transmit(raw)
	}
	text := c.rig.quirk(command, func(command string) string {
		answer, err = c.Connection.Transmit(unhex(command))
		return fmt.Sprintf("%X", answer)
	})
	return unhex(text), err
}

// expectOutcomes wants every sector read but those given, each sector that was
// read to be whole, and no known byte to be wrong.
func expectOutcomes(t *testing.T, reading *pcsc.Reading, card mifare.Card, except map[int]pcsc.Outcome) {
	t.Helper()
	if len(reading.Sectors) != card.Size().Sectors() {
		t.Fatalf("%d sectors, want %d", len(reading.Sectors), card.Size().Sectors())
	}
	for sector, got := range reading.Sectors {
		want, listed := except[sector]
		if !listed {
			want = pcsc.SectorRead
		}
		if got != want {
			t.Errorf("sector %d: %v, want %v", sector, got, want)
		}
	}
	expectTruth(t, reading, card)
}

func expectTruth(t *testing.T, reading *pcsc.Reading, card mifare.Card) {
	t.Helper()
	if !bytes.Equal(reading.Card.UID, card.UID) {
		t.Errorf("UID %X, want %X", reading.Card.UID, card.UID)
	}
	for offset, got := range reading.Card.Memory.Data {
		known := reading.Card.Memory.StateAt(offset) == decoders.ByteKnown
		block := offset / mifare.BlockSize
		if known && got != card.Memory.Data[offset] {
			t.Fatalf("block %d byte %d is %02X, want %02X", block, offset%mifare.BlockSize, got, card.Memory.Data[offset])
		}
		if !known && !mifare.IsTrailer(block) && reading.Sectors[mifare.SectorOf(block)] == pcsc.SectorRead {
			t.Fatalf("block %d is unknown in a sector that was read", block)
		}
	}
}

func trailerHex(reading *pcsc.Reading, sector int) string {
	return reading.Card.Memory.Slice(mifare.BlockSpan(mifare.TrailerBlock(sector))).Hex()
}
