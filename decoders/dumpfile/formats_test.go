package dumpfile_test

import (
	"fmt"
	"strings"
	"testing"

	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/fixtures"
)

// One card, of which sector 1 was read with key A, as each tool writes it.
const (
	data4     = "000102030405060708090A0B0C0D0E0F"
	zeros     = "00000000000000000000000000000000"
	trailer7  = "A0A1A2A3A4A578778869????????????"
	unknown   = "????????????????????????????????"
	spaced4   = "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F"
	base64Of4 = "AAECAwQFBgcICQoLDA0ODw=="
	base64Of7 = "AAAAAAAAeHeIaQAAAAAAAA=="

	mctInPart = "+Sector: 0\n*No keys found or dead sector\n+Sector: 1\n" + data4 + "\n" + zeros +
		"\n--------------------------------\nA0A1A2A3A4A578778869------------"
	flipperHead    = "Filetype: Flipper NFC device\nVersion: 3\n# remark\nDevice type: Mifare Classic\nUID: 01 02 03 04\nATQA: 00 04\nSAK: 08\nMifare Classic type: 1K\n"
	flipperFormat1 = flipperHead + "Data format version: 1\nKey A map: 0000000000000002\nKey B map: 0000000000000000\n" +
		"Block 0: " + zeros + "\nBlock 4: " + spaced4 + "\nBlock 7: A0 A1 A2 A3 A4 A5 78 77 88 69 00 00 00 00 00 00\n"
	metrodroidJSON = `{"tagId": "01020304", "mifareClassic": {"sectors": [{"isUnauthorized": true},
		{"keyA": "a0a1a2a3a4a5", "blocks": ["` + data4 + `", "` + zeros + `", "", "00000000000078778869000000000000"]}, {"error": "lost"}]}}`
	metrodroidXML = `<?xml version="1.0" encoding="UTF-16"?><card scanned_at="1" id="01020304" type="0"><sectors><sector index="0" unauthorized="true"/>
		<sector index="1" key="oKGio6Sl" keytype="KeyA"><blocks><block index="0"><data>` + base64Of4 + "\n" + `</data></block>
		<block index="2"><data>BA==</data></block><block index="3"><data>` + base64Of7 + `</data></block></blocks></sector></sectors></card>`
	fareBotCard = `{"cardType": "MifareClassic", "tagId": "AQIDBA==", "sectors": [{"index": 0, "type": "unauthorized"},
		{"index": 1, "type": "data", "blocks": [{"index": 3, "data": "` + base64Of7 + `"}, {"index": 0, "data": "` + base64Of4 + `"}]}, {"index": 2, "type": "invalid"}]}`
	fareBotJSON = `{"cards": [{"cardType": "MifareDesfire", "tagId": "BBEiM0RVZg=="}, ` + fareBotCard + `]}`
)

func TestEachToolsWayOfLeavingThingsOut(t *testing.T) {
	for _, c := range []struct {
		format            dumpfile.Format
		text, uid, block7 string
	}{
		{dumpfile.MCT, mctInPart, "", trailer7},
		{dumpfile.Flipper, flipperFormat1, "01020304", trailer7},
		{dumpfile.Flipper, flipperHead + "Data format version: 2\nBlock 4: " + spaced4 + "\nBlock 7: " + trailer7, "01020304", trailer7},
		{dumpfile.Proxmark, `{"FileType": "mfc v2", "Card": {"UID": "01020304"}, "blocks": {"10": "` + zeros + `", "4": "` + data4 + `", "7": "` + trailer7 + `"}}`, "01020304", trailer7},
		{dumpfile.Metrodroid, metrodroidJSON, "01020304", trailer7},
		{dumpfile.MetrodroidXML, metrodroidXML, "01020304", trailer7},
		{dumpfile.MetrodroidXML, strings.Replace(metrodroidXML, "<card ", "<cards><card ", 1), "01020304", trailer7},
		{dumpfile.FareBot, fareBotJSON, "01020304", "????????????78778869????????????"},
	} {
		dump := parse(t, c.text)
		card := dump.Card
		got := fmt.Sprintf("%s %v %X %s %s %s %s", dump.Format, card.Size(), card.UID, blockHex(card, 0), blockHex(card, 4), blockHex(card, 6), blockHex(card, 7))
		if want := strings.Join([]string{string(c.format), "1K", c.uid, unknown, data4, unknown, c.block7}, " "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		if len(dump.Findings) != 1 {
			t.Errorf("%s ends early, yet notes %v", c.format, dump.Findings)
		}
	}
}

func TestSeveralCardsAreNeverChosenAmongSilently(t *testing.T) {
	first, second := fixtures.ZiboCard(1), fixtures.ZiboCard(2)
	for text, want := range map[string]string{
		encode(t, first, dumpfile.MCT) + encode(t, second, dumpfile.MCT): "holds 2 cards (1: 2B0C0101, 2: 2B0C0201)",
		`{"cards": [` + fareBotCard + "," + fareBotCard + `]}`:           "holds 2 cards (1: 01020304, 2: 01020304)",
	} {
		if _, err := dumpfile.Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
		if dumps, err := dumpfile.ParseAll([]byte(text)); len(dumps) != 2 {
			t.Errorf("%d cards, %v", len(dumps), err)
		}
	}
}

func TestWrittenFilesHaveTheirToolsShape(t *testing.T) {
	card := mifare.NewCard([]byte{4, 1, 2, 3, 4, 5, 6}, mifare.Size4K)
	card.PutBlock(4, []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
	card.PutKey(32, mifare.KeyA, mifare.Key{0xA0, 0xA1, 0xA2, 0xA3, 0xA4, 0xA5})
	for format, parts := range map[dumpfile.Format][]string{
		dumpfile.EML: {strings.Repeat(zeros+"\n", 4) + data4 + "\n"},
		dumpfile.MCT: {"+Sector: 1\n" + data4 + "\n----", "A0A1A2A3A4A5--------------------\n+Sector: 33\n"},
		dumpfile.Flipper: {
			"Filetype: Flipper NFC device\nVersion: 4\nDevice type: Mifare Classic\nUID: 04 01 02 03 04 05 06\nATQA: 00 42\nSAK: 18\n" +
				"Mifare Classic type: 4K\nData format version: 2\nBlock 0: ?? ", "Block 4: " + spaced4, "Block 143: A0 A1 A2 A3 A4 A5 ?? ",
		},
		dumpfile.Proxmark: {`"FileType": "mfcard"`, `"UID": "04010203040506", "ATQA": "4200", "SAK": "18"`, `"4": "` + data4, `"32": {"KeyA": "A0A1A2A3A4A5"`},
	} {
		for _, part := range parts {
			if !strings.Contains(encode(t, card, format), part) {
				t.Errorf("%s lacks %q", format, part)
			}
		}
	}
}

func TestWhatAFormatCannotHoldIsSaid(t *testing.T) {
	whole := fixtures.ZiboCard(1)
	without := func(offset, length int) mifare.Card {
		card := whole.Clone()
		copy(card.Memory.State[offset:], mifare.NewCard(nil, mifare.Size(length)).Memory.State)
		return card
	}
	for _, c := range []struct {
		card   mifare.Card
		format dumpfile.Format
		want   string
	}{
		{whole, dumpfile.Raw, "[]"},
		{without(144, 32), dumpfile.Flipper, "[]"},
		{without(58, 6), dumpfile.EML, "zeros for 6 such bytes, all of them in keys"},
		{without(144, 32), dumpfile.Proxmark, "32 such bytes, and blocks 9-10 will seem to have been read"},
		{without(0, 64), dumpfile.MCT, "no place for the UID 2B0C0101"},
	} {
		if encoded, err := dumpfile.Encode(c.card, c.format); err != nil || !strings.Contains(fmt.Sprint(encoded.Findings), c.want) {
			t.Errorf("%s: %v, %v; want %q", c.format, encoded.Findings, err, c.want)
		}
	}
	if _, err := dumpfile.Encode(mifare.NewCard(nil, mifare.Size1K), dumpfile.Flipper); err == nil {
		t.Error("a Flipper file was given a UID that nobody knows")
	}
}
