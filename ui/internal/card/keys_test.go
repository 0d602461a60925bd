package card_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
	"farescope/fixtures"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/input"
	"farescope/ui/internal/settings"
)

func keySetOf(version string, of mifare.Card) settings.KeySet {
	set := settings.KeySet{Version: version}
	for sector := range of.Size().Sectors() {
		key, _ := of.Key(sector, mifare.KeyA)
		set.SectorKeys = append(set.SectorKeys, settings.SectorKey{Sector: sector, A: fmt.Sprintf("%X", key)})
	}
	return set
}

func TestKeysFromSetsAndDumpsOpenACard(t *testing.T) {
	older, newer := fixtures.CatalanCard(), fixtures.CatalanCard()
	for sector := range newer.Size().Sectors() {
		newer.PutKey(sector, mifare.KeyA, mifare.Key{2, byte(sector)})
	}
	sets := settings.Card{KeySets: []settings.KeySet{keySetOf("1", older), keySetOf("2", newer)}}
	dump := settings.Card{KeyFiles: []settings.Path{settings.Path(clitest.File(t, "newer.mfd", newer.Memory.Data))}}
	for name, c := range map[string]struct {
		from  settings.Card
		card  mifare.Card
		apdus int
	}{"first set": {sets, older, 100}, "second set": {sets, newer, 100}, "dump": {dump, newer, 100}} {
		reader := virtualcard.NewReader("reader")
		reader.Insert(virtualcard.Classic(c.card))
		options, err := card.ReadOptions(c.from)
		if err != nil {
			t.Fatal(err)
		}
		reading, err := pcsc.Read(t.Context(), reader, options)
		if err != nil || !slices.Equal(reading.Sectors, slices.Repeat([]pcsc.Outcome{pcsc.SectorRead}, 16)) || reading.APDUs > c.apdus {
			t.Errorf("%s: %v in %d APDUs, %v", name, reading.Sectors, reading.APDUs, err)
		}
	}
}

func TestAFaultyKeyNamesItsSet(t *testing.T) {
	_, err := card.ReadOptions(settings.Card{KeySets: []settings.KeySet{{Version: "7", SectorKeys: []settings.SectorKey{{Sector: 2, B: "B0B1"}}}}})
	if want := "key B of sector 2 in set 7 of card.key_sets is not a key; give 12 hex digits"; err == nil || err.Error() != want {
		t.Error(err)
	}
}

func TestTheWorkbenchTakesAFileForOneThing(t *testing.T) {
	blank := []byte(strings.Repeat("\xFF", 192))
	for _, c := range []struct {
		name    string
		content []byte
		want    string // whether it is a dump, keys, records
	}{
		{"keys.mfd", fixtures.ZiboCard(1).Memory.Data, "true false false"},
		{"list.txt", []byte(strings.Repeat("A0A1A2A3A4A5\n", 6000)), "false true false"},
		{"hf-mf-01020304-key.bin", blank, "false true false"},
		{"capture.bin", blank, "false false false"},
		{"key.bin", fixtures.Records()[:192], "false false true"},
		{"long.rec", []byte(strings.Repeat(fmt.Sprintf("%X\n", fixtures.Records()[:32]), 2000)), "false false true"},
	} {
		sample, err := input.Peek(clitest.File(t, c.name, c.content))
		if got := fmt.Sprint(card.IsDump(sample), card.IsKeyFile(sample), card.IsRecords(sample)); err != nil || got != c.want {
			t.Errorf("%s: %s, %v", c.name, got, err)
		}
	}
}
