package cards_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/catalan"
	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
	"farescope/fixtures"
)

func sample(file string) mifare.Card {
	all := fixtures.Cards()
	return all[slices.IndexFunc(all, func(s fixtures.SampleCard) bool { return s.File == file })].Card
}

func TestDemoCardsKeepTheirVerdictsOverTheYears(t *testing.T) {
	want := strings.Fields("zibo:pass catalan:fail catalan:pass zibo:fail catalan:fail zibo:fail zibo:pass zibo:pass zibo:pass raw:undecided zibo:pass catalan:pass")
	for _, year := range []int{2026, 2098} {
		at := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC)
		options := cards.Options{Zibo: zibo.Options{At: at, Fare: new(int64(180))}, Catalan: catalan.Options{At: at, BaseYear: 2024}}
		for i, s := range fixtures.Cards() {
			if got := string(cards.Detect(s.Card)) + ":" + string(cards.Inspect(s.Card, cards.Auto, options).Verdict); got != want[i] {
				t.Errorf("%s in %d is %s, want %s", s.File, year, got, want[i])
			}
		}
	}
}

func TestOneSectorTellsTheLayout(t *testing.T) {
	for _, c := range []struct {
		file   string
		sector int
		want   cards.Layout
	}{{"zibo-ordinary.mfd", 1, zibo.Name}, {"catalan-good.mfd", 0, catalan.Name}} {
		whole := sample(c.file)
		card := mifare.NewCard(whole.UID, whole.Size())
		card.Memory.Put(c.sector*64, whole.Memory.Data[c.sector*64:][:64])
		if got := cards.Detect(card); got != c.want || cards.Inspect(card, cards.Auto, cards.Options{}).Verdict != decoders.Undecided {
			t.Errorf("sector %d of %s is %s", c.sector, c.file, got)
		}
	}
}

func TestGoodCRCsAloneAreNotACatalanCard(t *testing.T) {
	card := sample("plain-4k.mfd")
	for _, block := range []int{1, 12, 16, 17, 20, 21, 22} {
		card.PutBlock(block, []byte("\x00\x00\x00\x00\x00\x02\x42\x20\x00\x00\x00\x00\x00\x00\x00\x05"))
	}
	if got := cards.Detect(card); got != cards.Raw {
		t.Errorf("detected %s", got)
	}
}

func TestWhatEveryCardHas(t *testing.T) {
	card := sample("plain-4k.mfd")
	card.PutBlock(9, []byte("\x87\xD6\x12\x00\x78\x29\xED\xFF\x87\xD6\x12\x00\x11\xEE\x11\xEE"))
	bits := mifare.Access{0b100, 0b110, 0b111, 0b011}.Bytes()
	card.Memory.Put(255*mifare.BlockSize+mifare.AccessOffset, bits[:])
	fields := cards.Inspect(card, cards.Auto, cards.Options{}).Fields
	for path, want := range map[string]string{
		"block_9 value": "1234567", "block_3 rights_0": "read A, write A, increment A, decrement A",
		"block_255 rights_240": "read A/B, write B", "block_255 rights_245": "read A/B, write B, increment B, decrement A/B",
		"block_255 rights_250": "no access", "block_255 rights_trailer": "read bits A/B, write bits B, write keys B",
	} {
		if node := decoders.Find(fields, strings.Fields(path)...); node == nil || node.Text != want {
			t.Errorf("%s is %+v, want %q", path, node, want)
		}
	}
	for offset, code := range map[int]string{4: "mifare.bcc", 7*16 + 7: "mifare.access_bits"} {
		damaged := card.Clone()
		damaged.Memory.Data[offset] ^= 1
		if report := cards.Inspect(damaged, cards.Auto, cards.Options{}); report.Verdict != decoders.Fail || report.Findings[0].Code != code {
			t.Errorf("want %s: %+v", code, report.Findings)
		}
	}
}

func TestSevenByteUIDHasNoCheckByte(t *testing.T) {
	card := sample("plain-4k.mfd")
	card.UID = nil
	card.PutBlock(0, []byte("\x04\x30\x68\x6A\x99\x66\x80\x18\x42\x00MAKERS"))
	report := cards.Inspect(card, cards.Auto, cards.Options{})
	if uid := decoders.Find(report.Summary, "uid").Text; uid != "0430686A996680" || len(report.Findings) > 0 {
		t.Errorf("UID %s, findings %+v", uid, report.Findings)
	}
}

func TestForcedLayoutKeepsSecrets(t *testing.T) {
	const phone = "099999999999"
	for _, layout := range cards.Layouts() {
		masked := cards.Inspect(sample("zibo-ordinary.mfd"), layout, cards.Options{}).Masked()
		shown := masked.Bytes.Hex()
		for node := range decoders.Walk(masked.Fields) {
			shown += node.Text + node.Value.String()
		}
		if strings.Contains(shown, phone) || strings.Contains(shown, "44454D4FA001") {
			t.Errorf("layout %s shows a secret", layout)
		}
	}
}

func TestEveryTableFillsItsBlock(t *testing.T) {
	for _, reference := range cards.References() {
		for _, table := range reference.Layouts {
			if table.Span != mifare.BlockSpan(0) {
				t.Errorf("%s: %s has %d bits", reference.Title, table.Label, table.Span.Len)
			}
		}
	}
}

// expectSound holds for any memory under any layout.
func expectSound(t *testing.T, card mifare.Card) {
	t.Helper()
	var documented []string
	for _, reference := range cards.References() {
		for _, code := range reference.Codes {
			documented = append(documented, code.Code)
		}
	}
	options := cards.Options{Zibo: zibo.Options{At: time.Unix(1e9, 0), Fare: new(int64(1))}, Catalan: catalan.Options{BaseYear: 2020}}
	options.Zibo.Blacklisted, options.Catalan.Blacklisted = cards.Blacklist{}.Contains, cards.Blacklist{}.Contains
	for _, layout := range cards.Layouts() {
		report := cards.Inspect(card, layout, options)
		failed := slices.ContainsFunc(report.Checks, func(check decoders.Check) bool { return check.Outcome == decoders.Failed })
		if len(report.Fields) != card.Size().Sectors() || (failed && report.Verdict != decoders.Fail) {
			t.Fatalf("%s: %d sectors, %s, checks %+v", layout, len(report.Fields), report.Verdict, report.Checks)
		}
		for _, finding := range report.Findings {
			if !slices.Contains(documented, finding.Code) {
				t.Fatalf("%s is not documented", finding.Code)
			}
		}
		for node := range decoders.Walk(report.Fields) {
			if node.Value.Known() && !card.Memory.Known(node.Span) {
				t.Fatalf("%s: %s has the value %v, but is unread", layout, node.Key, node.Value)
			}
		}
	}
}

func TestDamagedAndHalfReadCards(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 120 {
		card := []mifare.Card{fixtures.CatalanCard(), fixtures.ZiboCard(1), fixtures.ZiboCard(6), fixtures.ZiboCard(0x10)}[round%4]
		for range round {
			card.Memory.Data[random.IntN(1024)] = byte(random.Uint32())
			card.Memory.State[random.IntN(1024)] = decoders.ByteState(random.IntN(2))
		}
		if round%10 == 0 {
			card.Memory = card.Memory.Slice(decoders.ByteSpan(0, int(mifare.Mini)))
		}
		expectSound(t, card)
	}
	expectSound(t, mifare.NewCard(nil, mifare.Size4K))
}

func FuzzInspect(f *testing.F) {
	for _, s := range fixtures.Cards() {
		f.Add(s.Card.Memory.Data[:1024], uint16(0))
	}
	f.Fuzz(func(t *testing.T, data []byte, unreadFrom uint16) {
		card := mifare.NewCard(nil, mifare.Size1K)
		card.Memory.Put(0, data[:min(len(data), 1024-int(unreadFrom)%1024)])
		expectSound(t, card)
	})
}

func TestUndecidedNamesTheMissingKey(t *testing.T) {
	for condition, want := range map[uint8]string{0b000: "its key A is needed", 0b011: "its key B is needed", 0b111: "no key read block 24"} {
		card, bits := fixtures.ZiboCard(1), mifare.Access{condition, 0, 0, 0b011}.Bytes()
		card.Memory.Put(27*mifare.BlockSize+mifare.AccessOffset, bits[:])
		card.Memory.State[24*mifare.BlockSize] = decoders.ByteUnknown
		if report := cards.Inspect(card, cards.Auto, cards.Options{}); report.Verdict != decoders.Undecided || !strings.HasSuffix(report.Headline, want) {
			t.Errorf("condition %03b: %s", condition, report.Headline)
		}
	}
}
