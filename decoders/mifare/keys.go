package mifare

import (
	"encoding/hex"
	"errors"
	"slices"
	"strings"
)

// Key is a sector key. It has no String method, so that it is never printed
// by accident as something legible.
type Key [6]byte

// ParseKey reads 12 hex digits, in either case, with or without spaces, colons
// or hyphens between them. Its error does not repeat the text.
func ParseKey(text string) (Key, error) {
	digits := strings.Join(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t:-", r) }), "")
	raw, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(digits), "0x"))
	if err != nil || len(raw) != len(Key{}) {
		return Key{}, errors.New("a key is 12 hex digits")
	}
	return Key(raw), nil
}

// KeyType tells a sector's two keys apart.
type KeyType uint8

// The two keys of a sector.
const (
	KeyA KeyType = iota
	KeyB
)

// String is "A" or "B".
func (t KeyType) String() string {
	if t == KeyB {
		return "B"
	}
	return "A"
}

// Offset is where the key stands in a trailer.
func (t KeyType) Offset() int {
	if t == KeyB {
		return 10
	}
	return 0
}

// Keys is the keys that an operator holds. The zero value is empty.
type Keys struct {
	general  []Key
	bySector []sectorKey
}

type sectorKey struct {
	sector  int
	keyType KeyType
	key     Key
}

// Add adds keys that may open any sector, as either type.
func (k *Keys) Add(keys ...Key) { k.general = append(k.general, keys...) }

// AddForSector adds a key that is known to belong to one sector.
func (k *Keys) AddForSector(sector int, keyType KeyType, key Key) {
	k.bySector = append(k.bySector, sectorKey{sector, keyType, key})
}

// With returns a set of both, in which k's keys are tried first.
func (k Keys) With(other Keys) Keys {
	return Keys{general: slices.Concat(k.general, other.general), bySector: slices.Concat(k.bySector, other.bySector)}
}

// Empty reports whether there is no key at all.
func (k Keys) Empty() bool { return len(k.general)+len(k.bySector) == 0 }

// ForSector gives only the keys that were added for this sector and type.
func (k Keys) ForSector(sector int, keyType KeyType) []Key {
	var keys []Key
	for _, held := range k.bySector {
		if held.sector == sector && held.keyType == keyType {
			keys = append(keys, held.key)
		}
	}
	return distinct(keys)
}

// Candidates gives the keys to try, each once: those of the sector, then the
// general ones, in the order that they were added.
func (k Keys) Candidates(sector int, keyType KeyType) []Key {
	return distinct(append(k.ForSector(sector, keyType), k.general...))
}

func distinct(keys []Key) []Key {
	seen := make(map[Key]bool, len(keys))
	return slices.DeleteFunc(keys, func(key Key) bool {
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}
