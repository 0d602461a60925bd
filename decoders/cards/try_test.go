package cards_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/catalan"
	"farescope/decoders/dryrun"
	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
	"farescope/fixtures"
)

// expectAccounted holds for any script on any card: the card itself never
// changes, and the writes account for every byte that differs afterwards.
func expectAccounted(t *testing.T, card mifare.Card, script string) []dryrun.Result {
	t.Helper()
	before, replayed := card.Memory.Hex(), card.Clone()
	results, _ := cards.Try(card, cards.Auto, testOptions(), script)
	for _, result := range results {
		for _, write := range result.Writes {
			if own := replayed.Memory.Slice(mifare.BlockSpan(write.Block)); write.State != dryrun.NotReached {
				copy(own.Data, write.Data.Data)
				copy(own.State, write.Data.State)
			}
		}
		if result.Headline == "" || replayed.Memory.Hex() != result.After.Memory.Hex() {
			t.Fatalf("%s in %q: %q, or its writes do not give its card", result.Step, script, result.Headline)
		}
	}
	if card.Memory.Hex() != before {
		t.Fatal("the card itself was changed")
	}
	return results
}

// A step that a terminal completes never leaves a good card failing.
func TestRandomChains(t *testing.T) {
	steps := map[cards.Layout]string{
		zibo.Name: "ride fare=0|ride fare=9.99 charge=yes|swipe|swipe state=consumption|repair|lock|wait days=9|terminal driver=815 bus=1",
		catalan.Name: "load title=101|load title=102|load title=102 removed=1|load title=101 torn=2|cancel|resume|wait days=45|wait days=300|" +
			"white locator=2|white locator=5|grey locator=1 action=set trips=0|grey locator=3 action=add trips=2|machine number=2",
	}
	random, ran := rand.New(rand.NewPCG(19, 23)), 0
	options := testOptions()
	options.Zibo.Fare = nil
	for round := range 150 {
		card := []mifare.Card{fixtures.CatalanCard(), fixtures.CatalanUnsold(), fixtures.ZiboCard(byte(1 + round%6)), fixtures.ZiboCard(byte(0x10 + round%9))}[random.IntN(4)]
		choices, script := strings.Split(steps[cards.Detect(card)], "|"), ""
		for range 5 {
			script += choices[random.IntN(len(choices))] + " "
		}
		for range random.IntN(2) * random.IntN(30) {
			card.Memory.State[random.IntN(1024)] = decoders.ByteUnknown
		}
		for _, result := range expectAccounted(t, card, script) {
			if ran++; result.Verdict != decoders.Pass {
				continue
			}
			if after := cards.Inspect(result.After, cards.Auto, options); after.Verdict == decoders.Fail && result.Decision != "intact" {
				t.Fatalf("%s in %q: %s", result.Step, script, after.Headline)
			}
		}
	}
	if ran < 300 {
		t.Errorf("only %d steps ran", ran)
	}
}

func FuzzTry(f *testing.F) {
	f.Add(uint8(0), "ride fare=1.80 lock repair", uint16(0), byte(0))
	f.Add(uint8(2), "load title=101 torn=2 resume cancel", uint16(0), byte(0))
	f.Add(uint8(2), "white locator=1 grey locator=2 action=set trips=0 load title=102 black", uint16(0), byte(0))
	f.Add(uint8(10), "terminal route=7 swipe ride wait days=1 swipe", uint16(400), byte(1))
	f.Fuzz(func(t *testing.T, which uint8, script string, offset uint16, flip byte) {
		samples := fixtures.Cards()
		card := samples[int(which)%len(samples)].Card
		card.Memory.Data[offset%1024] ^= flip
		if offset >= 1<<15 {
			card.Memory.State[offset%1024] = decoders.ByteUnknown
		}
		expectAccounted(t, card, script)
	})
}
