package dumpfile_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
	"farescope/fixtures"
)

func encode(t testing.TB, card mifare.Card, format dumpfile.Format) string {
	t.Helper()
	encoded, err := dumpfile.Encode(card, format)
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded.Data)
}

func parse(t testing.TB, text string) dumpfile.Dump {
	t.Helper()
	dump, err := dumpfile.Parse([]byte(text))
	if err != nil {
		t.Fatalf("%v:\n%.400s", err, text)
	}
	return dump
}

func blockHex(card mifare.Card, block int) string {
	return card.Memory.Slice(mifare.BlockSpan(block)).Hex()
}

func TestImageSizes(t *testing.T) {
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
		for _, text := range []string{string(c.data), hexLines(c.data, 16), hexLines(c.data, 30), hexLines(c.data, 4096)} {
			dump := parse(t, text)
			if !bytes.Equal(dump.Card.Memory.Data, c.data[:c.size]) || len(dump.Findings) != c.assumptions {
				t.Errorf("%d bytes as %s: %v, %v", len(c.data), dump.Format, dump.Card.Size(), dump.Findings)
			}
		}
	}
}

func hexLines(data []byte, width int) string {
	var text strings.Builder
	for line := range slices.Chunk(data, width) {
		fmt.Fprintf(&text, "%X\n", line)
	}
	return text.String()
}

func TestUnreadSectorsSurviveARawDump(t *testing.T) {
	card := mifare.NewCard(nil, mifare.Size1K)
	card.Memory.Put(64, fixtures.ZiboCard(1).Memory.Data[64:128])
	card.PutKey(2, mifare.KeyA, mifare.Key{1, 2, 3, 4, 5, 6})
	dump := parse(t, encode(t, card, dumpfile.Raw))
	if dump.Card.Memory.Hex() != card.Memory.Hex() || !strings.Contains(dump.Findings[0].Message, "sectors 0, 2-15") {
		t.Errorf("%+v in %s", dump.Findings, dump.Card.Memory.Hex())
	}
}

// An Ultralight's first pages: its UID with both check bytes.
var ultralight = append([]byte{0x04, 0x11, 0x22, 0xBF, 0x33, 0x44, 0x55, 0x66, 0x44, 0x48}, make([]byte, 54)...)

func TestOtherCardsAreNamed(t *testing.T) {
	const flipper = "Filetype: Flipper NFC device\nVersion: 4\nDevice type: "
	for want, files := range map[string][]string{
		"Ultralight": {
			string(ultralight), string(slices.Concat(ultralight, make([]byte, 128))), string(slices.Concat(make([]byte, 56), ultralight)),
			hexLines(ultralight, 4), hexLines(ultralight, 16), flipper + "NTAG/Ultralight\nPage 0: 04 11 22 BF", flipper + "NTAG215",
			`{"FileType": "mfu", "blocks": {"0": "041122BF"}}`, `{"tagId": "04112233445566", "mifareUltralight": {}}`,
			`<card scanned_at="1" id="04112233445566" type="1"/>`, `{"cards": [{"cardType": "MifareUltralight"}]}`,
		},
		"DESFire": {
			flipper + "Mifare DESFire", `{"FileType": "mfdes"}`, `{"tagId": "04112233445566", "mifareDesfire": {"fileType": 1}}`,
			`<cards><card scanned_at="1" id="04112233445566" type="2"/></cards>`, `{"cards": [{"cardType": "MifareDesfire"}]}`,
		},
		`type "FeliCa"`: {`{"cards": [{"cardType": "FeliCa"}]}`},
	} {
		for _, file := range files {
			if _, err := dumpfile.Parse([]byte(file)); err == nil || !strings.Contains(err.Error(), want) || !dumpfile.Recognises([]byte(file)) {
				t.Errorf("%.60q: %v, want %s", file, err, want)
			}
		}
	}
}

func TestDamageIsPlacedButNotRepeated(t *testing.T) {
	card := fixtures.ZiboCard(1)
	trailer, spaced := blockHex(card, 3), card.Memory.Slice(mifare.BlockSpan(3)).SpacedHex()
	eml, mct, flipper, proxmark := encode(t, card, dumpfile.EML), encode(t, card, dumpfile.MCT), encode(t, card, dumpfile.Flipper), encode(t, card, dumpfile.Proxmark)
	change := func(text, from, to string) string { return strings.Replace(text, from, to, 1) }
	for _, c := range [][2]string{
		{string(card.Memory.Data[:1000]), "it has 1000 bytes"},
		{change(eml, trailer, trailer[:31]), "odd number of hex digits on line 4"},
		{change(eml, trailer, trailer[:30]), "15 bytes, not 16, on line 4"},
		{change(eml, trailer, trailer[:31]+"O"), "other than hex digits on line 4"},
		{change(eml, trailer+"\n", ""), "has 63 blocks"},
		{change(mct, trailer+"\n", ""), "3 lines, not 4, under the heading of sector 0 on line 1"},
		{change(mct, trailer, trailer+"00"), "17 bytes, not 16, on line 5"},
		{change(mct, "+Sector: 1\n", "+Sector: 40\n"), "not from 0 to 39 on line 6"},
		{change(flipper, spaced, spaced[3:]), "15 bytes, not 16, on line 12"},
		{change(flipper, "Block 4:", "Block 3:"), "block 3 a second time on line 13"},
		{change(flipper, "Block 4:", "Block 64:"), "a 1K card does not have on line 13"},
		{change(flipper, "Version: 4", "Version: 5"), `version "5"`},
		{change(flipper, "UID: 2B", "UID: "), "UID that is not 4, 7 or 10 bytes on line 4"},
		{change(proxmark, trailer, trailer[2:]), "at block 3"},
		{change(proxmark, `"`+trailer+`"`, "7"), "wrong type on line 9"},
		{proxmark[:strings.Index(proxmark, trailer)+20], "cut short on line 9"},
		{`<cards><card scanned_at="1" id="01020304">` + "\n<sectors>", "cut short on line 2"},
		{`{"cards": [], "cardType": ""}`, "holds no card"},
		{`{"tagId": "01020304", "mifareClassic": {"sectors": [{"keyA": "44454D4FA0"}]}}`, "key that is not 6 bytes in sector 0"},
	} {
		_, err := dumpfile.Parse([]byte(c[0]))
		if err == nil || !strings.Contains(err.Error(), c[1]) || strings.Contains(err.Error(), trailer[:8]) || !dumpfile.Recognises([]byte(c[0])) {
			t.Errorf("%v, want %q", err, c[1])
		}
	}
}

func TestAFileIsOneThingOnly(t *testing.T) {
	records := bytes.Repeat(fixtures.Records(), 5)
	// A file of records can pass every test of a raw dump.
	lucky := slices.Clone(records[:1024])
	lucky[4] = mifare.BCC(lucky[:4])
	copy(lucky[54:], []byte{0xFF, 0x07, 0x80})
	const frame = "0A F5 19 FF 5A A5 07 01 06 0A 0A F1 5F F5 00 00\n"
	for _, c := range []struct{ file, kind, refusal string }{
		{string(fixtures.ZiboCard(1).Memory.Data), "dump", ""},
		{hexLines(fixtures.ZiboCard(0x10).Memory.Data, 32), "dump", ""},
		{string(lucky), "records", "card records"}, {string(records[:320]), "records", "card records"}, {string(records[:192]), "records", "card records"},
		{hexLines(lucky, 16), "records", "card records"}, {hexLines(records, 32), "records", "card records"},
		{string(fixtures.CardKeys()), "keys", "is a list of keys"},
		{strings.Repeat("A0A1A2A3A4A5\n", 192), "keys", "is a list of keys"}, // 1152 bytes of hex
		{`{"KeyType": "MifareClassic", "TagId": "01020304", "keys": [{"key": "A0A1A2A3A4A5"}]}`, "keys", "is a list of keys"},
		{strings.Repeat("\xFF", 192), "", "as a key file has"},
		{strings.Repeat(frame, 64), "", "is text"}, {strings.Repeat("5A A5 05 01 81 7A 5F F5\n", 40), "", "is text"},
		{"35170312345678000195630010000000011000000013\n", "", "is text"},
		{`<?xml version="1.0"?><BPe><infBPe><pag><card><tBand>01</tBand></card></pag></infBPe></BPe>`, "", "is text"},
		{strings.Repeat("some text here.\n", 64), "", "is text"},
		{strings.Repeat("\x01\x02\x03\x04", 256), "", "neither a UID nor"},
		{"PK\x03\x04\x14\x00", "", "ZIP archive"},
	} {
		data, kind := []byte(c.file), ""
		for name, is := range map[string]bool{"dump": dumpfile.Recognises(data), "keys": dumpfile.RecognisesKeys(data), "records": zibo.RecognisesRecords(data)} {
			if is {
				kind += name
			}
		}
		if _, err := dumpfile.Parse(data); kind != c.kind || (err == nil) != (c.refusal == "") || !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%.40q is %q, want %q: %v", c.file, kind, c.kind, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, format := range dumpfile.Writable() {
		f.Add([]byte(encode(f, fixtures.ZiboCard(1), format)))
	}
	for _, text := range []string{metrodroidJSON, metrodroidXML, fareBotJSON, flipperFormat1} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		dumps, err := dumpfile.ParseAll(data)
		if (err == nil) != (len(dumps) > 0) {
			t.Fatalf("%d cards and %v", len(dumps), err)
		}
		for _, dump := range dumps {
			if again := parse(t, encode(t, dump.Card, dumpfile.MCT)); again.Card.Memory.Hex() != dump.Card.Memory.Hex() {
				t.Error("the card does not come back as it was")
			}
		}
	})
}
