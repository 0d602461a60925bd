package iac500

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A command is  H ~H 19 FF  5A A5 L 01 function data checksum 5F F5  00 00.
// A response has no header, and may lack the trailer.
const (
	headerMark = "\x19\xFF"
	startMark  = "\x5A\xA5"
	stopMark   = "\x5F\xF5"
	trailer    = "\x00\x00"
	address    = 0x01

	headerSize     = 4
	lengthOverhead = 5 // L counts the data and five bytes more
	headerOverhead = 3 // H is L and three more
	// Positions from the start mark.
	lengthAt, addressAt, functionAt, dataAt = 2, 3, 4, 5

	longestShortData = 0xFF - headerOverhead - lengthOverhead
	// longestData keeps a frame within one Ethernet packet.
	longestData = 1458
)

// Frame is one datagram, whole or damaged. Its parts are placed by its size and
// its first bytes, never by a search, because data may hold any bytes.
type Frame []byte

// Frame wraps data, which it does not check, as a command or a response.
func (m Message) Frame(data []byte) (Frame, error) {
	if len(data) > longestData {
		return nil, fmt.Errorf("%d bytes of data do not fit a datagram; give at most %d", len(data), longestData)
	}
	length := m.lengthFor(data)
	body := slices.Concat([]byte{length, address, byte(m.Function)}, data)
	frame := slices.Concat([]byte(startMark), body, []byte{checksum(body)}, []byte(stopMark))
	if m.IsResponse() {
		return frame, nil
	}
	return slices.Concat(headerFor(length), frame, []byte(trailer)), nil
}

func (m Message) lengthFor(data []byte) byte {
	if m.long || len(data) > longestShortData {
		return 0
	}
	return byte(len(data) + lengthOverhead)
}

func headerFor(length byte) []byte {
	if length != 0 {
		length += headerOverhead
	}
	return append([]byte{length, ^length}, headerMark...)
}

// checksum covers the length, the address, the function and the data.
func checksum(body []byte) byte {
	sum := byte(0xFF)
	for _, b := range body {
		sum ^= b
	}
	return sum
}

func (f Frame) holds(offset int, mark string) bool {
	return offset >= 0 && offset <= len(f) && bytes.HasPrefix(f[offset:], []byte(mark))
}

// start is where the start mark is or should be, or -1 if this is no frame. It
// allows for damage, so that the faulty part can be named and secrets masked.
func (f Frame) start() int {
	switch {
	case f.holds(2, headerMark+startMark):
		return headerSize
	case f.holds(0, startMark):
		return 0
	case f.holds(2, headerMark):
		return headerSize
	}
	for offset := 1; offset <= 2*headerSize; offset++ {
		if f.holds(offset, startMark) {
			return offset
		}
	}
	if f.stop() > dataAt && f[addressAt] == address {
		return 0
	}
	return -1
}

// stop is where the stop mark is, or -1.
func (f Frame) stop() int {
	for _, ending := range []string{stopMark + trailer, stopMark} {
		if offset := len(f) - len(ending); f.holds(offset, ending) {
			return offset
		}
	}
	return -1
}

// bounds gives the start mark and the end of the data, where the checksum is.
// It is false if the frame does not reach its function code.
func (f Frame) bounds() (start, end int, ok bool) {
	start = f.start()
	if start < 0 || len(f) < start+dataAt {
		return start, 0, false
	}
	if stop := f.stop(); stop > start+dataAt {
		return start, stop - 1, true
	}
	if length := int(f[start+lengthAt]); length >= lengthOverhead {
		return start, min(len(f), start+dataAt+length-lengthOverhead), true
	}
	return start, len(f), true
}

// HasFunction is false for bytes too short or too damaged to hold a function code.
func (f Frame) HasFunction() bool {
	_, _, ok := f.bounds()
	return ok
}

// Function is the frame's function code, or 00 if it has none.
func (f Frame) Function() Function {
	if start, _, ok := f.bounds(); ok {
		return Function(f[start+functionAt])
	}
	return 0
}

// Data shares the bytes between the function code and the checksum.
func (f Frame) Data() []byte {
	if start, end, ok := f.bounds(); ok {
		return f[start+dataAt : end]
	}
	return nil
}

// IsCommand reports whether the frame begins as one sent to a controller does.
func (f Frame) IsCommand() bool { return f.holds(2, headerMark+startMark) }

// Intact reports whether the framing, the size of the data and the checksum are right.
func (f Frame) Intact() bool {
	start, end, ok := f.bounds()
	if !ok {
		return false
	}
	message, data := f.Function().Message(), f[start+dataAt:end]
	return message.sizeFits(data) && !slices.ContainsFunc(f.envelope(make([]part, 0, mostParts), start, end), part.faulty)
}

// Corrected is a damaged frame with the envelope that suits its function and data,
// which it takes on trust. It is nil if the frame is intact, or if the data's size is wrong.
func (f Frame) Corrected() Frame {
	corrected, err := f.Function().Message().Frame(f.Data())
	if err != nil || !f.HasFunction() || f.Intact() || !corrected.Intact() {
		return nil
	}
	if corrected.IsCommand() && f.Function().isResponse() && !f.IsCommand() {
		return corrected[headerSize : len(corrected)-len(trailer)] // a response that the table lacks
	}
	if f.stop() < 0 && !f.Function().Message().Known() {
		return nil // nothing says where its data ends
	}
	return corrected
}

// sizeFits lets a response be longer than the table, as later firmware may make it.
func (m Message) sizeFits(data []byte) bool {
	expected := m.expectedSize(data)
	return !m.Known() || len(data) == expected || (len(data) > expected && (m.IsResponse() || !m.knowsSubFunction(data)))
}

// ParseHex reads bytes as people paste them: in either case, with spaces, line
// breaks, colons, commas, dashes or 0x between them, perhaps after "TX:" or "RX:".
// An error never repeats the digits, which may be a secret.
func ParseHex(text string) ([]byte, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	text = strings.TrimPrefix(strings.TrimPrefix(text, "tx"), "rx")
	var data []byte
	for group := range strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(":,-", r) }) {
		group = strings.ReplaceAll(group, "0x", "")
		for _, r := range group {
			if !strings.ContainsRune("0123456789abcdef", r) {
				return nil, fmt.Errorf("%q is not a hex digit; use 0 to 9 and A to F", r)
			}
		}
		var err error
		if data, err = hex.AppendDecode(data, []byte(group)); errors.Is(err, hex.ErrLength) {
			return nil, fmt.Errorf("byte %d has one hex digit; write each byte as two", len(data)+1)
		}
	}
	return data, nil
}
