package audit

import "math/bits"

// table keeps the first sighting of each key, exactly, and only grows. A map would
// wait for memory on every look-up, and that is most of what a check costs.
type table[V any] struct {
	slots []uint64 // a hash in the high half and an entry's number in the low; 0 is free
	log[entry[V]]

	likely []*entry[V]
	read   uint64 // kept so that the compiler keeps the reads of warm
}

type entry[V any] struct {
	key   uint64
	value V
	sighting
}

// log is a list that grows without copying. Its items are numbered from 1.
type log[T any] struct {
	blocks []*[blockSize]T
	count  uint32
}

const blockSize = 1 << 12

func (l *log[T]) add() *T {
	if l.count%blockSize == 0 {
		l.blocks = append(l.blocks, new([blockSize]T))
	}
	l.count++
	return l.at(l.count)
}

func (l *log[T]) at(number uint32) *T { return &l.blocks[(number-1)/blockSize][(number-1)%blockSize] }

func hashOf(a, b uint64) uint32 {
	high, low := bits.Mul64(a^0x9E3779B97F4A7C15, b^0xD6E8FEB86659FD93)
	return uint32((high ^ low) * 0x9E3779B97F4A7C15 >> 32)
}

// home keeps the slots in the order of their hashes, so that growing copies them
// from one end to the other.
func (t *table[V]) home(hash uint32) int { return int(uint64(hash) * uint64(len(t.slots)) >> 32) }

// warm brings into the cache what get will need for some hashes. In tight loops
// the processor fetches from many places at once, where get would wait for each.
func (t *table[V]) warm(hashes []uint32) {
	if len(t.slots) == 0 {
		return
	}
	var read uint64
	for _, hash := range hashes {
		read += t.slots[t.home(hash)]
	}
	t.likely = t.likely[:0]
	for _, hash := range hashes {
		if slot := t.slots[t.probe(hash, t.home(hash))]; slot != 0 {
			t.likely = append(t.likely, t.at(uint32(slot)))
		}
	}
	for _, likely := range t.likely {
		read += likely.key + uint64(likely.moment)
	}
	t.read = read
}

// probe finds the first slot, from one on, that is free or has a hash.
func (t *table[V]) probe(hash uint32, at int) int {
	for at &= len(t.slots) - 1; t.slots[at] != 0 && uint32(t.slots[at]>>32) != hash; {
		at = (at + 1) & (len(t.slots) - 1)
	}
	return at
}

// get finds a key's entry and its number, from 1. It adds a blank one for a new key.
func (t *table[V]) get(hash uint32, key uint64) (found *entry[V], number uint32, known bool) {
	if int(t.count) >= len(t.slots)/4*3 {
		t.grow()
	}
	at := t.probe(hash, t.home(hash))
	for ; t.slots[at] != 0; at = t.probe(hash, at+1) {
		if number = uint32(t.slots[at]); t.at(number).key == key {
			return t.at(number), number, true
		}
	}
	found = t.add()
	found.key, t.slots[at] = key, uint64(hash)<<32|uint64(t.count)
	return found, t.count, false
}

func (t *table[V]) grow() {
	old := t.slots
	t.slots = make([]uint64, max(1<<10, 2*len(old)))
	clear(t.slots) // a fresh page that is read before it is written costs two faults
	for _, slot := range old {
		if slot != 0 {
			at := t.home(uint32(slot >> 32))
			for t.slots[at] != 0 {
				at = (at + 1) & (len(t.slots) - 1)
			}
			t.slots[at] = slot
		}
	}
}
