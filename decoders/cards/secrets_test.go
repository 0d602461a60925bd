package cards_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/catalan"
	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
	"farescope/fixtures"
)

func testOptions() cards.Options {
	at := time.Date(2026, 6, 1, 8, 0, 0, 0, time.UTC)
	return cards.Options{
		Zibo: zibo.Options{At: at, Fare: new(int64(180))},
		Catalan: catalan.Options{At: at, BaseYear: 2024, Titles: []catalan.Title{
			{Code: 101, Zones: 1, Trips: 10, MostTrips: 30}, {Code: 102, Days: 30, FromLoad: true, Extendable: true},
		}},
	}
}

// said is all the words and values of a masked report.
func said(report decoders.Report) string {
	masked := report.Masked()
	text := fmt.Sprint(masked.Verdict, masked.Headline, masked.Checks, masked.Bytes.Hex())
	for _, finding := range append(decoders.FindingsOf(masked.Fields), masked.Findings...) {
		text += fmt.Sprintln(finding.Message, finding.Found, finding.Expected)
	}
	for node := range decoders.Walk(append(masked.Summary, masked.Fields...)) {
		text += fmt.Sprintln(node.Text, node.Value)
	}
	return text
}

// Two cards that differ only in their secrets must read alike, whichever layout
// is forced, and when too little is read to tell the layout.
func TestNothingShownDependsOnASecret(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 11))
	holder := func(card mifare.Card) {
		for _, block := range []int{4, 5, 6, 8, 9, 10} {
			if err := catalan.Set(card, block, "data", fmt.Sprintf("%016X%014X", random.Uint64(), random.Uint64()>>8)); err != nil {
				t.Fatal(err)
			}
		}
	}
	passenger := func(card mifare.Card) {
		for offset := 48*16 + 1; offset < 50*16+9; offset++ {
			card.Memory.Data[offset] = byte(random.Uint32())
		}
	}
	only := func(whole mifare.Card, first, sectors int) mifare.Card {
		card := mifare.NewCard(whole.UID, whole.Size())
		card.Memory.Put(first*64, whole.Memory.Data[first*64:][:sectors*64])
		return card
	}
	for name, c := range map[string]struct {
		card mifare.Card
		vary func(mifare.Card)
	}{
		"Catalan": {fixtures.CatalanCard(), holder}, "Catalan sectors 1-2": {only(fixtures.CatalanCard(), 1, 2), holder},
		"Zibo": {fixtures.ZiboCard(1), passenger}, "Zibo sector 12": {only(fixtures.ZiboCard(1), 12, 1), passenger},
	} {
		for _, layout := range cards.Layouts() {
			c.vary(c.card)
			first := said(cards.Inspect(c.card, layout, testOptions()))
			c.vary(c.card)
			report := cards.Inspect(c.card, layout, testOptions())
			if second := said(report); first != second {
				t.Errorf("%s as %s tells something of its secrets: %s", name, layout, report.Headline)
			}
			if report.Bytes.Hex() != c.card.Memory.Hex() {
				t.Errorf("%s as %s cannot be revealed", name, layout)
			}
		}
	}
	if _, err := cards.Try(fixtures.ZiboCard(1), catalan.Name, testOptions(), "black"); err == nil {
		t.Error("a dry run takes a card with another layout's secrets")
	}
}

// A flipped bit in any block that carries a check raises a finding on that block.
func TestEveryFlippedBitIsReported(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 17))
	for _, card := range []mifare.Card{fixtures.CatalanCard(), fixtures.ZiboCard(1), fixtures.ZiboCard(6), fixtures.ZiboCard(0x10)} {
		for block := range card.Size().Blocks() {
			first, bits := checkedBits(card, block)
			for range min(bits, 6) {
				damaged, bit := card.Clone(), first+random.IntN(bits)
				damaged.Memory.Data[block*mifare.BlockSize+bit/8] ^= 1 << (bit % 8)
				damaged.UID = nil
				if !flagged(cards.Inspect(damaged, cards.Auto, testOptions()), block) {
					t.Errorf("%s card, block %d, bit %d: not reported", cards.Detect(card), block, bit)
				}
			}
		}
	}
}

func checkedBits(card mifare.Card, block int) (first, count int) {
	data, _ := card.Block(block)
	switch {
	case block == 0:
		return 0, 40
	case mifare.IsTrailer(block):
		return 48, 24
	case cards.Detect(card) == catalan.Name, block == 9, block == 10, block == 24, block == 25:
		return 0, 128
	case (block == 45 || block == 46) && data[0] != 0:
		return 0, 128
	default:
		return 0, 0
	}
}

// flagged takes a finding on the other block of a pair too: a difference names only one.
func flagged(report decoders.Report, block int) bool {
	for _, finding := range report.Findings {
		serious := finding.Severity == decoders.Error || finding.Severity == decoders.Warning
		if serious && finding.Block != nil && (*finding.Block == block || (finding.Code == "zibo.backup" && *finding.Block == block+1)) {
			return true
		}
	}
	return false
}
