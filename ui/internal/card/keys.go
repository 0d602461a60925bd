package card

import (
	"fmt"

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
	var failures []error
	for _, given := range from.SectorKeys {
		failures = append(failures, addSectorKey(&keys, given.Sector, mifare.KeyA, given.A), addSectorKey(&keys, given.Sector, mifare.KeyB, given.B))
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
	return keys, firstError(failures)
}

func addSectorKey(keys *mifare.Keys, sector int, keyType mifare.KeyType, text string) error {
	key, err := mifare.ParseKey(text)
	switch {
	case text == "":
	case sector >= mifare.MaxSectors:
		return fmt.Errorf("card.sector_keys names sector %d; give one from 0 to %d", sector, mifare.MaxSectors-1)
	case err != nil:
		return fmt.Errorf("key %v of sector %d in card.sector_keys is not a key; give 12 hex digits", keyType, sector)
	default:
		keys.AddForSector(sector, keyType, key)
	}
	return nil
}

var keyFile = input.Kind{Name: "a key file", Limit: 1 << 20}

// LoadKeyFile reads one file of keys.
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

// IsKeyFile reports whether a file holds keys and is no dump.
func IsKeyFile(sample input.Sample) bool {
	_, err := dumpfile.ParseKeys(sample.Head)
	return err == nil
}
