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
	for number, line := range textfile.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		line = strings.ReplaceAll(line, "\u00A0", " ")
		bare := strings.Trim(line, " \t,;\"'")
		switch key, err := mifare.ParseKey(bare); {
		case err == nil:
			keys.Add(key)
		case columnName(bare) == "": // an empty row, or the heading "key"
		case !addSectorRow(&keys, keyCells(line)):
			return keys, noKeyOn(number, line)
		}
	}
	return keys, nil
}

func noKeyOn(number int, line string) error {
	if strings.Contains(strings.ToUpper(line), "E+") {
		return fmt.Errorf("has a key that a spreadsheet has made a number of on line %d; format the column as text, and enter the key again", number)
	}
	return fmt.Errorf("has no key on line %d; give 12 hex digits, perhaps after a sector's number, or start the line with #", number)
}

func noKeyTypeOn(number int) error {
	return fmt.Errorf("has an unknown type of key on line %d; give A or B, or no type to have both tried", number)
}

// keyCells divides a row at its commas, semicolons or tabs, or else at its spaces.
func keyCells(line string) []string {
	line = strings.NewReplacer(";", ",", "\t", ",", `"`, "").Replace(strings.Trim(line, " \t,;"))
	if !strings.Contains(line, ",") {
		return strings.Fields(strings.Replace(line, ": ", " ", 1))
	}
	return strings.Split(line, ",")
}

// addSectorRow reads "sector, key", "sector, type, key" or "sector, key A, key B".
func addSectorRow(keys *mifare.Keys, cells []string) bool {
	switch {
	case len(cells) == 2:
		return addSectorKey(keys, cells[0], bothTypes, cells[1])
	case len(cells) != 3:
		return false
	case len(keyTypes(cells[1])) == 1:
		return addSectorKey(keys, cells[0], keyTypes(cells[1]), cells[2])
	default:
		return addSectorKey(keys, cells[0], bothTypes[:1], cells[1]) && addSectorKey(keys, cells[0], bothTypes[1:], cells[2])
	}
}

// addSectorKey takes dashes, or nothing, for a key that is not known.
func addSectorKey(keys *mifare.Keys, sectorText string, types []mifare.KeyType, keyText string) bool {
	sector, valid := parseSector(sectorText)
	if !valid {
		return false
	}
	key, err := mifare.ParseKey(keyText)
	if err == nil {
		addAs(keys, sector, types, key)
	}
	return err == nil || strings.Trim(keyText, " -?") == ""
}

func parseSector(text string) (int, bool) {
	sector, err := strconv.Atoi(strings.TrimSpace(text))
	return sector, err == nil && sector >= 0 && sector < mifare.MaxSectors
}

// columnName makes "a" of "Key A" and "key_a", and nothing of "Key".
func columnName(heading string) string {
	words := strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool { return r == ' ' || r == '_' || r == '-' })
	return strings.TrimSuffix(strings.ReplaceAll(strings.Join(words, ""), "key", ""), "s")
}

// keyTable is rows under headings, of which one is "sector".
type keyTable struct {
	headings []string
	rows     []textfile.Row
}

func findKeyTable(text string) (keyTable, bool) {
	rows, _ := textfile.Table([]byte(text))
	for index, row := range rows {
		if len(row.Cells) == 1 {
			continue
		}
		headings := make([]string, len(row.Cells))
		for column, cell := range row.Cells {
			if headings[column] = columnName(cell); headings[column] == "" && cell != "" {
				headings[column] = "key"
			}
		}
		if slices.Contains(headings, "sector") {
			return keyTable{headings, rows[index+1:]}, true
		}
	}
	return keyTable{}, false
}

func (t keyTable) keys() (mifare.Keys, error) {
	var keys mifare.Keys
	for _, row := range t.rows {
		cell := func(heading string) string {
			if column := slices.Index(t.headings, heading); column >= 0 && column < len(row.Cells) {
				return row.Cells[column]
			}
			return ""
		}
		add := func(types []mifare.KeyType, heading string) bool {
			return addSectorKey(&keys, cell("sector"), types, cell(heading))
		}
		if _, valid := parseSector(cell("sector")); !valid {
			return keys, fmt.Errorf("has no sector's number on line %d; give one from 0 to %d, or start the line with #", row.Line, mifare.MaxSectors-1)
		}
		types := keyTypes(cell("type"))
		if types == nil && cell("key") != "" {
			return keys, noKeyTypeOn(row.Line)
		}
		if !add(bothTypes[:1], "a") || !add(bothTypes[1:], "b") || !add(types, "key") {
			return keys, noKeyOn(row.Line, cell("a")+cell("b")+cell("key"))
		}
	}
	return keys, nil
}

// parseFlipperKeys reads the lines "Key A sector 3: ..." of a Flipper's cache of keys.
func parseFlipperKeys(text string) (mifare.Keys, error) {
	var keys mifare.Keys
	for number, line := range textfile.Lines(text) {
		name, value := named(line)
		switch keyType, sector, found := strings.Cut(name, " sector "); {
		case !found || strings.HasPrefix(line, "#"):
		case keyTypes(keyType) == nil:
			return keys, noKeyTypeOn(number)
		case !addSectorKey(&keys, sector, keyTypes(keyType), value):
			return keys, noKeyOn(number, line)
		}
	}
	return keys, nil
}
