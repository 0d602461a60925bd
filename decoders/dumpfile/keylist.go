package dumpfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
)

// parseKeyList reads lines that each hold a key, or a sector and its keys.
func parseKeyList(text string) (mifare.Keys, error) {
	var keys mifare.Keys
	if hasLine(text, "filetype", "flipper nfc keys") {
		return parseFlipperKeys(text)
	}
	for number, line := range textfile.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		line = strings.TrimSpace(strings.ReplaceAll(line, "\u00A0", " "))
		key, err := mifare.ParseKey(strings.Trim(line, " \t,;\"'"))
		if err == nil {
			keys.Add(key)
		} else if cells := keyCells(line); !isKeyHeading(cells) && !addSectorRow(&keys, cells) {
			return keys, noKeyOn(number)
		}
	}
	return keys, nil
}

func noKeyOn(line int) error {
	return fmt.Errorf("has no key on line %d; give 12 hex digits, perhaps after a sector's number, or start the line with #", line)
}

// keyCells divides a row at its commas, semicolons or tabs, or else at its spaces.
func keyCells(line string) []string {
	line = strings.NewReplacer(";", ",", "\t", ",", `"`, "").Replace(strings.ToLower(line))
	if !strings.Contains(line, ",") {
		return strings.Fields(strings.Replace(line, ": ", " ", 1))
	}
	cells := strings.Split(line, ",")
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	return cells
}

// isKeyHeading accepts an empty row, and only the orders of columns that
// addSectorRow reads, so that no other is silently misread.
func isKeyHeading(cells []string) bool {
	heading := strings.NewReplacer("keys", "", "key", "", "_", "", " ", "").Replace(strings.Join(cells, ""))
	return slices.Contains([]string{"", "sector", "sectora", "sectorab", "sectortype"}, heading)
}

// addSectorRow reads "sector, key", "sector, type, key" or "sector, key A, key B",
// in which dashes or nothing stand for a key that is not known.
func addSectorRow(keys *mifare.Keys, cells []string) bool {
	for len(cells) > 3 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	sector, err := strconv.Atoi(cells[0])
	if err != nil || sector < 0 || sector >= mifare.MaxSectors || len(cells) < 2 || len(cells) > 3 {
		return false
	}
	add := func(types []mifare.KeyType, text string) bool {
		key, err := mifare.ParseKey(text)
		if err == nil {
			addAs(keys, sector, types, key)
		}
		return err == nil || strings.Trim(text, "-?") == ""
	}
	if len(cells) == 2 {
		return add(bothTypes, cells[1])
	}
	if types := keyTypes(strings.ReplaceAll(cells[1], " ", "")); len(types) == 1 {
		return add(types, cells[2])
	}
	return add(bothTypes[:1], cells[1]) && add(bothTypes[1:], cells[2])
}

// parseFlipperKeys reads the lines "Key A sector 3: ..." of a Flipper's cache of keys.
func parseFlipperKeys(text string) (mifare.Keys, error) {
	var keys mifare.Keys
	for number, line := range textfile.Lines(text) {
		name, value := named(line)
		keyType, sector, found := strings.Cut(name, " sector ")
		if found && !strings.HasPrefix(line, "#") && !addSectorRow(&keys, []string{sector, keyType, value}) {
			return keys, noKeyOn(number)
		}
	}
	return keys, nil
}
