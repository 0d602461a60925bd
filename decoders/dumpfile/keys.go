package dumpfile

import (
	"errors"
	"fmt"
	"strings"

	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
)

// ParseKeys reads a list of keys: 12 hex digits on a line, and comments after #.
// Its error continues a sentence that starts with the file's name, and never
// holds a key.
func ParseKeys(data []byte) (mifare.Keys, error) { return parseKeyList(data) }

func parseKeyList(data []byte) (mifare.Keys, error) {
	var keys mifare.Keys
	if !textfile.IsText(data) {
		return keys, errors.New("is not a list of keys; give a text file with 12 hex digits on each line")
	}
	for number, line := range textfile.Lines(textfile.Decode(data)) {
		text, _, _ := strings.Cut(line, "#")
		if text = strings.Trim(text, " \t,;\"'"); text == "" {
			continue
		}
		key, err := mifare.ParseKey(text)
		if err != nil {
			return mifare.Keys{}, fmt.Errorf("has no key on line %d; give 12 hex digits, or start the line with #", number)
		}
		keys.Add(key)
	}
	if keys.Empty() {
		return keys, errors.New("holds no key; give 12 hex digits on each line")
	}
	return keys, nil
}
