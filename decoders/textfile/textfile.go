// Package textfile reads small text files and tables as editors and
// spreadsheets save them, so that no decoder deals with encodings itself.
package textfile

import (
	"bytes"
	"iter"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Encoding is the way a file stores its characters.
type Encoding string

// The encodings that Detect tells apart.
const (
	UTF8        Encoding = "UTF-8"
	UTF16LE     Encoding = "UTF-16LE"
	UTF16BE     Encoding = "UTF-16BE"
	Windows1252 Encoding = "Windows-1252"
)

// Detect names the encoding of data and the length of its byte-order mark.
// Without a mark, UTF-16 is told by the zero beside each of the first
// characters, and what is not UTF-8 is taken to be Windows-1252.
func Detect(data []byte) (found Encoding, markLength int) {
	switch {
	case bytes.HasPrefix(data, []byte{0xEF, 0xBB, 0xBF}):
		return UTF8, 3
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		return UTF16LE, 2
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		return UTF16BE, 2
	case zeroInEveryPair(data, 1):
		return UTF16LE, 0
	case zeroInEveryPair(data, 0):
		return UTF16BE, 0
	case utf8.Valid(data):
		return UTF8, 0
	default:
		return Windows1252, 0
	}
}

func zeroInEveryPair(data []byte, position int) bool {
	sample := data[:min(len(data), 32)&^1]
	for i := 0; i < len(sample); i += 2 {
		if sample[i+position] != 0 || sample[i+1-position] == 0 {
			return false
		}
	}
	return len(sample) >= 4
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode gives the text in UTF-8 with LF line ends, without a byte-order mark
// or a final Ctrl-Z.
func Decode(data []byte) string {
	found, markLength := Detect(data)
	data = data[markLength:]
	source := unicode.UTF8
	switch found {
	case UTF16LE:
		source = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case UTF16BE:
		source = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case Windows1252:
		source = charmap.Windows1252
	}
	// These decoders replace what they cannot read, and so never fail.
	text, _ := source.NewDecoder().Bytes(data)
	return strings.TrimRight(lineEnds.Replace(string(text)), "\x1a")
}

// IsText reports whether data decodes to text without control characters.
func IsText(data []byte) bool {
	return !strings.ContainsFunc(Decode(data), func(r rune) bool {
		return r < ' ' && r != '\n' && r != '\t' && r != '\f'
	})
}

// Lines yields each line that is not blank, trimmed, with its number from 1.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			// Joining files leaves byte-order marks in the middle.
			line = strings.TrimSpace(strings.TrimPrefix(line, "\uFEFF"))
			if line != "" && !yield(number, line) {
				return
			}
		}
	}
}
