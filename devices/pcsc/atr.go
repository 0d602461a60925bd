package pcsc

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"farescope/decoders/mifare"
)

// cardType is what an ATR says of a card.
type cardType struct {
	name        string
	size        mifare.Size // zero unless the card answers as a MIFARE Classic
	contactless bool
}

func (c cardType) isClassic() bool { return c.size != 0 }

// A reader makes up a contactless card's ATR: 3B 8n 80 01, n historical bytes
// and a checksum (PC/SC part 3). For a memory card, the historical bytes are
// storagePrefix, a byte for the radio standard and two that name the card.
const storagePrefix = "\x80\x4F\x0C\xA0\x00\x00\x03\x06"

var storageCards = []struct {
	code uint16
	name string
	size mifare.Size
}{
	{0x0001, "MIFARE Classic 1K", mifare.Size1K},
	{0x0002, "MIFARE Classic 4K", mifare.Size4K},
	{0x0026, "MIFARE Mini", mifare.Mini},
	{0x0036, "MIFARE Plus 2K in security level 1", mifare.Size2K},
	{0x0037, "MIFARE Plus 4K in security level 1", mifare.Size4K},
	{0xFF88, "MIFARE Classic 1K (Infineon)", mifare.Size1K},
	{0x0003, "MIFARE Ultralight or NTAG", 0},
	{0x003A, "MIFARE Ultralight C", 0},
	{0x0038, "MIFARE Plus 2K in security level 2", 0},
	{0x0039, "MIFARE Plus 4K in security level 2", 0},
}

// A DESFire's historical bytes, and its whole ATS, which some readers give instead.
const desfireHistory, desfireATS = "\x80", "\x06\x75\x77\x81\x02\x80"

func identify(atr []byte) cardType {
	if len(atr) == 0 {
		return cardType{name: "card that does not answer"}
	}
	if len(atr) < 4 || atr[0] != 0x3B || atr[1]&0xF0 != 0x80 || atr[2] != 0x80 || atr[3] != 0x01 {
		return cardType{name: "contact card"}
	}
	history := atr[4:min(len(atr), 4+int(atr[1]&0x0F))]
	if rest, isStorage := bytes.CutPrefix(history, []byte(storagePrefix)); isStorage && len(rest) >= 3 {
		return storageCard(binary.BigEndian.Uint16(rest[1:]))
	}
	if string(history) == desfireHistory || string(history) == desfireATS {
		return cardType{name: "MIFARE DESFire", contactless: true}
	}
	return cardType{name: "contactless processor card", contactless: true}
}

func storageCard(code uint16) cardType {
	for _, card := range storageCards {
		if card.code == code {
			return cardType{name: card.name, size: card.size, contactless: true}
		}
	}
	return cardType{name: fmt.Sprintf("memory card of type %04X", code), contactless: true}
}
