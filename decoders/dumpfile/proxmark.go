package dumpfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders/internal/hextext"
	"farescope/decoders/mifare"
)

// isJSONWith reports whether a text is a JSON object that has one of some keys.
func isJSONWith(text string, keys ...string) bool {
	// After a stray first line it is broken JSON, and is better refused as such.
	if text = strings.TrimSpace(text); !strings.HasPrefix(text, "{") && !strings.Contains(text, "\n{") {
		return false
	}
	text = strings.ToLower(text)
	return slices.ContainsFunc(keys, func(key string) bool { return strings.Contains(text, `"`+strings.ToLower(key)+`"`) })
}

// decodeJSON places a fault by its line.
func decodeJSON[T any](text string) (T, error) {
	var value T
	err := json.Unmarshal([]byte(text), &value)
	line := func(offset int64) int { return 1 + strings.Count(text[:min(int(offset), len(text)-1)], "\n") }
	if fault, found := errors.AsType[*json.SyntaxError](err); found {
		return value, onLine(errors.New("JSON that is broken or cut short"), line(fault.Offset))
	}
	if fault, found := errors.AsType[*json.UnmarshalTypeError](err); found {
		return value, onLine(errors.New("a JSON value of the wrong type"), line(fault.Offset))
	}
	return value, err
}

// The apps, which have a tagId, may give a DESFire file's type under the same name.
func isProxmark(file content) bool {
	return isJSONWith(file.text, "FileType") && !isJSONWith(file.text, "tagId")
}

func parseProxmark(file content) ([]Dump, error) {
	kind, err := decodeJSON[struct{ FileType string }](file.text)
	if err != nil {
		return nil, err
	}
	if !slices.Contains([]string{"mfcard", "mfc v2", "mfc v3"}, strings.ToLower(strings.TrimSpace(kind.FileType))) {
		return nil, otherCard(kind.FileType)
	}
	stored, err := decodeJSON[struct {
		Card   struct{ UID string }
		Blocks map[string]string
	}](file.text)
	if err != nil {
		return nil, err
	}
	card := newDraft()
	if err := card.setUID(hextext.Known(stored.Card.UID)); err != nil {
		return nil, damaged(err, `in "Card"`)
	}
	if len(stored.Blocks) == 0 {
		return nil, damaged(errors.New("no block"), `in "blocks"`)
	}
	for _, name := range slices.Sorted(maps.Keys(stored.Blocks)) {
		block, err := strconv.Atoi(name)
		if err != nil {
			return nil, damaged(errors.New("a name that is not a number"), `in "blocks"`)
		}
		if err := card.putHex(block, stored.Blocks[name]); err != nil {
			return nil, damaged(err, "at block %d", block)
		}
	}
	return []Dump{card.finishImage()}, nil
}

// encodeProxmark writes its own text, to keep the blocks in their order.
func encodeProxmark(card mifare.Card) ([]byte, error) {
	var blocks, sectors []string
	for block := range card.Size().Blocks() {
		data := blockBytes(card, block).Data
		blocks = append(blocks, fmt.Sprintf(`    "%d": "%X"`, block, data))
		if mifare.IsTrailer(block) {
			keyA, access, keyB := data[:mifare.AccessOffset], data[mifare.AccessOffset:][:accessLength], data[mifare.KeyB.Offset():]
			sectors = append(sectors, fmt.Sprintf(`    "%d": {"KeyA": "%X", "KeyB": "%X", "AccessConditions": "%X"}`, len(sectors), keyA, keyB, access))
		}
	}
	atqa, sak := selection(card)
	return fmt.Appendf(nil, `{
  "Created": "farescope",
  "FileType": "mfcard",
  "Card": {"UID": "%X", "ATQA": "%02X%02X", "SAK": "%02X"},
  "blocks": {
%s
  },
  "SectorKeys": {
%s
  }
}
`, card.Identifier(), atqa[1], atqa[0], sak, strings.Join(blocks, ",\n"), strings.Join(sectors, ",\n")), nil
}
