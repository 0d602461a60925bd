package pcsc

import (
	"encoding/binary"
	"errors"

	"farescope/decoders/mifare"
)

// The four instructions of PC/SC part 3 that reading takes.
const (
	readerClass = 0xFF

	getData      = 0xCA
	loadKey      = 0x82
	authenticate = 0x86
	readBinary   = 0xB0
)

// keySlot is a place for a key in the reader.
type keySlot struct{ memory, number byte }

const volatileMemory, permanentMemory = 0x00, 0x20

func uidCommand() []byte { return []byte{readerClass, getData, 0, 0, 0} }

func loadKeyCommand(slot keySlot, key mifare.Key) []byte {
	return append([]byte{readerClass, loadKey, slot.memory, slot.number, byte(len(key))}, key[:]...)
}

func authenticateCommand(block int, keyType mifare.KeyType, slot keySlot) []byte {
	typeCode := byte(0x60)
	if keyType == mifare.KeyB {
		typeCode = 0x61
	}
	return []byte{readerClass, authenticate, 0, 0, 5, 1, 0, byte(block), typeCode, slot.number}
}

func readCommand(block int) []byte {
	return []byte{readerClass, readBinary, 0, byte(block), mifare.BlockSize}
}

var errNotReading = errors.New("farescope sends only the commands that read a card; use another tool for any other")

// isReadingCommand reports whether the functions above could have made a
// command. The whole of it counts: readers pass the key type of an
// authentication to the card as a command code.
func isReadingCommand(command []byte) bool {
	var allowed []byte
	switch {
	case len(command) == 5 && command[1] == getData:
		allowed = uidCommand()
	case len(command) == 5:
		allowed = readCommand(int(command[3]))
	case len(command) == 10:
		allowed = authenticateCommand(int(command[7]), mifare.KeyType(command[8]&1), keySlot{number: command[9]})
	case len(command) == 11:
		allowed = loadKeyCommand(keySlot{command[2] & permanentMemory, command[3]}, mifare.Key(command[5:]))
	default:
		return false
	}
	return string(command) == string(allowed)
}

// status is the two bytes that end an answer.
type status uint16

const (
	statusNone   status = 0 // not a status word: the answer was lost
	statusOK     status = 0x9000
	statusFailed status = 0x6300
	statusDenied status = 0x6982
)

// fromCard reports whether the card said no, rather than the reader.
func (s status) fromCard() bool { return s == statusFailed || s == statusDenied }

func splitAnswer(answer []byte) ([]byte, status) {
	end := len(answer) - 2
	if end < 0 {
		return nil, statusNone
	}
	return answer[:end], status(binary.BigEndian.Uint16(answer[end:]))
}
