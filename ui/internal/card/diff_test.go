package card_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
	"farescope/fixtures"
	"farescope/ui/internal/card"
)

func compareCards(before, after mifare.Card, reveal bool) card.Diff {
	return card.Compare(cards.Inspect(before, cards.Auto, cards.Options{}), cards.Inspect(after, cards.Auto, cards.Options{}), reveal)
}

// allShown is all that a comparison can put on a screen or in JSON.
func allShown(diff card.Diff) string {
	item := diff.Item()
	text := fmt.Sprint(diff.Headline(), diff.Lines(0), diff.Changes, item.Bytes.Hex())
	for node := range decoders.Walk(item.Fields) {
		text += node.Text + node.Value.String()
	}
	return text
}

func TestDiffNamesFieldsAndTheirValues(t *testing.T) {
	before := fixtures.ZiboCard(1)
	after := before.Clone()
	after.PutBlock(9, mifare.ValueBlock(2680, 9))
	after.PutBlock(14, after.Memory.Data[13*16:])
	after.Memory.Put(52*16, []byte{0xAB})
	if err := zibo.Set(after, 24, "ride_count", "24"); err != nil {
		t.Fatal(err)
	}
	diff := compareCards(before, after, false)
	for _, want := range []string{
		"10 fields differ, in blocks 9, 14, 24 and 52", "Block 9, purse", "28.60 yuan → 26.80 yuan", "23 → 24",
		"blank → 20.00 yuan", "blank → AB000000000000000000000000000000",
	} {
		if !strings.Contains(allShown(diff), want) {
			t.Errorf("%q is not in %s%v", want, diff.Headline(), diff.Lines(0))
		}
	}
}

func TestEveryFlippedBitIsOneChangeThatHoldsIt(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, sample := range fixtures.Cards() {
		for range 15 {
			after, bit := sample.Card.Clone(), decoders.Span{Start: random.Int64N(int64(sample.Card.Size()) * 8), Len: 1}
			after.Memory.Data[bit.Start/8] ^= 1 << (bit.Start % 8)
			changes := compareCards(sample.Card, after, true).Changes
			if len(changes) != 1 || !changes[0].Span.Overlaps(bit) || changes[0].Before.Text == changes[0].After.Text {
				t.Fatalf("%s, bit %d: %+v", sample.File, bit.Start, changes)
			}
		}
	}
}

func TestDiffKeepsWhatEitherCardHides(t *testing.T) {
	holder, other := fixtures.ZiboCard(1), fixtures.CatalanCard()
	other.PutKey(0, mifare.KeyB, mifare.Key{0x5E, 0xC2, 0xE7})
	// Only the holder's card knows that these bytes are a telephone number.
	other.PutBlock(49, []byte{0x09, 0x99, 0x99, 0x99, 0x99, 0x98, 15: 0})
	for _, pair := range [][2]mifare.Card{{holder, other}, {other, holder}} {
		masked, revealed := allShown(compareCards(pair[0], pair[1], false)), allShown(compareCards(pair[0], pair[1], true))
		for _, secret := range []string{"5EC2E7", "44454D4F", "0999999999"} {
			if strings.Contains(strings.ReplaceAll(masked, "44454D4F43415244", "DEMOCARD"), secret) || !strings.Contains(revealed, secret) {
				t.Errorf("%s is not shown exactly when it is revealed", secret)
			}
		}
		if !strings.Contains(masked, "differs (masked)") {
			t.Error("a secret that differs is not said to")
		}
	}
}

func TestUnreadIsNeitherSameNorDifferent(t *testing.T) {
	whole := fixtures.ZiboCard(1)
	without := func(offset int) mifare.Card {
		part := whole.Clone()
		part.Memory.Data[offset]++
		part.Memory.State[offset] = decoders.ByteUnknown
		return part
	}
	renamed, mini := whole.Clone(), mifare.Card{Memory: whole.Memory.Slice(decoders.ByteSpan(0, int(mifare.Mini)))}
	renamed.UID = []byte{8, 1, 2, 3}
	for _, c := range []struct {
		after    mifare.Card
		verdict  decoders.Verdict
		headline string
	}{
		{whole, decoders.Pass, "No byte differs"},
		{without(9 * 16), decoders.Undecided, "Nothing that was read differs; block 9 could not be compared in full"},
		{without(63), decoders.Pass, "No data differs; some keys are not known, so were not compared"},
		{renamed, decoders.Fail, "1 field differs"},
		{mini, decoders.Fail, "1 field differs"},
	} {
		if diff := compareCards(whole, c.after, false); diff.Verdict() != c.verdict || diff.Headline() != c.headline {
			t.Errorf("%s: %s, want %s", diff.Verdict(), diff.Headline(), c.headline)
		}
	}
}
