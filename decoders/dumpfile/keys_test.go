package dumpfile_test

import (
	"fmt"
	"strings"
	"testing"

	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/fixtures"
)

const (
	keyA, keyB     = "A0A1A2A3A4A5", "B0B1B2B3B4B5"
	anywhere       = "[A0A1A2A3A4A5] [A0A1A2A3A4A5] [A0A1A2A3A4A5]"
	bothOfSector1  = "[] [A0A1A2A3A4A5] [B0B1B2B3B4B5]"
	eitherOfSector = "[] [A0A1A2A3A4A5] [A0A1A2A3A4A5]"
)

// numbered is a binary file whose keys each repeat their index.
func numbered(count int) string {
	var keys []byte
	for index := range count * 6 {
		keys = append(keys, byte(index/6))
	}
	return string(keys)
}

// keyFiles gives the candidates for key A of sector 0, then both keys of sector 1.
var keyFiles = [][2]string{
	{keyA, anywhere}, {"\uFEFF# depot\r\n\r\na0a1a2a3a4a5 # sector 0\r\n", anywhere}, {"A0 A1 A2 A3 A4 A5\n", anywhere},
	{"a0:a1:a2:a3:a4:a5\n", anywhere}, {"key\n0xA0A1A2A3A4A5,\n", anywhere}, {"# cl\xe9s du d\xe9p\xf4t\n" + keyA, anywhere},
	{"\xff\xfeA\x000\x00A\x001\x00A\x002\x00A\x003\x00A\x004\x00A\x005\x00", anywhere},
	{"Sector;Key A;Key B\n1;" + keyA + ";" + keyB, bothOfSector1}, {"01 " + keyA + " " + keyB, bothOfSector1},
	{"sector,type,key\n1,A," + keyA + "\n1,Key B," + keyB, bothOfSector1}, {"1: " + keyA, eitherOfSector},
	{"1\t\t" + keyB, "[] [] [B0B1B2B3B4B5]"}, {"1 ------------ " + keyB, "[] [] [B0B1B2B3B4B5]"},
	{"sep=;\nDepot keys\nNote;Key B;Sector;Key A\npurse;" + keyB + ";1;" + keyA, bothOfSector1},
	{"sector,type,key\n1,A/B," + keyA, eitherOfSector}, {"sector,type,key\n1,," + keyA, eitherOfSector},
	{"Filetype:\u00A0Flipper\u00A0NFC\u00A0keys\nKey\u00A0A\u00A0sector\u00A01:\u00A0A0\u00A0A1A2A3A4A5", "[] [A0A1A2A3A4A5] []"},
	{"sector,key_a,key_b\n1," + keyA + ",", "[] [A0A1A2A3A4A5] []"},
	{"Filetype: Flipper NFC keys\nVersion: 1\nKey A map: 0000000000000002\nKey A sector 1: A0 A1 A2 A3 A4 A5\nKey B sector 1: B0 B1 B2 B3 B4 B5", bothOfSector1},
	{`{"KeyType": "MifareClassicStatic", "keys": [{"type": "KeyB", "key": "` + keyB + `", "sector": 1}, {"type": "KeyA", "key": "` + keyA + `", "sector": 1}]}`, bothOfSector1},
	{`{"KeyType": "MifareClassic", "TagId": "01020304", "keys": [{"type": "KeyA", "key": "` + keyA + `"}, {"type": "KeyB", "key": "` + keyB + `"}]}`, "[A0A1A2A3A4A5] [] [B0B1B2B3B4B5]"},
	{numbered(16), "[000000000000] [010101010101] [010101010101]"},              // FareBot, 1K
	{numbered(32), "[000000000000] [010101010101] [111111111111 010101010101]"}, // Proxmark, 1K; or FareBot, 2K
	{numbered(36), "[000000000000] [010101010101] [131313131313]"},              // Proxmark, 1K EV1
	{numbered(80), "[000000000000] [010101010101] [292929292929]"},              // Proxmark, 4K
	{"\xFF\xFE" + strings.Repeat("\xFF", 58), "[FFFEFFFFFFFF] [FFFFFFFFFFFF] [FFFFFFFFFFFF]"},
	{mctInPart, "[] [A0A1A2A3A4A5] []"},
	{string(fixtures.ZiboCard(1).Memory.Data), "[44454D4FA001] [2B0C0101D4F3] [44454D4FB001]"},
}

func TestKeysAsPeopleHaveThem(t *testing.T) {
	for _, c := range keyFiles {
		keys, err := dumpfile.ParseKeys([]byte(c[0]))
		got := fmt.Sprintf("%X %X %X", keys.Candidates(0, mifare.KeyA), keys.Candidates(1, mifare.KeyA), keys.Candidates(1, mifare.KeyB))
		if err != nil || got != c[1] {
			t.Errorf("%.50q: %s, %v; want %s", c[0], got, err, c[1])
		}
	}
}

func TestFaultyKeysArePlacedButNotRepeated(t *testing.T) {
	for text, want := range map[string]string{
		keyA + "\n\nB0B1B2B3B4B\n":                              "line 3",
		"sector,key a\n1,112233445\n":                           "line 2",
		"40," + keyB:                                            "line 1",
		"1,1.12233E+11":                                         "spreadsheet has made a number of on line 1",
		strings.Repeat(keyB+"\n", 7) + "\x1b[0m\n":              "line 8", // as long as FareBot's file
		"sector,type,key\n1,8," + keyB:                          "unknown type of key on line 2",
		"Filetype: Flipper NFC keys\nKey C sector 1: " + keyB:   "unknown type of key on line 2",
		`{"keys": [{"type": "KeyC", "key": "` + keyB + `"}]}`:   "unknown type for key 1",
		"sector,key\n40," + keyB:                                "no sector's number on line 2",
		"# nothing yet":                                         "holds no key",
		numbered(7):                                             "42 bytes",
		fareBotJSON:                                             "no key is known",
		string(fixtures.Records()[:192]):                        "terminal's records",
		`{"keys": [{"key": "` + keyB + `0"}]}`:                  "key 1",
		`{"keys": [{"key": "` + keyB + `", "transform": "x"}]}`: "transformed",
	} {
		if _, err := dumpfile.ParseKeys([]byte(text)); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "B0B1") {
			t.Errorf("%.40q: %v, want %q", text, err, want)
		}
	}
}

func FuzzParseKeys(f *testing.F) {
	for _, c := range keyFiles {
		f.Add([]byte(c[0]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if keys, err := dumpfile.ParseKeys(data); keys.Empty() != (err != nil) {
			t.Errorf("%q gives %v and %v", data, keys, err)
		}
	})
}
