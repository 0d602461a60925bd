// Package dumpfile reads and writes the files in which people keep MIFARE
// Classic cards and their keys. Formats are told by content, never by name.
package dumpfile

import (
	"errors"
	"fmt"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
	"farescope/decoders/zibo"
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
	return err == nil && !zibo.RecognisesRecords(data)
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
func Encode(card mifare.Card, name Format) (Encoded, error) {
	for _, format := range formats {
		if format.name == name {
			data, lost := format.encode(card)
			encoded := Encoded{Data: data, Lost: lost}
			if lost > 0 {
				encoded.Findings = []decoders.Finding{{Code: codeAssumed, Severity: decoders.Warning,
					Message: fmt.Sprintf("A raw dump cannot mark unknown bytes, so it has zeros for %d such bytes", lost)}}
			}
			return encoded, nil
		}
	}
	return Encoded{}, fmt.Errorf("%q is not a dump format", name)
}

const codeAssumed = "dump.assumed"

// Reference describes the findings on dump files for the manual.
func Reference() decoders.Reference {
	return decoders.Reference{Title: "Card dumps", Codes: []decoders.Code{
		{Code: codeAssumed, Meaning: "Note: part of the file was taken as padding or as unread, which its format cannot state."},
	}}
}

// Encoded is a card as the content of a file.
type Encoded struct {
	Data     []byte
	Lost     int                // the unknown bytes that the format has to write as zeros
	Findings []decoders.Finding // what the format could not hold
}

// ParseAll is Parse for a file that may hold several cards.
func ParseAll(data []byte) ([]Dump, error) {
	dump, err := Parse(data)
	return []Dump{dump}, err
}

// Writable lists the formats that Encode takes.
func Writable() []Format { return []Format{Raw} }

// Title names the format for people.
func (Format) Title() string { return "raw image" }

// Extensions are the endings, with their dots, that ask for the format.
func (Format) Extensions() []string { return []string{".mfd", ".bin", ".dump"} }
