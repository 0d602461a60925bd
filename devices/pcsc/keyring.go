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
	// set is where the last key that worked stood among its sector's own. Sets by
	// key version put a card's keys at the same place in each sector.
	set int

	// A list made from a card runs in sector order. stride is how far it moves
	// for each sector: 1 for A, A, A; 2 for A, B, A, B; 0 for one key throughout.
	stride                int
	lastSector, lastIndex int // where worked[0] worked, and its place in the list
}

func newKeyring(keys mifare.Keys, sectors int) *keyring {
	const noSector = -1
	ring := &keyring{keys: keys, list: keys.Candidates(noSector, mifare.KeyA)}
	if length := len(ring.list); length == sectors || length == 2*sectors {
		ring.stride = length / sectors
	}
	return ring
}

// candidates gives each credential worth trying on a sector once, likeliest first.
func (k *keyring) candidates(sector int) iter.Seq[credential] {
	other := mifare.KeyA + mifare.KeyB - k.first
	own := k.keys.ForSector(sector, k.first)
	order := slices.Concat(
		usedAs(k.first, own[min(k.set, len(own)):]),
		usedAs(k.first, own),
		usedAs(other, k.keys.ForSector(sector, other)),
		k.guesses(sector),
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

// guesses follows on from the key that worked last: the one that the stride
// leads to, that key again, and the two listed after it.
func (k *keyring) guesses(sector int) []credential {
	if len(k.worked) == 0 {
		return nil
	}
	var keys []mifare.Key
	for _, step := range []int{k.stride * (sector - k.lastSector), 0, 1, 2} {
		if index := k.lastIndex + step; index >= 0 && index < len(k.list) {
			keys = append(keys, k.list[index])
		}
	}
	return usedAs(k.worked[0].keyType, keys)
}

// remember notes a credential that has read a block of a sector.
func (k *keyring) remember(sector int, good credential) {
	k.first = good.keyType
	k.set = max(0, slices.Index(k.keys.ForSector(sector, good.keyType), good.key))
	index := slices.Index(k.list, good.key)
	if index < 0 {
		return
	}
	if len(k.worked) > 0 && sector != k.lastSector {
		k.stride = (index - k.lastIndex) / (sector - k.lastSector)
	}
	k.lastSector, k.lastIndex = sector, index
	others := slices.DeleteFunc(k.worked, func(c credential) bool { return c == good })
	k.worked = slices.Insert(others, 0, good)
}

func usedAs(keyType mifare.KeyType, keys []mifare.Key) []credential {
	credentials := make([]credential, len(keys))
	for i, key := range keys {
		credentials[i] = credential{keyType, key}
	}
	return credentials
}
