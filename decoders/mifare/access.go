package mifare

import "strings"

// AccessOffset is where the three access bytes stand in a trailer.
const AccessOffset = 6

// Access is a sector's access conditions: the bits C1 C2 C3, C1 highest, for
// each of its three groups of data blocks and then for its trailer.
type Access [4]uint8

const trailerGroup = 3

// ParseAccess decodes a trailer's access bytes. It is false if a bit and its
// complement disagree, which locks the sector for good.
func ParseAccess(raw [3]byte) (Access, bool) {
	c1, c2, c3 := raw[1]>>4, raw[2]&0x0F, raw[2]>>4
	var access Access
	for group := range access {
		access[group] = c1>>group&1<<2 | c2>>group&1<<1 | c3>>group&1
	}
	return access, access.Bytes() == raw
}

// Bytes is the reverse of ParseAccess.
func (a Access) Bytes() [3]byte {
	var c1, c2, c3 byte
	for group, condition := range a {
		c1 |= condition >> 2 & 1 << group
		c2 |= condition >> 1 & 1 << group
		c3 |= condition & 1 << group
	}
	return [3]byte{^(c2<<4 | c1), c1<<4 | ^c3&0x0F, c3<<4 | c2}
}

// holders is the keys that may do something.
type holders uint8

const (
	never holders = iota
	onlyA
	onlyB
	either
)

func (h holders) include(keyType KeyType) bool { return h&(1<<keyType) != 0 }

// dataRights and trailerRights are the data sheet's tables, by C1 C2 C3.
var dataRights = [8]struct{ read, write, increment, decrement holders }{
	0b000: {either, either, either, either},
	0b001: {either, never, never, either},
	0b010: {either, never, never, never},
	0b011: {onlyB, onlyB, never, never},
	0b100: {either, onlyB, never, never},
	0b101: {onlyB, never, never, never},
	0b110: {either, onlyB, onlyB, either},
	0b111: {never, never, never, never},
}

var trailerRights = [8]struct{ writeKeys, readBits, writeBits, readKeyB holders }{
	0b000: {onlyA, onlyA, never, onlyA},
	0b001: {onlyA, onlyA, onlyA, onlyA},
	0b010: {never, onlyA, never, onlyA},
	0b011: {onlyB, either, onlyB, never},
	0b100: {onlyB, either, never, never},
	0b101: {never, either, onlyB, never},
	0b110: {never, either, never, never},
	0b111: {never, either, never, never},
}

// KeyBReadable reports whether key A may read key B. Key B is then mere data:
// it may authenticate, but the card refuses whatever follows.
func (a Access) KeyBReadable() bool { return trailerRights[a[trailerGroup]&7].readKeyB != never }

// CanRead reports whether a key may read a block of the sector, given by its
// number on the card. For the trailer, that means its access bytes.
func (a Access) CanRead(block int, keyType KeyType) bool {
	if IsTrailer(block) {
		return a.usable(trailerRights[a[trailerGroup]&7].readBits).include(keyType)
	}
	return a.usable(dataRights[a[groupOf(block)]&7].read).include(keyType)
}

func (a Access) usable(h holders) holders {
	if a.KeyBReadable() {
		return h &^ onlyB
	}
	return h
}

func groupOf(block int) int {
	index := block - FirstBlock(SectorOf(block))
	if block >= firstLargeBlock {
		return index / 5
	}
	return index
}

// Describe says in words what each key may do to a block of the sector, given
// by its number on the card. What it leaves out, no key may do.
func (a Access) Describe(block int) string {
	var rights []string
	grant := func(action string, h holders) {
		if h = a.usable(h); h != never {
			rights = append(rights, action+" "+[...]string{onlyA: "A", onlyB: "B", either: "A/B"}[h])
		}
	}
	if IsTrailer(block) {
		trailer := trailerRights[a[trailerGroup]&7]
		grant("read bits", trailer.readBits)
		grant("write bits", trailer.writeBits)
		grant("write keys", trailer.writeKeys)
		grant("read key B", trailer.readKeyB)
	} else {
		data := dataRights[a[groupOf(block)]&7]
		grant("read", data.read)
		grant("write", data.write)
		grant("increment", data.increment)
		grant("decrement", data.decrement)
	}
	if len(rights) == 0 {
		return "no access"
	}
	return strings.Join(rights, ", ")
}
