// Package dumpfile reads and writes the files in which people keep MIFARE
// Classic cards and their keys. Formats are told by content, never by name.
package dumpfile

import (
	"errors"
	"fmt"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
)

// Format names a kind of dump file.
type Format string

// Raw is the card's blocks in order. It cannot mark a byte as unknown.
const Raw Format = "raw"

// Dump is a card as a file holds it.
type Dump struct {
	Card     mifare.Card
	Format   Format
	Findings []decoders.Finding // what was assumed in reading the file
}

// formats are tried in this order.
var formats = []struct {
	name       Format
	recognises func(data []byte) bool
	parse      func(data []byte) (Dump, error)
	encode     func(card mifare.Card) (data []byte, lost int)
}{
	{Raw, isRaw, parseRaw, encodeRaw},
}

// Recognises reports whether a whole file looks like a dump.
func Recognises(data []byte) bool {
	_, err := Parse(data)
	return err == nil
}

// Parse reads a dump. Its error continues a sentence that starts with the file's name.
func Parse(data []byte) (Dump, error) {
	for _, format := range formats {
		if format.recognises(data) {
			dump, err := format.parse(data)
			dump.Format = format.name
			return dump, err
		}
	}
	if _, err := parseKeyList(data); err == nil {
		return Dump{}, errors.New("is a list of keys, not a card dump; give it to card read with --keys")
	}
	if encoding, _ := textfile.Detect(data); encoding != textfile.Windows1252 && textfile.IsText(data) {
		return Dump{}, errors.New("is text, not a card dump; give a raw image of the card (.mfd, .bin or .dump)")
	}
	return Dump{}, fmt.Errorf("is not a MIFARE Classic dump: it has %d bytes, where a dump has 320, 1024, 2048 or 4096; dump the card again", len(data))
}

// Encode writes a card in a format. lost counts the unknown bytes that the
// format has to write as zeros.
func Encode(card mifare.Card, name Format) (data []byte, lost int, err error) {
	for _, format := range formats {
		if format.name == name {
			data, lost = format.encode(card)
			return data, lost, nil
		}
	}
	return nil, 0, fmt.Errorf("%q is not a dump format", name)
}

const codeAssumed = "dump.assumed"

// Reference describes the findings on dump files for the manual.
func Reference() decoders.Reference {
	return decoders.Reference{Title: "Card dumps", Codes: []decoders.Code{
		{Code: codeAssumed, Meaning: "Note: part of the file was taken as padding or as unread, which its format cannot state."},
	}}
}
