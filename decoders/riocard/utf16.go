package riocard

import (
	"bufio"
	"encoding/binary"
	"io"

	"farescope/decoders/textfile"
)

// What a UTF-16 unit beyond ASCII becomes. Neither byte is valid in UTF-8, so
// each stays one character.
const narrowedMark, narrowedOther = 0xFE, 0xFF

// narrower turns each unit of UTF-16 into exactly one byte, so that offsets in
// the file can be worked out; a true conversion would lose them.
type narrower struct {
	source *bufio.Reader
	order  binary.ByteOrder
}

func narrowed(source io.Reader, encoding textfile.Encoding) io.Reader {
	switch encoding {
	case textfile.UTF16LE:
		return narrower{bufio.NewReaderSize(source, headSize), binary.LittleEndian}
	case textfile.UTF16BE:
		return narrower{bufio.NewReaderSize(source, headSize), binary.BigEndian}
	default:
		return source
	}
}

func (n narrower) Read(narrow []byte) (int, error) {
	wide, err := n.source.Peek(min(2*len(narrow), headSize))
	count := len(wide) / 2
	for i := range count {
		switch unit := n.order.Uint16(wide[2*i:]); {
		case unit < 0x80:
			narrow[i] = byte(unit)
		case unit == 0xFEFF:
			narrow[i] = narrowedMark
		default:
			narrow[i] = narrowedOther
		}
	}
	if len(wide)%2 == 1 { // the file ends within a unit
		narrow[count] = narrowedOther
		count++
	}
	_, _ = n.source.Discard(len(wide))
	return count, err
}
