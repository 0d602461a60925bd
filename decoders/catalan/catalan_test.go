package catalan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/catalan"
	"farescope/decoders/mifare"
	"farescope/fixtures"
)

func set(t *testing.T, card mifare.Card, key, value string, blocks ...int) {
	t.Helper()
	for _, block := range blocks {
		if err := catalan.Set(card, block, key, value); err != nil {
			t.Fatal(err)
		}
	}
}

func codes(report decoders.Report) string {
	var found []string
	for _, finding := range report.Findings {
		if finding.Severity != decoders.Skipped {
			found = append(found, fmt.Sprintf("%s %s %d", finding.Severity, strings.TrimPrefix(finding.Code, "catalan."), *finding.Block))
		}
	}
	return strings.Join(found, ", ")
}

// The first bits of each field, as sections 5.2.3 and 5.4.3 print them.
func TestFieldsStandAtThePublishedBits(t *testing.T) {
	report := catalan.Inspect(fixtures.CatalanCard(), catalan.Options{})
	for block, want := range map[int][]int64{
		1:  {1, 41, 121},
		13: {1, 33, 81, 121},
		16: {1, 5, 9, 10, 12, 13, 14, 18, 22, 25, 26, 43, 44, 46, 47, 51, 55, 66, 74, 89, 97, 101, 105, 110, 115, 121},
		20: {1, 9, 19, 31, 41, 57, 65, 72, 75, 83, 87, 115, 121},
		21: {1, 5, 15, 16, 17, 21, 26, 31, 32, 36, 41, 46, 52, 59, 66, 78, 86, 97, 101, 109, 119, 121},
		36: {1, 9, 25, 41, 45, 49, 65, 75, 79, 93, 101, 105, 109, 114, 119, 121},
	} {
		var got []int64
		for field := range decoders.Walk(report.Fields[block/4].Children[block%4].Children) {
			if len(field.Children) == 0 {
				got = append(got, field.Span.Start%128+1)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("block %d: fields start at %v, want %v", block, got, want)
		}
	}
}

func TestDatesCountFromTheBaseYear(t *testing.T) {
	card := fixtures.CatalanCard()
	for _, block := range []int{21, 22} {
		card.PutBlock(block, []byte("\x04\x80\xF3\xAF\x32\xE8\x09\x04\x14\x60\xA0\x02\x10\x40\x09\x20"))
	}
	for baseYear, want := range map[int][2]string{
		2020: {"2025-03-31 23h", "2024-05-06 08:15"},
		0:    {"(base + 5)-03-31 23h", "(base + 4)-05-06 08:15"},
	} {
		summary := catalan.Inspect(card, catalan.Options{BaseYear: baseYear}).Summary
		validity, trip := decoders.Find(summary, "validity"), decoders.Find(summary, "last_trip")
		if got := [2]string{validity.Text, trip.Text}; got != want || trip.Value.Known() != (baseYear != 0) {
			t.Errorf("base %d: %q, want %q", baseYear, got, want)
		}
		if trips := decoders.Find(summary, "trips").Value; trips != decoders.Int(10) {
			t.Errorf("%v trips, want 10", trips)
		}
	}
}

func TestEachBlocksCRCHasItsOwnConsequence(t *testing.T) {
	for block, want := range map[int]string{
		1: "error crc 1", 12: "error crc 12", 20: "error crc 20",
		13: "warning crc 13", 37: "warning crc 37", 44: "warning crc 44", 28: "warning purse 28",
		17: "error needs_recovery 16, error crc 17", 21: "error needs_recovery 21, error crc 21",
	} {
		for bit := range 128 {
			card := fixtures.CatalanCard()
			card.Memory.Data[block*mifare.BlockSize+bit/8] ^= 1 << (bit % 8)
			if got := codes(catalan.Inspect(card, catalan.Options{})); got != want || !catalan.Recognises(card) {
				t.Fatalf("block %d bit %d: %q, want %q", block, bit+1, got, want)
			}
		}
	}
}

func TestEveryInterruptionIsLocated(t *testing.T) {
	after := fixtures.CatalanCard()
	set(t, after, "transaction", "6", 16, 17)
	set(t, after, "trips", "6", 21, 22)
	card := fixtures.CatalanCard()
	expect := func(stage string) {
		if report := catalan.Inspect(card, catalan.Options{}); report.Verdict != decoders.Fail || !strings.Contains(report.Headline, stage) {
			t.Errorf("want %q: %s", stage, report.Headline)
		}
	}
	for step, block := range []int{16, 21, 17, 22} {
		name := []string{"OV", "OT", "CV", "CT"}[step]
		data, _ := after.Block(block)
		card.PutBlock(block, append(slices.Clone(data[:15]), ^data[15]))
		expect("while " + name)
		if card.PutBlock(block, data); name != "CT" {
			expect("after " + name)
		}
	}
	if got := codes(catalan.Inspect(card, catalan.Options{})); got != "" {
		t.Errorf("the finished write gives %s", got)
	}
	card.Memory.Data[16*mifare.BlockSize]++
	card.Memory.Data[17*mifare.BlockSize]++
	expect("not that of one interrupted write")
}

func TestValuesAndLists(t *testing.T) {
	for _, c := range []struct {
		key, value string
		blocks     []int
		want       string
	}{
		{"blocked", "yes", []int{16, 17}, "error blocked 16"},
		{"number", "666", []int{1}, "error blocked 1"},
		{"load_position", "4", []int{16, 17}, "error range 16"},
		{"load_position", "3", []int{16, 17}, "warning history 38"},
		{"load_position", "0", []int{16, 17}, "info history 20"},
		{"moved_month", "13", []int{16, 17}, "error range 16"},
		{"trip_start_minute", "60", []int{21, 22}, "error range 21"},
		{"loaded_hour", "24", []int{37}, "error range 37"},
		{"loaded_day", "31", []int{36}, "warning range 36"},
	} {
		card := fixtures.CatalanCard()
		set(t, card, c.key, c.value, c.blocks...)
		if got := codes(catalan.Inspect(card, catalan.Options{Blacklisted: func(number string) bool { return number == "666" }})); got != c.want {
			t.Errorf("%s=%s: %q, want %q", c.key, c.value, got, c.want)
		}
	}
}

func TestBlankIsNotDamageAndUnreadIsNotBlank(t *testing.T) {
	card := fixtures.CatalanCard()
	for _, block := range []int{16, 17, 20, 21, 22, 36, 37} {
		card.PutBlock(block, make([]byte, mifare.BlockSize))
	}
	if report := catalan.Inspect(card, catalan.Options{}); report.Verdict != decoders.Pass || codes(report) != "" {
		t.Errorf("an unsold card: %s", report.Headline)
	}
	for _, block := range []int{1, 12, 16, 17, 20, 21, 22} {
		card := fixtures.CatalanCard()
		card.Memory.State[block*mifare.BlockSize] = decoders.ByteUnknown
		report := catalan.Inspect(card, catalan.Options{})
		if report.Verdict != decoders.Undecided || !strings.Contains(report.Headline, fmt.Sprintf("sector %d is unread; its key A", block/4)) {
			t.Errorf("block %d unread: %s %s", block, report.Verdict, report.Headline)
		}
	}
}

func TestAccessBytesAgainstAnnexC(t *testing.T) {
	card := fixtures.CatalanCard()
	card.Memory.Put(23*mifare.BlockSize+mifare.AccessOffset, []byte{0xFF, 0x07, 0x80})
	if report := catalan.Inspect(card, catalan.Options{}); codes(report) != "warning access 23" || report.Findings[0].Expected != "7E1788" {
		t.Errorf("%+v", report.Findings[0])
	}
}
