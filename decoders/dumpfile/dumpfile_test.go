package dumpfile_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/fixtures"
)

func TestRawSizes(t *testing.T) {
	image := fixtures.ZiboCard(1).Memory.Data
	for _, c := range []struct {
		data        []byte
		size        mifare.Size
		assumptions int
	}{
		{image[:320], mifare.Mini, 0}, {image, mifare.Size1K, 0},
		{bytes.Repeat(image, 2), mifare.Size2K, 0}, {bytes.Repeat(image, 4), mifare.Size4K, 0},
		{slices.Concat(image, image[:128]), mifare.Size1K, 1}, {slices.Concat(image, make([]byte, 3072)), mifare.Size1K, 1},
	} {
		dump, err := dumpfile.Parse(c.data)
		if err != nil || !bytes.Equal(dump.Card.Memory.Data, c.data[:c.size]) || len(dump.Findings) != c.assumptions {
			t.Errorf("%d bytes: %v, %v, %v", len(c.data), dump.Card.Size(), dump.Findings, err)
		}
	}
}

func TestUnreadSectorsSurviveARawDump(t *testing.T) {
	card := mifare.NewCard(nil, mifare.Size1K)
	card.Memory.Put(64, fixtures.ZiboCard(1).Memory.Data[64:128])
	encoded, _ := dumpfile.Encode(card, dumpfile.Raw)
	data, lost := encoded.Data, encoded.Lost
	dump, err := dumpfile.Parse(data)
	if err != nil || lost != 960 || dump.Card.Memory.Hex() != card.Memory.Hex() || !strings.Contains(dump.Findings[0].Message, "sectors 0, 2-15") {
		t.Errorf("lost %d, %v, %+v", lost, err, dump.Findings)
	}
}

func TestOtherFilesAreNamed(t *testing.T) {
	for data, want := range map[string]string{
		string(fixtures.CardKeys()):                   "is a list of keys",
		strings.Repeat("some text here.\n", 64):       "is text",
		strings.Repeat("\x01\x02\x03\x04", 256):       "neither a UID nor",
		string(fixtures.ZiboCard(1).Memory.Data[:99]): "it has 99 bytes",
	} {
		if _, err := dumpfile.Parse([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

var keyLists = []string{
	"A0A1A2A3A4A5", "\uFEFF# depot\r\n\r\na0a1a2a3a4a5 # sector 0\r\n", "A0 A1 A2 A3 A4 A5\n", "a0:a1:a2:a3:a4:a5\n", "0xA0A1A2A3A4A5,\n",
	"\xff\xfeA\x000\x00A\x001\x00A\x002\x00A\x003\x00A\x004\x00A\x005\x00",
}

func TestKeyListsAsPeopleSaveThem(t *testing.T) {
	for _, text := range keyLists {
		keys, err := dumpfile.ParseKeys([]byte(text))
		if got := keys.Candidates(0, mifare.KeyA); err != nil || !slices.Equal(got, []mifare.Key{{0xA0, 0xA1, 0xA2, 0xA3, 0xA4, 0xA5}}) {
			t.Errorf("%q: %X, %v", text, got, err)
		}
	}
}

func TestMistypedKeyIsPlacedButNotRepeated(t *testing.T) {
	_, err := dumpfile.ParseKeys([]byte("A0A1A2A3A4A5\n\nB0B1B2B3B4B\n"))
	if err == nil || !strings.Contains(err.Error(), "line 3") || strings.Contains(err.Error(), "B0B1") {
		t.Errorf("%v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, sample := range fixtures.Cards() {
		f.Add(sample.Card.Memory.Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if dump, err := dumpfile.Parse(data); err == nil {
			if encoded, _ := dumpfile.Encode(dump.Card, dump.Format); !bytes.HasPrefix(data, encoded.Data) {
				t.Error("the dump does not come back as it was")
			}
		}
	})
}

func FuzzParseKeys(f *testing.F) {
	for _, text := range keyLists {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if keys, err := dumpfile.ParseKeys(data); keys.Empty() != (err != nil) {
			t.Errorf("%q gives %v and %v", data, keys, err)
		}
	})
}
