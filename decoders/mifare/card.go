package mifare

import (
	"slices"

	"farescope/decoders"
)

// Card is what is known of a card, from a reader or a dump.
type Card struct {
	UID    []byte // as the reader or the dump's header gives it; nil if neither did
	Memory decoders.Bytes
}

// NewCard makes a card of which only the UID is known.
func NewCard(uid []byte, size Size) Card {
	return Card{UID: uid, Memory: decoders.UnknownBytes(int(size))}
}

// Clone makes a copy that shares nothing.
func (c Card) Clone() Card { return Card{UID: slices.Clone(c.UID), Memory: c.Memory.Clone()} }

// Size is the size of the card's memory.
func (c Card) Size() Size { return Size(len(c.Memory.Data)) }

// Block shares a block's bytes. It is false, and nil, if any of them is unknown.
func (c Card) Block(block int) ([]byte, bool) { return c.known(BlockSpan(block)) }

// PutBlock stores a block that has been read whole.
func (c Card) PutBlock(block int, data []byte) { c.Memory.Put(block*BlockSize, data[:BlockSize]) }

// PutTrailer stores a trailer as a card answers it: the zeros that stand for
// key A, and for key B unless it is readable, are not stored.
func (c Card) PutTrailer(sector int, data []byte) {
	end := KeyB.Offset()
	if access, valid := ParseAccess([3]byte(data[AccessOffset:])); valid && access.KeyBReadable() {
		end = BlockSize
	}
	c.Memory.Put(trailerOffset(sector)+AccessOffset, data[AccessOffset:end])
}

// PutKey stores a key that has opened a sector.
func (c Card) PutKey(sector int, keyType KeyType, key Key) {
	c.Memory.Put(trailerOffset(sector)+keyType.Offset(), key[:])
}

// Key gives a sector's key, if it is known.
func (c Card) Key(sector int, keyType KeyType) (Key, bool) {
	raw, known := c.known(decoders.ByteSpan(trailerOffset(sector)+keyType.Offset(), len(Key{})))
	if !known {
		return Key{}, false
	}
	return Key(raw), true
}

// AccessBytes gives a sector's three access bytes, if they are known.
func (c Card) AccessBytes(sector int) ([3]byte, bool) {
	raw, known := c.known(accessSpan(sector))
	if !known {
		return [3]byte{}, false
	}
	return [3]byte(raw), true
}

func (c Card) known(span decoders.Span) ([]byte, bool) {
	if !c.Memory.Known(span) {
		return nil, false
	}
	return c.Memory.Slice(span).Data, true
}

func trailerOffset(sector int) int { return TrailerBlock(sector) * BlockSize }

func accessSpan(sector int) decoders.Span {
	return decoders.ByteSpan(trailerOffset(sector)+AccessOffset, 3)
}

// Identifier is the UID that the reader or the dump's header gave, or else the
// one in block 0. It is nil if neither is known.
func (c Card) Identifier() []byte {
	if len(c.UID) > 0 {
		return c.UID
	}
	uid, _ := c.known(decoders.ByteSpan(0, c.StoredUIDLength()))
	return uid
}

// StoredUIDLength is the length of the UID in block 0, which does not state
// it: 4 bytes, followed by their check byte, or 7.
func (c Card) StoredUIDLength() int {
	const single, double = 4, 7
	block, known := c.Block(0)
	switch {
	case len(c.UID) == double:
		return double
	case !known, slices.Equal(c.UID, block[:single]), BCC(block[:single]) == block[single]:
		return single
	case (block[8] == 0x44 || block[8] == 0x42) && block[9] == 0: // the ATQA of a 7-byte UID
		return double
	default:
		return single
	}
}

// BCC is the check byte that follows a 4-byte UID.
func BCC(uid []byte) byte {
	var check byte
	for _, b := range uid {
		check ^= b
	}
	return check
}
