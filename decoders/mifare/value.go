package mifare

import (
	"bytes"
	"encoding/binary"
)

// ValueBlock encodes a number that the card itself can add to and subtract
// from. The address need not be the block's own.
func ValueBlock(value int32, address byte) []byte {
	var block []byte
	for _, word := range []int32{value, ^value, value} {
		block = binary.LittleEndian.AppendUint32(block, uint32(word))
	}
	return append(block, address, ^address, address, ^address)
}

// ParseValueBlock is false unless all the copies in the block agree.
func ParseValueBlock(block []byte) (value int32, valid bool) {
	if len(block) != BlockSize {
		return 0, false
	}
	value = int32(binary.LittleEndian.Uint32(block))
	return value, bytes.Equal(block, ValueBlock(value, block[12]))
}
