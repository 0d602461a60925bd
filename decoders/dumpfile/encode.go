package dumpfile

import (
	"bytes"
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

// Encoded is a card as the content of a file.
type Encoded struct {
	Data     []byte
	Lost     int                // the unknown bytes that the format has to write as zeros
	Findings []decoders.Finding // what the format could not hold
}

// Writable lists the formats that Encode takes.
func Writable() []Format {
	var names []Format
	for _, f := range slices.Backward(formats) {
		if f.encode != nil {
			names = append(names, f.name)
		}
	}
	return names
}

// Encode writes a card in a format.
func Encode(card mifare.Card, name Format) (Encoded, error) {
	f := name.lookUp()
	if f.encode == nil {
		return Encoded{}, fmt.Errorf("%q is not a dump format that can be written", name)
	}
	var encoded Encoded
	warn := func(message, advice string) {
		encoded.Findings = append(encoded.Findings, decoders.Finding{Code: codeLost, Severity: decoders.Warning, Message: message, Advice: advice})
	}
	plain := card.Clone()
	for offset, state := range plain.Memory.State {
		if state == decoders.ByteKnown {
			continue
		}
		plain.Memory.Data[offset], plain.Memory.State[offset] = 0, decoders.ByteUnknown
		if !f.marksUnknown {
			encoded.Lost++
		}
	}
	if encoded.Lost > 0 {
		warn("This format cannot mark unknown bytes, so it has zeros for "+describeUnknown(plain, encoded.Lost), "To keep them unknown, save as .nfc or .mct.")
	}
	if stored := (mifare.Card{Memory: card.Memory}).Identifier(); !f.hasHeader && !bytes.Equal(stored, card.Identifier()) {
		warn("This format has no place for the UID "+inspection.Hex(card.UID)+", which block 0 does not give", "To keep it, save as .nfc.")
	}
	var err error
	encoded.Data, err = f.encode(plain)
	return encoded, err
}

// describeUnknown singles out the blocks that will come back as data. A sector
// of which nothing was read comes back as unread.
func describeUnknown(card mifare.Card, count int) string {
	var mistaken []int
	onlyKeys := true
	for block := range card.Size().Blocks() {
		sector := mifare.SectorOf(block)
		_, known := card.Block(block)
		if mifare.IsTrailer(block) {
			_, known = card.AccessBytes(sector)
		}
		onlyKeys = onlyKeys && known
		if !known && !looksUnread(card.Memory.Data, sector) {
			mistaken = append(mistaken, block)
		}
	}
	switch text := inspection.Count(int64(count), "such byte"); {
	case onlyKeys:
		return text + ", all of them in keys"
	case len(mistaken) > 0:
		return text + ", and " + inspection.Ranges("block", mistaken) + " will seem to have been read"
	default:
		return text
	}
}

// selection gives the ATQA, high byte first, and the SAK that are usual for a
// card of this size and UID. A PC/SC reader tells neither.
func selection(card mifare.Card) (atqa [2]byte, sak byte) {
	atqa, sak = [2]byte{0x00, 0x04}, 0x08
	switch card.Size() {
	case mifare.Mini:
		sak = 0x09
	case mifare.Size4K:
		atqa[1], sak = 0x02, 0x18
	}
	if len(card.Identifier()) == 7 {
		atqa[1] |= 0x40
	}
	return atqa, sak
}

func blockBytes(card mifare.Card, block int) decoders.Bytes {
	return card.Memory.Slice(mifare.BlockSpan(block))
}
