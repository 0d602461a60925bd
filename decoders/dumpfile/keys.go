package dumpfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
)

// ParseKeys reads a file of keys: a list or table in text, the binary key file
// of Proxmark or FareBot, that of Metrodroid or Flipper, or any dump, whose
// trailers then count. A key that the file gives for a sector is kept to it.
func ParseKeys(data []byte) (mifare.Keys, error) {
	if zibo.RecognisesRecords(data) {
		return mifare.Keys{}, errors.New("holds a Zibo terminal's records, not keys; give it to card records")
	}
	file := newContent(data)
	if _, isDump := detect(file); !isDump {
		return parseKeyFile(file)
	}
	dumps, err := ParseAll(data)
	if err != nil {
		return mifare.Keys{}, err
	}
	var keys mifare.Keys
	for _, dump := range dumps {
		for sector := range dump.Card.Size().Sectors() {
			for _, keyType := range bothTypes {
				if key, known := dump.Card.Key(sector, keyType); known {
					keys.AddForSector(sector, keyType, key)
				}
			}
		}
	}
	if keys.Empty() {
		return keys, errors.New("is a dump in which no key is known; give another dump, or a key file")
	}
	return keys, nil
}

// RecognisesKeys reports whether a file is a key file in text. A binary one is
// any bytes at all, and so cannot be told by its content.
func RecognisesKeys(data []byte) bool {
	file := newContent(data)
	_, err := parseKeyFile(file)
	return file.text != "" && err == nil
}

func parseKeyFile(file content) (mifare.Keys, error) {
	var keys mifare.Keys
	var err error
	switch table, isTable := findKeyTable(file.text); {
	case file.text == "":
		keys, err = parseBinaryKeys(file.data)
	case isMetrodroidKeys(file):
		keys, err = parseMetrodroidKeys(file.text)
	case hasLine(file.text, "filetype", "flipper nfc keys"):
		keys, err = parseFlipperKeys(file.text)
	case isTable:
		keys, err = table.keys()
	default:
		keys, err = parseKeyList(file.text)
	}
	switch {
	case err != nil:
		return mifare.Keys{}, err
	case keys.Empty():
		return keys, errors.New("holds no key; give 12 hex digits on each line")
	}
	return keys, nil
}

var bothTypes = []mifare.KeyType{mifare.KeyA, mifare.KeyB}

// keyTypes reads "A" or "KeyB". A key of no stated type is tried as either. It
// gives none for any other text.
func keyTypes(text string) []mifare.KeyType {
	switch columnName(text) {
	case "a":
		return bothTypes[:1]
	case "b":
		return bothTypes[1:]
	case "", "?", "ab", "a/b", "both", "multiple", "unknown":
		return bothTypes
	default:
		return nil
	}
}

func addAs(keys *mifare.Keys, sector int, types []mifare.KeyType, key mifare.Key) {
	for _, keyType := range types {
		keys.AddForSector(sector, keyType, key)
	}
}

// parseBinaryKeys goes by the length. Proxmark writes every key A and then every
// key B; FareBot one key for each sector. Thirty-two keys may be either, so both
// readings are kept.
func parseBinaryKeys(data []byte) (mifare.Keys, error) {
	var listed []mifare.Key
	for raw := range slices.Chunk(data, len(mifare.Key{})) {
		if len(raw) == len(mifare.Key{}) {
			listed = append(listed, mifare.Key(raw))
		}
	}
	var keys mifare.Keys
	for _, size := range append([]mifare.Size{withSignature}, cardSizes...) {
		switch sectors := size.Sectors(); len(data) {
		case 2 * sectors * len(mifare.Key{}):
			for index, key := range listed {
				keys.AddForSector(index%sectors, bothTypes[index/sectors], key)
			}
		case sectors * len(mifare.Key{}):
			for sector, key := range listed {
				addAs(&keys, sector, bothTypes, key)
			}
		}
	}
	if keys.Empty() {
		return keys, fmt.Errorf("is not a key file: it is not text, and %d bytes are not 6 or 12 for each sector of a card; give 12 hex digits on each line, or a dump", len(data))
	}
	return keys, nil
}

func isMetrodroidKeys(file content) bool {
	return isJSONWith(file.text, "keys") && !isJSONWith(file.text, "sectors")
}

func parseMetrodroidKeys(text string) (mifare.Keys, error) {
	var keys mifare.Keys
	stored, err := decodeJSON[struct {
		Keys []struct {
			Type, Key, Transform string
			Sector               *int
		}
	}](text)
	if err != nil {
		return keys, err
	}
	for index, entry := range stored.Keys {
		sector := index
		if entry.Sector != nil {
			sector = *entry.Sector
		}
		switch key, err := mifare.ParseKey(entry.Key); {
		case err != nil || sector < 0 || sector >= mifare.MaxSectors:
			return keys, fmt.Errorf("has a fault in key %d; give 12 hex digits, and a sector from 0 to 39", index+1)
		case keyTypes(entry.Type) == nil:
			return keys, fmt.Errorf("has an unknown type for key %d; give KeyA or KeyB, or leave the type out", index+1)
		case entry.Transform != "" && !strings.EqualFold(entry.Transform, "none"):
			return keys, fmt.Errorf("asks for key %d to be transformed, which farescope does not do; remove that key", index+1)
		default:
			addAs(&keys, sector, keyTypes(entry.Type), key)
		}
	}
	return keys, nil
}
