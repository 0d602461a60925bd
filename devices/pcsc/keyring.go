package pcsc

import (
	"iter"
	"slices"

	"farescope/decoders/mifare"
)

// credential is a key, used as key A or key B.
type credential struct {
	keyType mifare.KeyType
	key     mifare.Key
}

// keyring orders the operator's keys by what has worked on this card, since
// each wrong one costs a reset and up to three APDUs.
type keyring struct {
	keys   mifare.Keys
	list   []mifare.Key // the keys that belong to no one sector
	worked []credential // from the list, the latest first
	// first is the type of a sector's own keys to start with. Where key B is
	// usable it reads all that key A does, so once needed it saves a second try.
	first mifare.KeyType
}

func newKeyring(keys mifare.Keys) *keyring {
	return &keyring{keys: keys, list: keys.Candidates(mifare.MaxSectors, mifare.KeyA)}
}

// candidates gives each credential worth trying on a sector once, likeliest first.
func (k *keyring) candidates(sector int) iter.Seq[credential] {
	other := mifare.KeyA + mifare.KeyB - k.first
	order := slices.Concat(
		usedAs(k.first, k.keys.ForSector(sector, k.first)),
		usedAs(other, k.keys.ForSector(sector, other)),
		k.latestAndNeighbours(),
		k.worked,
		usedAs(mifare.KeyA, k.list),
		usedAs(mifare.KeyB, k.list),
	)
	return func(yield func(credential) bool) {
		seen := map[credential]bool{}
		for _, candidate := range order {
			if !seen[candidate] && !yield(candidate) {
				return
			}
			seen[candidate] = true
		}
	}
}

// latestAndNeighbours is the key that worked last and the two listed after it:
// a list made from a card runs in sector order, as A, A, A or as A, B, A.
func (k *keyring) latestAndNeighbours() []credential {
	if len(k.worked) == 0 {
		return nil
	}
	latest := k.worked[0]
	from := k.list[slices.Index(k.list, latest.key):]
	return usedAs(latest.keyType, from[:min(3, len(from))])
}

// remember notes a credential that has read a block.
func (k *keyring) remember(good credential) {
	k.first = good.keyType
	if slices.Contains(k.list, good.key) {
		others := slices.DeleteFunc(k.worked, func(c credential) bool { return c == good })
		k.worked = slices.Insert(others, 0, good)
	}
}

func usedAs(keyType mifare.KeyType, keys []mifare.Key) []credential {
	credentials := make([]credential, len(keys))
	for i, key := range keys {
		credentials[i] = credential{keyType, key}
	}
	return credentials
}
