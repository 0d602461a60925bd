package decoders

import "slices"

// ByteState says whether a byte's value may be trusted and shown.
type ByteState uint8

// The states of a byte.
const (
	ByteKnown   ByteState = iota
	ByteUnknown           // never read; shown as ??
	ByteMasked            // a secret; shown as **
)

// Bytes is an input in which some bytes may be unknown or masked.
type Bytes struct {
	Data  []byte
	State []ByteState // nil when every byte is known; else as long as Data
}

// UnknownBytes makes an input of which nothing has been read yet.
func UnknownBytes(length int) Bytes {
	return Bytes{Data: make([]byte, length), State: slices.Repeat([]ByteState{ByteUnknown}, length)}
}

// StateAt gives the state of a byte. Beyond the input it is unknown.
func (b Bytes) StateAt(offset int) ByteState {
	switch {
	case offset < 0 || offset >= len(b.Data):
		return ByteUnknown
	case b.State == nil:
		return ByteKnown
	default:
		return b.State[offset]
	}
}

// Known reports whether every byte that the span touches is known.
func (b Bytes) Known(span Span) bool {
	start, end := span.ByteRange()
	for offset := start; offset < end; offset++ {
		if b.StateAt(offset) != ByteKnown {
			return false
		}
	}
	return true
}

// Slice shares the bytes that the span touches, cut to what the input holds.
func (b Bytes) Slice(span Span) Bytes {
	start, end := span.ByteRange()
	end = max(0, min(end, len(b.Data)))
	start = max(0, min(start, end))
	part := Bytes{Data: b.Data[start:end]}
	if b.State != nil {
		part.State = b.State[start:end]
	}
	return part
}

// Clone makes a copy that shares nothing and always has its State.
func (b Bytes) Clone() Bytes {
	clone := Bytes{Data: slices.Clone(b.Data), State: make([]ByteState, len(b.Data))}
	copy(clone.State, b.State)
	return clone
}

// Put stores known bytes at offset.
func (b Bytes) Put(offset int, data []byte) {
	stored := copy(b.Data[offset:], data)
	if b.State != nil {
		clear(b.State[offset : offset+stored])
	}
}

// Hex is upper case without spaces, with ?? for an unknown byte and ** for a
// masked one.
func (b Bytes) Hex() string { return b.hex("") }

// SpacedHex is Hex with a space between bytes.
func (b Bytes) SpacedHex() string { return b.hex(" ") }

func (b Bytes) hex(separator string) string {
	const digits = "0123456789ABCDEF"
	text := make([]byte, 0, len(b.Data)*(2+len(separator)))
	for offset, value := range b.Data {
		if offset > 0 {
			text = append(text, separator...)
		}
		switch b.StateAt(offset) {
		case ByteUnknown:
			text = append(text, "??"...)
		case ByteMasked:
			text = append(text, "**"...)
		default:
			text = append(text, digits[value>>4], digits[value&0x0F])
		}
	}
	return string(text)
}
