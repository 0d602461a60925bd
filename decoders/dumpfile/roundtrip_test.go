package dumpfile_test

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"farescope/decoders"
	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/fixtures"
)

func randomCard(random *rand.Rand) mifare.Card {
	size := []mifare.Size{mifare.Mini, mifare.Size1K, mifare.Size2K, mifare.Size4K}[random.IntN(4)]
	data := make([]byte, size)
	for i := range data {
		data[i] = byte(random.Uint32())
	}
	uid := data[:4]
	if data[4] = mifare.BCC(uid); random.IntN(2) == 0 {
		uid, data[4], data[8], data[9] = data[:7], ^data[4], 0x44, 0
	}
	for sector := range size.Sectors() {
		var access mifare.Access
		for group := range access {
			access[group] = uint8(random.IntN(8))
		}
		bits := access.Bytes()
		copy(data[mifare.TrailerBlock(sector)*mifare.BlockSize+mifare.AccessOffset:], bits[:])
	}
	return mifare.Card{UID: uid, Memory: decoders.Bytes{Data: data}}.Clone()
}

func hide(card mifare.Card, start, end int) {
	for offset := start; offset < end; offset++ {
		card.Memory.State[offset] = decoders.ByteUnknown // its value stays, and must not be written
	}
}

func TestEveryFormatRoundTrips(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		card := randomCard(random)
		// Whole sectors may be unread in any format, but the first holds the UID.
		for sector := 1; sector < card.Size().Sectors()-1; sector++ {
			if random.IntN(4) == 0 {
				hide(card, mifare.FirstBlock(sector)*mifare.BlockSize, mifare.FirstBlock(sector+1)*mifare.BlockSize)
			}
		}
		for _, format := range dumpfile.Writable() {
			dump := parse(t, encode(t, card, format))
			if dump.Format != format || dump.Card.Memory.Hex() != card.Memory.Hex() || !bytes.Equal(dump.Card.Identifier(), card.UID) {
				t.Fatalf("a %v card as %s comes back as another %v card in %s", card.Size(), format, dump.Card.Size(), dump.Format)
			}
		}
	}
}

func TestAnUnknownByteIsKeptOrCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 40 {
		card := randomCard(random)
		for range 1 + random.IntN(30) {
			start := random.IntN(int(card.Size()))
			hide(card, start, min(start+1+random.IntN(20), int(card.Size())))
		}
		want := card.Memory.Hex()
		for _, format := range dumpfile.Writable() {
			encoded, _ := dumpfile.Encode(card, format)
			got := parse(t, string(encoded.Data)).Card.Memory.Hex()
			kept := got == want && encoded.Lost == 0
			counted := strings.ReplaceAll(got, "?", "0") == strings.ReplaceAll(want, "?", "0") &&
				encoded.Lost == strings.Count(want, "??") && len(encoded.Findings) > 0
			if marks := format == dumpfile.MCT || format == dumpfile.Flipper; kept != marks || counted == marks {
				t.Fatalf("%s: kept %v, counted %v", format, kept, counted)
			}
		}
	}
}

func TestTheWayATextIsSavedChangesNothing(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(text string) string {
			encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
			return encoded
		}
	}
	spaceHex := func(text string) string {
		return regexp.MustCompile(`[0-9A-F?-]{32}`).ReplaceAllStringFunc(text, func(block string) string {
			return regexp.MustCompile(`..`).ReplaceAllString(block, "$0 ")
		})
	}
	ways := map[string]func(string) string{
		"BOM": func(text string) string { return "\uFEFF" + text }, "spaced hex": spaceHex, "lower case": strings.ToLower,
		"UTF-16LE": utf16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE, unmarked": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"CRLF": strings.NewReplacer("\n", "\r\n").Replace, "CR": strings.NewReplacer("\n", "\r").Replace,
		"blank lines": func(text string) string { return "\n" + strings.ReplaceAll(text, "\n", " \n\n") },
	}
	texts := []string{mctInPart, flipperFormat1, metrodroidJSON, metrodroidXML, fareBotJSON}
	for _, format := range dumpfile.Writable()[1:] {
		texts = append(texts, encode(t, fixtures.ZiboCard(1), format))
	}
	for _, text := range texts {
		want := parse(t, text)
		for name, save := range ways {
			if name == "lower case" && strings.Contains(text, base64Of4) {
				continue // base64 has both cases
			}
			got := parse(t, save(text))
			if got.Format != want.Format || got.Card.Memory.Hex() != want.Card.Memory.Hex() || !bytes.Equal(got.Card.UID, want.Card.UID) {
				t.Errorf("%s with %s is another card", want.Format, name)
			}
		}
	}
}
