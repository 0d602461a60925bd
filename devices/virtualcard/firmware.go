package virtualcard

import (
	"slices"

	"farescope/decoders/mifare"
)

// Status words, as an ACR122U uses them: one failure serves for nearly everything.
const (
	success     = "\x90\x00"
	failure     = "\x63\x00"
	wrongLength = "\x67\x00"
	unsupported = "\x6A\x81"
)

// firmware answers the commands of PC/SC part 3 that read a card, and no others.
type firmware struct {
	slots [2]*mifare.Key // volatile
	chip  chip
}

func (f *firmware) answer(command []byte) []byte {
	const headerLength = 5
	if len(command) < headerLength {
		return []byte(wrongLength)
	}
	p1, p2, length, data := command[2], command[3], int(command[4]), command[headerLength:]
	switch string(command[:2]) {
	case "\xFF\xCA":
		if p1 != 0 {
			return []byte(unsupported)
		}
		return append(slices.Clone(f.chip.card.uid), success...)
	case "\xFF\x82":
		if length != len(mifare.Key{}) || len(data) != length {
			return []byte(wrongLength)
		}
		return statusOf(p1 == 0 && f.load(int(p2), mifare.Key(data)))
	case "\xFF\x86":
		if length != 5 || len(data) != length {
			return []byte(wrongLength)
		}
		return statusOf(data[0] == 1 && f.authenticate(int(data[1])<<8|int(data[2]), data[3], int(data[4])))
	case "\xFF\xB0":
		if length != mifare.BlockSize || len(data) != 0 {
			return []byte(wrongLength)
		}
		block, allowed := f.chip.read(int(p1)<<8 | int(p2))
		return append(block, statusOf(allowed)...)
	default:
		return []byte(unsupported)
	}
}

func (f *firmware) load(slot int, key mifare.Key) bool {
	if slot < len(f.slots) {
		f.slots[slot] = &key
	}
	return slot < len(f.slots)
}

func (f *firmware) authenticate(block int, typeCode byte, slot int) bool {
	if slot >= len(f.slots) || f.slots[slot] == nil {
		return false
	}
	switch typeCode {
	case 0x60:
		return f.chip.authenticate(block, mifare.KeyA, *f.slots[slot])
	case 0x61:
		return f.chip.authenticate(block, mifare.KeyB, *f.slots[slot])
	default:
		return false
	}
}

func statusOf(ok bool) []byte {
	if ok {
		return []byte(success)
	}
	return []byte(failure)
}
