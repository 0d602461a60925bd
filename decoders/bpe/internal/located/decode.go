package located

import (
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"farescope/decoders/textfile"
)

// Latin1 differs from Windows-1252 only in bytes 80 to 9F, which a digest notices.
const Latin1 textfile.Encoding = "ISO-8859-1"

// Decode reads an input, less its byte-order mark, and names its encoding. The
// bytes decide: an editor that saves a file anew leaves its declaration alone.
func Decode(input []byte) (Text, textfile.Encoding) {
	encoding, offset := textfile.Detect(input)
	if encoding == textfile.Windows1252 && isCutUTF8(input) {
		encoding = textfile.UTF8
	}
	if encoding == textfile.Windows1252 && Declared(string(input)) == Latin1 {
		encoding = Latin1
	}
	text := Builder{value: make([]byte, 0, len(input)), origins: make([]extent, 0, len(input))}
	for offset < len(input) {
		character, size := decodeRune(input[offset:], encoding)
		text.AddAt(string(character), offset, offset+size)
		offset += size
	}
	return text.Text(), encoding
}

// isCutUTF8 reports whether the input is UTF-8 that ends inside a character.
func isCutUTF8(input []byte) bool {
	last := len(input) - 1
	for last > 0 && !utf8.RuneStart(input[last]) {
		last--
	}
	return !utf8.FullRune(input[last:]) && utf8.Valid(input[:last])
}

func decodeRune(input []byte, encoding textfile.Encoding) (character rune, size int) {
	switch encoding {
	case Latin1:
		return rune(input[0]), 1
	case textfile.Windows1252:
		return charmap.Windows1252.DecodeByte(input[0]), 1
	case textfile.UTF16LE:
		return decodeUTF16(input, binary.LittleEndian)
	case textfile.UTF16BE:
		return decodeUTF16(input, binary.BigEndian)
	default:
		return utf8.DecodeRune(input)
	}
}

func decodeUTF16(input []byte, order binary.ByteOrder) (character rune, size int) {
	if len(input) < 2 {
		return utf8.RuneError, len(input)
	}
	first := rune(order.Uint16(input))
	if utf16.IsSurrogate(first) && len(input) >= 4 {
		return utf16.DecodeRune(first, rune(order.Uint16(input[2:]))), 4
	}
	return first, 2
}

// Declared is the encoding that an XML declaration names, or "" without one.
func Declared(text string) textfile.Encoding {
	declaration, _, _ := strings.Cut(text, ">")
	_, name, found := strings.Cut(strings.ToUpper(declaration), "ENCODING")
	if !found || !strings.Contains(declaration, "<?xml") {
		return ""
	}
	switch {
	case strings.Contains(name, "8859-1"), strings.Contains(name, "LATIN"):
		return Latin1
	case strings.Contains(name, "1252"):
		return textfile.Windows1252
	case strings.Contains(name, "UTF-16"):
		return textfile.UTF16LE
	default:
		return textfile.UTF8
	}
}
