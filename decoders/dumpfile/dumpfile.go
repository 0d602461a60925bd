// Package dumpfile reads and writes the files in which people keep MIFARE
// Classic cards and their keys. Formats are told by content, never by name.
//
// An error from reading continues a sentence that starts with the file's name,
// and never repeats a key or a block.
package dumpfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
	"farescope/decoders/zibo"
)

// Format names a kind of dump file.
type Format string

// The formats. Encode writes those that Writable lists.
const (
	Raw           Format = "raw"      // the card's blocks in order
	EML           Format = "eml"      // a line of hex for each block
	Proxmark      Format = "proxmark" // its JSON
	MCT           Format = "mct"      // MifareClassicTool
	Flipper       Format = "flipper"
	Metrodroid    Format = "metrodroid" // its JSON
	MetrodroidXML Format = "metrodroid-xml"
	FareBot       Format = "farebot"
)

// Dump is a card as a file holds it.
type Dump struct {
	Card     mifare.Card
	Format   Format
	Findings []decoders.Finding // what was assumed in reading the file
}

// content is a file, or the start of one.
type content struct {
	data []byte
	text string // empty if it is binary
}

// newContent goes by the share of ASCII. Bytes such as FF FF FF decode to letters
// too, and one stray control character should not make a text binary.
func newContent(data []byte) content {
	text := textfile.Decode(data)
	var plain, control, other int
	for _, r := range text {
		switch {
		case r > unicode.MaxASCII:
			other++
		case unicode.IsControl(r) && !unicode.IsSpace(r):
			control++
		default:
			plain++
		}
	}
	if encoding, _ := textfile.Detect(data); 50*control > plain || encoding != textfile.UTF8 && 2*other > plain {
		return content{data: data}
	}
	return content{data, text}
}

type format struct {
	name       Format
	title      string
	extensions []string
	recognises func(content) bool // true for a damaged file too, and from its start alone
	parse      func(content) ([]Dump, error)
	encode     func(mifare.Card) ([]byte, error) // nil if the format is only read

	marksUnknown, hasHeader bool
}

// formats are tried in this order: those that name themselves come first.
var formats = []format{
	{name: Flipper, title: "Flipper", extensions: []string{".nfc", ".shd"}, recognises: isFlipper, parse: parseFlipper, encode: encodeFlipper, marksUnknown: true, hasHeader: true},
	{name: MCT, title: "MifareClassicTool", extensions: []string{".mct"}, recognises: isMCT, parse: parseMCT, encode: encodeMCT, marksUnknown: true},
	{name: Proxmark, title: "Proxmark JSON", extensions: []string{".json"}, recognises: isProxmark, parse: parseProxmark, encode: encodeProxmark, hasHeader: true},
	{name: FareBot, title: "FareBot JSON", recognises: isFareBot, parse: parseFareBot},
	{name: Metrodroid, title: "Metrodroid JSON", recognises: isMetrodroid, parse: parseMetrodroid},
	{name: MetrodroidXML, title: "Metrodroid XML", recognises: isMetrodroidXML, parse: parseMetrodroidXML},
	{name: EML, title: "hex lines", extensions: []string{".eml"}, recognises: isEML, parse: parseEML, encode: encodeEML},
	{name: Raw, title: "raw image", extensions: []string{".mfd", ".bin", ".dump", ".dmp", ".mfc"}, recognises: isRaw, parse: parseRaw, encode: encodeRaw},
}

func (f Format) lookUp() format {
	for _, known := range formats {
		if known.name == f {
			return known
		}
	}
	return format{name: f, title: string(f)}
}

// Title names the format for people.
func (f Format) Title() string { return f.lookUp().title }

// Extensions are the endings, with their dots, that ask Encode for the format.
func (f Format) Extensions() []string { return f.lookUp().extensions }

func detect(file content) (format, bool) {
	for _, candidate := range formats {
		// Records have no header, and may have the size or the lines of a dump.
		if candidate.recognises(file) {
			return candidate, !zibo.RecognisesRecords(file.data)
		}
	}
	return format{}, false
}

// Recognises reports whether a file, of which the first 64 KiB are enough, is
// meant as a dump. Parse may still find it damaged, or of another kind of card.
func Recognises(head []byte) bool {
	_, found := detect(newContent(head))
	return found
}

// Parse reads a dump of one card.
func Parse(data []byte) (Dump, error) {
	dumps, err := ParseAll(data)
	if err != nil {
		return Dump{}, err
	}
	if len(dumps) > 1 {
		return Dump{}, fmt.Errorf("holds %d cards (%s); take one out with card convert --card N", len(dumps), listCards(dumps))
	}
	return dumps[0], nil
}

func listCards(dumps []Dump) string {
	const most = 8
	var names []string
	for i, dump := range dumps[:min(most, len(dumps))] {
		uid := "no UID"
		if identifier := dump.Card.Identifier(); identifier != nil {
			uid = inspection.Hex(identifier)
		}
		names = append(names, fmt.Sprintf("%d: %s", i+1, uid))
	}
	if len(dumps) > most {
		names = append(names, "and more")
	}
	return strings.Join(names, ", ")
}

// ParseAll reads every MIFARE Classic card of a file, and finds at least one.
func ParseAll(data []byte) ([]Dump, error) {
	file := newContent(data)
	found, recognised := detect(file)
	if !recognised {
		return nil, notADump(file)
	}
	dumps, err := found.parse(file)
	for i := range dumps {
		dumps[i].Format = found.name
	}
	return dumps, err
}

// notADump says what the file is instead, as far as that can be told.
func notADump(file content) error {
	const known = "give a raw image or an .eml, Proxmark, MifareClassicTool, Flipper, Metrodroid or FareBot file"
	_, notKeys := parseKeyFile(file)
	switch size := len(file.data); {
	case zibo.RecognisesRecords(file.data):
		return errors.New("holds a Zibo terminal's records, not a card dump; give it to card records")
	case notKeys == nil && file.text != "":
		return errors.New("is a list of keys, not a card dump; give it to card read with --keys")
	case notKeys == nil:
		return fmt.Errorf("has %d bytes, as a key file has and no card dump; if it is one, give it to card read with --keys", size)
	case file.text != "":
		return errors.New("is text, but not a card dump; " + known)
	case strings.HasPrefix(string(file.data), "PK\x03\x04"):
		return errors.New("is a ZIP archive, not a card dump; unpack it and give one of its files")
	case isImageSize(size):
		return errors.New("has the size of a card dump, but neither a UID nor any valid access bits; check that it is the right file")
	default:
		return wrongSize(size)
	}
}

// otherCard refuses the dump of a card that a file calls by this name.
func otherCard(name string) error {
	kind := fmt.Sprintf("a card of type %.40q", name)
	switch name = strings.ToLower(name); {
	case strings.Contains(name, "ultralight"), strings.Contains(name, "ntag"), name == "mfu":
		kind = "a MIFARE Ultralight or NTAG card"
	case strings.Contains(name, "desfire"), strings.HasPrefix(name, "mfdes"):
		kind = "a MIFARE DESFire card"
	case name == "":
		kind = "another kind of card"
	}
	return fmt.Errorf("is a dump of %s; farescope reads only MIFARE Classic, so use the tool that made it", kind)
}

const (
	codeAssumed = "dump.assumed"
	codeLost    = "dump.lost"
)

// Reference describes the findings on dump files for the manual.
func Reference() decoders.Reference {
	return decoders.Reference{Title: "Card dumps", Codes: []decoders.Code{
		{Code: codeAssumed, Meaning: "Note: the card's size was inferred, or part of the file was taken as padding or as unread, which its format cannot state."},
		{Code: codeLost, Meaning: "Warning: the format that was written cannot mark unknown bytes, or has no place for the UID."},
	}}
}
