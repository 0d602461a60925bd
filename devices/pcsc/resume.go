package pcsc

import (
	"bytes"
	"slices"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

// continues reports whether earlier is an unfinished reading of the same card.
func (r *Reading) continues(earlier *Reading) bool {
	return earlier != nil && bytes.Equal(earlier.Card.UID, r.Card.UID) && earlier.Card.Size() == r.Card.Size() &&
		len(earlier.Sectors) == len(r.Sectors) && slices.Contains(earlier.Sectors, NotReached)
}

// sectorOrder puts first the sectors that earlier did not reach. The rest are
// read again if the card stays, since it may have been used in between.
func (r *Reading) sectorOrder(earlier *Reading) []int {
	var first, rest []int
	for sector := range r.Sectors {
		if earlier == nil || earlier.Sectors[sector] == NotReached {
			first = append(first, sector)
		} else {
			rest = append(rest, sector)
		}
	}
	return append(first, rest...)
}

// fillFrom takes from earlier the sectors that this read did not reach, unless
// the two disagree on any byte. It reports whether that completes the card.
func (r *Reading) fillFrom(earlier *Reading) bool {
	if earlier == nil || disagree(r.Card.Memory, earlier.Card.Memory) {
		return false
	}
	for sector, outcome := range r.Sectors {
		if outcome != NotReached {
			continue
		}
		for offset := mifare.FirstBlock(sector) * mifare.BlockSize; offset < mifare.FirstBlock(sector+1)*mifare.BlockSize; offset++ {
			if earlier.Card.Memory.StateAt(offset) == decoders.ByteKnown {
				r.Card.Memory.Put(offset, earlier.Card.Memory.Data[offset:offset+1])
			}
		}
		if r.Sectors[sector] = earlier.Sectors[sector]; r.Sectors[sector] != NotReached {
			r.Carried++
		}
	}
	return !slices.Contains(r.Sectors, NotReached)
}

func disagree(a, b decoders.Bytes) bool {
	for offset := range a.Data {
		if a.StateAt(offset) == decoders.ByteKnown && b.StateAt(offset) == decoders.ByteKnown && a.Data[offset] != b.Data[offset] {
			return true
		}
	}
	return false
}
