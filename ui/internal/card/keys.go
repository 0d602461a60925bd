package card

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"farescope/decoders/cards"
	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/ui/internal/input"
	"farescope/ui/internal/settings"
)

// ReadOptions gathers the reader and the keys that the settings name. With an
// error it still gives the keys that it could load.
func ReadOptions(from settings.Card) (pcsc.Options, error) {
	keys, err := loadKeys(from)
	return pcsc.Options{
		Reader: from.Reader, StoreKeys: from.StoreKeys,
		Keys: func(uid []byte) mifare.Keys { return keys.With(cards.DerivedKeys(uid)) },
	}, err
}

func loadKeys(from settings.Card) (mifare.Keys, error) {
	var keys mifare.Keys
	failures := addSectorKeys(&keys, from.SectorKeys, "card.sector_keys")
	// A card's key version lies in a block whose layout is not published, so each set is tried.
	for index, set := range from.KeySets {
		name := fmt.Sprintf("set %s of card.key_sets", cmp.Or(set.Version, strconv.Itoa(index+1)))
		failures = append(failures, addSectorKeys(&keys, set.SectorKeys, name)...)
	}
	for index, text := range from.Keys {
		if key, err := mifare.ParseKey(text); err == nil {
			keys.Add(key)
		} else {
			failures = append(failures, fmt.Errorf("entry %d of card.keys is not a key; give 12 hex digits", index+1))
		}
	}
	for _, path := range from.KeyFiles {
		listed, err := LoadKeyFile(string(path))
		keys, failures = keys.With(listed), append(failures, err)
	}
	return keys, cmp.Or(failures...)
}

func addSectorKeys(keys *mifare.Keys, given []settings.SectorKey, setting string) (failures []error) {
	for _, entry := range given {
		for keyType, text := range [...]string{mifare.KeyA: entry.A, mifare.KeyB: entry.B} {
			switch key, err := mifare.ParseKey(text); {
			case text == "":
			case entry.Sector < 0 || entry.Sector >= mifare.MaxSectors:
				failures = append(failures, fmt.Errorf("%s names sector %d; give one from 0 to %d", setting, entry.Sector, mifare.MaxSectors-1))
			case err != nil:
				failures = append(failures, fmt.Errorf("key %v of sector %d in %s is not a key; give 12 hex digits", mifare.KeyType(keyType), entry.Sector, setting))
			default:
				keys.AddForSector(entry.Sector, mifare.KeyType(keyType), key)
			}
		}
	}
	return failures
}

var keyFile = input.Kind{Name: "a key file", Limit: dumpFile.Limit}

// LoadKeyFile reads one file of keys, or the keys of a dump.
func LoadKeyFile(path string) (mifare.Keys, error) {
	data, err := keyFile.Read(path)
	if err != nil {
		return mifare.Keys{}, err
	}
	keys, err := dumpfile.ParseKeys(data)
	if err != nil {
		return mifare.Keys{}, fmt.Errorf("%s %w", path, err)
	}
	return keys, nil
}

// IsKeyFile reports whether a file holds keys and is no dump. A binary one may
// be any bytes, so it counts only if its name says so.
func IsKeyFile(sample input.Sample) bool {
	head := sample.Head
	if sample.Size > int64(len(head)) {
		head = head[:bytes.LastIndexByte(head, '\n')+1]
	}
	if dumpfile.RecognisesKeys(head) {
		return true
	}
	_, err := dumpfile.ParseKeys(head)
	return err == nil && !IsDump(sample) && strings.Contains(strings.ToLower(filepath.Base(sample.Path)), "key")
}
