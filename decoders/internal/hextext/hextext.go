// Package hextext reads bytes written in hex, as programs and people write them.
package hextext

import (
	"encoding/hex"
	"errors"
	"strings"
	"unicode"

	"farescope/decoders"
)

// The errors complete "has ...", and never repeat the text, which may be a key.
var (
	errStray = errors.New("something other than hex digits")
	errOdd   = errors.New("an odd number of hex digits")
)

// Parse takes either case, 0x, separators between the bytes and a comment after
// #. A byte with ? or - for one of its digits is unknown.
func Parse(line string) (decoders.Bytes, error) {
	line, _, _ = strings.Cut(line, "#")
	var digits []byte
	for _, word := range strings.FieldsFunc(line, isSeparator) {
		if hyphenated(word) {
			word = strings.ReplaceAll(word, "-", "")
		}
		digits = append(digits, strings.TrimPrefix(strings.TrimPrefix(word, "0x"), "0X")...)
	}
	if data, err := hex.AppendDecode(nil, digits); err == nil {
		return decoders.Bytes{Data: data}, nil
	}
	if strings.Trim(string(digits), "0123456789abcdefABCDEF?-") != "" {
		return decoders.Bytes{}, errStray
	}
	if len(digits)%2 != 0 {
		return decoders.Bytes{}, errOdd
	}
	parsed := decoders.UnknownBytes(len(digits) / 2)
	for offset := range parsed.Data {
		if value, err := hex.AppendDecode(nil, digits[2*offset:][:2]); err == nil {
			parsed.Put(offset, value)
		}
	}
	return parsed, nil
}

func isSeparator(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune(",;:\"'\u200B\uFEFF", r)
}

// hyphenated tells 2B-0C-01 from a run of unknown digits.
func hyphenated(word string) bool {
	for i := range len(word) {
		if (word[i] == '-') != (i%3 == 2) {
			return false
		}
	}
	return len(word)%3 == 2
}

// Known is Parse for a place where no byte may be unknown.
func Known(line string) ([]byte, error) {
	parsed, err := Parse(line)
	if parsed.State != nil {
		return nil, errStray
	}
	return parsed.Data, err
}
