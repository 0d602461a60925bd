package dumpfile

import (
	"errors"
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/decoders/internal/hextext"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

var cardSizes = []mifare.Size{mifare.Mini, mifare.Size1K, mifare.Size2K, mifare.Size4K}

// withSignature is a 1K EV1 card followed by the two sectors of its maker's signature.
const withSignature mifare.Size = 1152

const maxBlocks = int(mifare.Size4K) / mifare.BlockSize

// draft is a card being put together from a file's blocks, before its size is known.
type draft struct {
	Dump
	listed [maxBlocks]bool // the file has the block, if only to say that it is unknown
}

func newDraft() *draft { return &draft{Dump: Dump{Card: mifare.NewCard(nil, mifare.Size4K)}} }

func (d *draft) assume(message string) {
	d.Findings = append(d.Findings, decoders.Finding{Code: codeAssumed, Severity: decoders.Info, Message: message})
}

// put stores a block. Like those of the methods below, its error completes "has ...".
func (d *draft) put(block int, data decoders.Bytes) error {
	switch {
	case block < 0 || block >= maxBlocks:
		return fmt.Errorf("a block numbered %d, which no card has,", block)
	case len(data.Data) != mifare.BlockSize:
		return fmt.Errorf("a block of %s, not 16,", inspection.Count(int64(len(data.Data)), "byte"))
	case d.listed[block]:
		return fmt.Errorf("block %d a second time", block)
	}
	d.listed[block] = true
	for offset, value := range data.Data {
		if data.StateAt(offset) == decoders.ByteKnown {
			d.Card.Memory.Put(block*mifare.BlockSize+offset, []byte{value})
		}
	}
	return nil
}

func (d *draft) putHex(block int, text string) error {
	data, err := hextext.Parse(text)
	if err != nil {
		return err
	}
	return d.put(block, data)
}

// listSector notes that the card has a sector, whether or not it was read.
func (d *draft) listSector(sector int) {
	for block := mifare.FirstBlock(sector); block <= mifare.TrailerBlock(sector); block++ {
		d.listed[block] = true
	}
}

func (d *draft) setUID(uid []byte, err error) error {
	if err != nil || !slices.Contains([]int{0, 4, 7, 10}, len(uid)) {
		return errors.New("a UID that is not 4, 7 or 10 bytes")
	}
	if len(uid) > 0 {
		d.Card.UID = uid
	}
	return nil
}

// forget makes bytes unknown again.
func (d *draft) forget(offset, length int) {
	unknown := decoders.UnknownBytes(length)
	copy(d.Card.Memory.Data[offset:], unknown.Data)
	copy(d.Card.Memory.State[offset:], unknown.State)
}

// extent is the length of the card up to the last block that the file has.
func (d *draft) extent() mifare.Size {
	blocks := maxBlocks
	for blocks > 0 && !d.listed[blocks-1] {
		blocks--
	}
	return mifare.Size(blocks * mifare.BlockSize)
}

// size settles on the card that the file's last block belongs to.
func (d *draft) size() mifare.Size {
	switch extent := d.extent(); {
	case extent == withSignature:
		d.assume("The last 128 bytes are taken as the maker's signature sectors of a 1K card, and are left out")
		return mifare.Size1K
	case extent == mifare.Mini && slices.Contains(d.listed[:extent.Blocks()], false):
	case slices.Contains(cardSizes, extent):
		return extent
	}
	size := cardSizes[slices.IndexFunc(cardSizes, func(size mifare.Size) bool { return size >= max(mifare.Size1K, d.extent()) })]
	d.assume(fmt.Sprintf("The file does not give the card's size or its last sector, so it is taken as %v", size))
	return size
}

func (d *draft) finish(size mifare.Size) Dump {
	d.Card.Memory = d.Card.Memory.Slice(decoders.ByteSpan(0, int(size))).Clone()
	return d.Dump
}

// finishImage is finish for the formats that write zeros for what they lack.
func (d *draft) finishImage() Dump {
	size, memory := d.size(), d.Card.Memory
	padding := decoders.ByteSpan(int(mifare.Size1K), int(mifare.Size4K-mifare.Size1K))
	if size == mifare.Size4K && memory.Known(padding) && inspection.IsBlank(memory.Slice(padding).Data) {
		size = mifare.Size1K
		d.assume("The file is only zeros after 1024 bytes, so it is taken as a padded 1K card")
	}
	var unread []int
	for sector := range size.Sectors() {
		if _, known := d.Card.AccessBytes(sector); known && looksUnread(memory.Data, sector) {
			unread = append(unread, sector)
			start, trailer := mifare.FirstBlock(sector)*mifare.BlockSize, mifare.TrailerBlock(sector)*mifare.BlockSize
			d.forget(start, trailer-start)
			d.forget(trailer+mifare.AccessOffset, accessLength)
			d.forgetZeroKey(sector, mifare.KeyA)
			d.forgetZeroKey(sector, mifare.KeyB)
		}
	}
	if len(unread) > 0 {
		d.assume("Taken as unread, being zeros even in the access bits: " + inspection.Ranges("sector", unread))
	}
	return d.finish(size)
}

// accessLength counts the user byte too.
const accessLength = 4

// looksUnread reports whether a sector is zeros, but for the keys that a tool may
// have filled in. No card answers with access bits of zero.
func looksUnread(memory []byte, sector int) bool {
	start, trailer := mifare.FirstBlock(sector)*mifare.BlockSize, mifare.TrailerBlock(sector)*mifare.BlockSize
	return inspection.IsBlank(memory[start:trailer]) && inspection.IsBlank(memory[trailer+mifare.AccessOffset:][:accessLength])
}

func (d *draft) forgetZeroKey(sector int, keyType mifare.KeyType) {
	if key, _ := d.Card.Key(sector, keyType); key == (mifare.Key{}) {
		d.forgetKey(sector, keyType)
	}
}

func (d *draft) forgetKey(sector int, keyType mifare.KeyType) {
	d.forget(mifare.TrailerBlock(sector)*mifare.BlockSize+keyType.Offset(), len(mifare.Key{}))
}

// damaged words a fault that completes "has ...", at a place such as "on line 4".
func damaged(fault error, place string, args ...any) error {
	return fmt.Errorf("has %w %s; correct it, or export the card again", fault, fmt.Sprintf(place, args...))
}

func onLine(fault error, number int) error { return damaged(fault, "on line %d", number) }
