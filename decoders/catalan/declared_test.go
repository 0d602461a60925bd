package catalan_test

import (
	"strings"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/catalan"
	"farescope/fixtures"
)

func cardFields() []catalan.Field {
	field := func(name string, first, last int) catalan.Field {
		return catalan.Field{Name: name, Sector: 3, FirstBit: first, LastBit: last}
	}
	return []catalan.Field{
		field("card_type", 1, 8), field("Activation", 9, 9), field("Base year", 17, 24),
		field("expiry_year", 25, 28), field("expiry_month", 29, 32), field("expiry_day", 33, 37),
	}
}

func TestDeclaredFieldsTurnChecksOn(t *testing.T) {
	// Type 1, activated, base year 0x18 = 24; then month 6 and year + 2, and day 0x0F.
	const good = "010118620F"
	for _, c := range []struct {
		data, day string
		fields    int
		want      string
	}{
		{good, "2026-06-15", 6, ""},
		{good, "2026-06-16", 6, "error expired 12"},
		{good, "2026-06-30", 5, ""},
		{good, "2026-07-01", 5, "error expired 12"},
		{good, "2099-01-01", 3, ""},
		{"0100000000", "2026-01-01", 6, "error not_activated 12"},
		{"070118620F", "2026-01-01", 6, "error not_accepted 12"},
		{"010118D20F", "2026-01-01", 6, "error range 12"},
	} {
		card, options := fixtures.CatalanCard(), machineOptions()
		set(t, card, "data", c.data+strings.Repeat("00", 10), 12)
		options.Fields, options.BaseYear = cardFields()[:c.fields], 0
		options.At, _ = time.Parse(time.DateOnly, c.day)
		report := catalan.Inspect(card, options)
		if got := codes(report); got != c.want {
			t.Errorf("%s on %s: %q, want %q", c.data, c.day, got, c.want)
		}
		if trip := decoders.Find(report.Summary, "last_trip").Text; c.data == good && trip != "2025-10-14 08:15" {
			t.Errorf("the last trip is %s by the card's own base year", trip)
		}
	}
}

func TestFieldsThatCannotBeDeclared(t *testing.T) {
	for want, field := range map[string]catalan.Field{
		"has no name":    {Sector: 8, FirstBit: 1, LastBit: 2},
		"with a CRC":     {Name: "x", Sector: 3, Block: 3, FirstBit: 1, LastBit: 2},
		"no block":       {Name: "x", Sector: 3, Block: 12, FirstBit: 1, LastBit: 2},
		"bits 1 to 120":  {Name: "x", Sector: 8, FirstBit: 120, LastBit: 121},
		"published":      {Name: "x", Sector: 4, FirstBit: 40, LastBit: 43},
		"earlier field":  {Name: "x", Sector: 3, FirstBit: 9, LastBit: 10},
		"name of":        {Name: "trips", Sector: 5, Block: 2, FirstBit: 5, LastBit: 6},
		"sector 3 block": {Name: "base_year", Sector: 8, FirstBit: 1, LastBit: 8},
	} {
		if err := catalan.CheckFields(append(cardFields(), field)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", field, err, want)
		}
	}
}

func TestDeclaredFieldsReachCopiesAndKeepSecrets(t *testing.T) {
	card := fixtures.CatalanCard()
	set(t, card, "gap_26", "6", 16, 17) // bits 27 and 28
	set(t, card, "data", "4A4F524449"+"3412"+strings.Repeat("00", 8), 8)
	report := catalan.Inspect(card, catalan.Options{Fields: []catalan.Field{
		{Name: "title 2 state", Sector: 4, FirstBit: 27, LastBit: 28},
		{Name: "name", Sector: 2, FirstBit: 1, LastBit: 40}, {Name: "PIN", Sector: 2, FirstBit: 41, LastBit: 56, Secret: true},
	}})
	if state := decoders.Find(report.Fields, "block_17", "title_2_state"); state.Value != decoders.Int(3) {
		t.Errorf("%+v", state)
	}
	block := decoders.ByteSpan(8*16, 16)
	if got := report.MaskedButPersonal().Bytes.Slice(block).Hex(); got != "4A4F524449****0000000000000000**" {
		t.Errorf("with personal data: %s", got)
	}
	if got := report.Masked().Bytes.Slice(block).Hex(); got != strings.Repeat("*", 32) {
		t.Errorf("masked: %s", got)
	}
}

func TestTitleTableNamesAndJudgesTheTitle(t *testing.T) {
	card, options := fixtures.CatalanCard(), machineOptions()
	options.Titles[0].Name = "T-10"
	set(t, card, "trips", "0", 21, 22)
	if report := catalan.Inspect(card, options); codes(report) != "warning spent 21" || !strings.Contains(report.Headline, "title 101 (T-10)") {
		t.Error(report.Headline)
	}
}
