// Package virtualcard is a PC/SC reader and its cards in memory, for the demo
// and for tests. A [Reader] is a [pcsc.Service], so the code that reads real
// cards reads these.
package virtualcard

import (
	"slices"

	"farescope/decoders/mifare"
)

// Card is a card that can be laid on a [Reader]. It never changes.
type Card struct {
	atr, uid []byte
	image    mifare.Card // empty unless it is a MIFARE Classic
}

// Classic makes a MIFARE Classic card from a copy of an image, whose trailers
// give its keys and access bits. A key that is unknown in the image matches
// nothing, and a block that is unknown cannot be read. Without a UID in the
// image, the first four bytes of block 0 serve.
func Classic(image mifare.Card) *Card {
	image = image.Clone()
	uid := image.UID
	if len(uid) == 0 {
		uid = image.Memory.Data[:min(4, len(image.Memory.Data))]
	}
	var name byte
	switch size := image.Size(); {
	case size < mifare.Size1K:
		name = 0x26
	case size < mifare.Size2K:
		name = 0x01
	case size < mifare.Size4K:
		name = 0x36
	default:
		name = 0x02
	}
	return &Card{atr: storageATR(name), uid: uid, image: image}
}

// Ultralight makes a MIFARE Ultralight, which gives only its ATR and UID.
func Ultralight() *Card {
	return &Card{atr: storageATR(0x03), uid: []byte{0x04, 0x11, 0x22, 0x33, 0x44, 0x55, 0x80}}
}

// DESFire makes a MIFARE DESFire, which gives only its ATR and UID.
func DESFire() *Card {
	return &Card{atr: contactlessATR(0x80), uid: []byte{0x04, 0x66, 0x77, 0x88, 0x99, 0xAA, 0x80}}
}

// storageATR is a memory card's ATR, from the low byte of its name in PC/SC part 3.
func storageATR(name byte) []byte {
	return contactlessATR(0x80, 0x4F, 0x0C, 0xA0, 0x00, 0x00, 0x03, 0x06, 0x03, 0x00, name, 0, 0, 0, 0)
}

func contactlessATR(history ...byte) []byte {
	atr := append([]byte{0x3B, 0x80 | byte(len(history)), 0x80, 0x01}, history...)
	var check byte
	for _, b := range atr[1:] {
		check ^= b
	}
	return append(atr, check)
}

// chip is a card in the field. Its state lasts until it is selected again.
type chip struct {
	card    *Card
	silent  bool // since it refused something
	open    bool
	sector  int
	keyType mifare.KeyType
}

func (c *chip) authenticate(block int, keyType mifare.KeyType, key mifare.Key) bool {
	c.sector, c.keyType = mifare.SectorOf(block), keyType
	own, known := c.card.image.Key(c.sector, keyType)
	c.open = !c.silent && known && own == key
	c.silent = !c.open
	return c.open
}

func (c *chip) read(block int) ([]byte, bool) {
	data, allowed := c.content(block)
	if !allowed {
		c.open, c.silent = false, true
	}
	return data, allowed
}

func (c *chip) content(block int) ([]byte, bool) {
	if !c.open || mifare.SectorOf(block) != c.sector {
		return nil, false
	}
	image := c.card.image
	raw, known := image.AccessBytes(c.sector)
	access, valid := mifare.ParseAccess(raw)
	if !known || !valid || !access.CanRead(block, c.keyType) {
		return nil, false
	}
	if !mifare.IsTrailer(block) {
		data, known := image.Block(block)
		return slices.Clone(data), known
	}
	trailer := slices.Clone(image.Memory.Slice(mifare.BlockSpan(block)).Data)
	clear(trailer[:mifare.AccessOffset])
	if !access.KeyBReadable() {
		clear(trailer[mifare.KeyB.Offset():])
	}
	return trailer, true
}
