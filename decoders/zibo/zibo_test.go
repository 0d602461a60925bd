package zibo_test

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
	"farescope/fixtures"
)

// changes gives blocks in hex; "" makes a block unread.
type changes map[int]string

func changed(t *testing.T, cardType byte, blocks changes) mifare.Card {
	t.Helper()
	card := fixtures.ZiboCard(cardType)
	for block, text := range blocks {
		data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
		switch {
		case text == "":
			copy(card.Memory.Slice(mifare.BlockSpan(block)).State, decoders.UnknownBytes(mifare.BlockSize).State)
		case err != nil || len(data) != mifare.BlockSize:
			t.Fatalf("block %d: %q is not 16 bytes", block, text)
		default:
			card.PutBlock(block, data)
		}
	}
	return card
}

var june2024 = time.Date(2024, 6, 1, 0, 0, 0, 0, time.UTC)

func TestFieldsFromTheSpecificationsOffsets(t *testing.T) {
	for _, c := range []struct {
		cardType byte
		block    int
		hex      string
		want     string // key=text;...
	}{
		{0x01, 4, "2550 0101 12345678 AABBCCDD 01 01 03E8", "city=2550;key_system=local (01);serial=12345678;deposit=10.00 yuan"},
		{0x01, 5, "20181024 204A1024 00000000 00000077", "issued=2018-10-24;expires=204A1024 (not BCD);first_load_pos=00000077"},
		{0x01, 6, "18102410 000001 001388 001389 900001", "time=2018-10-24 10h;balance_before=0.01 yuan;amount=50.00 yuan;balance_after=50.01 yuan;operator=900001"},
		{0x01, 8, "00011170 000000000000000000000000", "total_loaded=700.00 yuan"},
		{0x01, 9, "286E0000 D791FFFF 286E0000 09F609F6", "value=282.00 yuan"},
		{0x01, 9, "CEFFFFFF 31000000 CEFFFFFF 09F609F6", "value=-0.50 yuan"},
		{0x01, 22, "9912312359 000064 0003E8 0077 900001", "time=2099-12-31 23:59;balance_before=1.00 yuan;amount=10.00 yuan;pos=0077"},
		{0x01, 24, "0002 0362 09 00B4 00 0B 05 02 00 18E718E7", "load_count=2;ride_count=866;last_type=not in the specification (09);last_amount=1.80 yuan;ride_pointer=05;section_flag=02"},
		{0x01, 49, "000000000001 B2E2CAD4 2020FFFF0000", "name=测试"},
		{0x06, 5, "20200309 20391231 10 000000 00000000", "role=driver (10)"},
		{0x06, 38, "20240601053012 00001207 0133 030512", "time=2024-06-01 05:30:12;terminal=00001207;route=0133;bus=030512"},
		{0x06, 41, "0A000000 F5FFFFFF 0A000000 09F609F6", "value=10"},
		{0x06, 44, "0002 00000815 00000000000000000000", "company=0002;driver=00000815"},
		{0x06, 46, "02 33 030512 00000000000000 09F609F6", "company=2;route=51;bus=030512"},
		{0x10, 24, "0000 0009 16 0000 00 00 1C 0000 18E718E7", "swipe_count=9;last_type=setup (16);swipe_pointer=1C"},
		{0x10, 44, "000001 02 33 06 00000000000000000000", "company=2;route=51;kinds=6"},
		{0x10, 45, "06 0001 0002 0003 0004 0005 FFFF 0000 0A", "fare_ordinary=0.01 yuan;fare_free=0.04 yuan;fare_staff=655.35 yuan;charge_staff=no;charge_free=yes;prompt=buy a ticket (01)"},
		{0x11, 44, "000777 00000000000000000000000000", "holder_number=000777"},
		{0x12, 44, "000001 0133 0012 000000000000000000", "route=0133;stop=0012"},
		{0x13, 44, "000001 31 000000000000000000000000", "result=exhaust test failed (31)"},
		{0x14, 44, "000001 11223344 000000000000000000", "password=11223344"},
		{0x15, 44, "000778 00000000000000000000000000", "holder_number=000778"},
		{0x17, 44, "000001 02E6 005C 003C 00000000000000", "price=7.42 yuan;grade=92;quantity=60"},
	} {
		report := zibo.Inspect(changed(t, c.cardType, changes{c.block: c.hex}), zibo.Options{})
		block := report.Fields[c.block/4].Children[c.block%4]
		for pair := range strings.SplitSeq(c.want, ";") {
			key, want, _ := strings.Cut(pair, "=")
			if field := decoders.Find(block.Children, key); field == nil || field.Text != want {
				t.Errorf("type %02X block %d: %s is %+v, want %q", c.cardType, c.block, key, field, want)
			}
		}
	}
}

func TestVerdicts(t *testing.T) {
	const (
		junk    = "0102030405060708090A0B0C0D0E0F10"
		zeros   = "00000000000000000000000000000000"
		purse1  = "01000000 FEFFFFFF 01000000 09F609F6"
		locked  = "0001 0007 06 0064 04 0C 00 00 00 18E718E7"
		expired = "20200309 20240531 00000000 00000000"
	)
	for name, c := range map[string]struct {
		cardType byte
		blocks   changes
		fare     int64
		verdict  decoders.Verdict
		findings string
	}{
		"fare equals balance":    {0x01, nil, 2860, decoders.Pass, ""},
		"fare above balance":     {0x01, nil, 2861, decoders.Fail, "low_balance"},
		"free card":              {0x04, nil, 9999, decoders.Pass, ""},
		"free card, no purse":    {0x04, changes{9: junk, 10: junk}, 100, decoders.Pass, "purse"},
		"staff not charged":      {0x06, changes{9: "", 10: ""}, 0, decoders.Pass, ""},
		"returned":               {0x01, changes{4: "2550 0001 12345678 00000000 03 01 0000"}, 0, decoders.Fail, "not_enabled"},
		"another city":           {0x01, changes{4: "2640 0101 12345678 00000000 01 01 0000"}, 0, decoders.Pass, ""},
		"listed":                 {0x01, changes{4: "2550 0001 00000666 00000000 01 01 0000"}, 0, decoders.Fail, "blacklisted"},
		"first and last day":     {0x01, changes{5: "20240601 20240601 00000000 00000000"}, 0, decoders.Pass, ""},
		"not yet valid":          {0x01, changes{5: "20240602 20300101 00000000 00000000"}, 0, decoders.Fail, "not_yet_valid"},
		"expired":                {0x01, changes{5: expired}, 0, decoders.Fail, "expired"},
		"expired student":        {0x02, changes{5: expired}, 0, decoders.Pass, "expired"},
		"expiry not BCD":         {0x01, changes{5: "20181024 204A1024 00000000 00000000"}, 0, decoders.Pass, "date"},
		"locked":                 {0x01, changes{24: locked, 25: locked}, 0, decoders.Fail, "blacklisted"},
		"only backup locked":     {0x01, changes{25: locked}, 0, decoders.Pass, "backup"},
		"locked backup rules":    {0x01, changes{24: junk, 25: locked}, 0, decoders.Fail, "blacklisted backup"},
		"no public information":  {0x01, changes{24: zeros, 25: junk}, 0, decoders.Fail, "public_info"},
		"main purse rules":       {0x01, changes{9: purse1}, 2, decoders.Fail, "low_balance backup"},
		"backup purse rules":     {0x01, changes{9: junk}, 2860, decoders.Pass, "backup"},
		"no purse":               {0x01, changes{9: zeros, 10: zeros}, 0, decoders.Fail, "purse"},
		"main purse unread":      {0x01, changes{9: ""}, 0, decoders.Undecided, ""},
		"backup purse unread":    {0x01, changes{10: ""}, 0, decoders.Pass, ""},
		"bad main, unread copy":  {0x01, changes{24: junk, 25: ""}, 0, decoders.Undecided, ""},
		"expired and unread":     {0x01, changes{5: expired, 24: "", 9: ""}, 0, decoders.Fail, "expired"},
		"holder unread":          {0x01, changes{48: "", 49: ""}, 0, decoders.Pass, ""},
		"stale fare table":       {0x10, changes{46: junk}, 0, decoders.Pass, "backup"},
		"sector 1 key not right": {0x01, changes{7: "FFFFFFFFFFFF F0F78069 FFFFFFFFFFFF"}, 0, decoders.Pass, "key"},
	} {
		card := changed(t, c.cardType, c.blocks)
		report := zibo.Inspect(card, zibo.Options{At: june2024, Fare: &c.fare, Blacklisted: func(serial string) bool { return serial == "00000666" }})
		var codes []string
		for _, finding := range report.Findings {
			if finding.Severity != decoders.Skipped {
				codes = append(codes, strings.TrimPrefix(finding.Code, "zibo."))
			}
		}
		if report.Verdict != c.verdict || strings.Join(codes, " ") != c.findings || !zibo.Recognises(card) {
			t.Errorf("%s: %s %v (%s), want %s [%s]", name, report.Verdict, codes, report.Headline, c.verdict, c.findings)
		}
	}
}

func TestEveryKindPasses(t *testing.T) {
	for _, cardType := range []byte{1, 2, 3, 4, 5, 6, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x18} {
		if report := zibo.Inspect(fixtures.ZiboCard(cardType), zibo.Options{At: june2024}); report.Verdict != decoders.Pass || strings.Contains(report.Headline, "but") {
			t.Errorf("type %02X: %s", cardType, report.Headline)
		}
	}
}

func TestChecksFollowTheTerminal(t *testing.T) {
	var keys []string
	for _, check := range zibo.Inspect(fixtures.ZiboCard(1), zibo.Options{}).Checks {
		keys = append(keys, check.Key)
	}
	if want := strings.Fields("key state type blacklist dates authentication public_info lock purse balance"); !slices.Equal(keys, want) {
		t.Errorf("checks %v, want %v", keys, want)
	}
}

func TestEveryFlippedBitOfThePurseIsReported(t *testing.T) {
	for bit := range 2 * 128 {
		card := fixtures.ZiboCard(1)
		card.Memory.Data[9*mifare.BlockSize+bit/8] ^= 1 << (bit % 8)
		report := zibo.Inspect(card, zibo.Options{At: june2024})
		first, balance := report.Findings[0], decoders.Find(report.Summary, "balance").Value
		if first.Code != "zibo.backup" || *first.Block != 9+bit/128 || balance != decoders.Int(2860) {
			t.Fatalf("bit %d: %+v, balance %v", bit, first, balance)
		}
	}
}

func TestSectorOneKey(t *testing.T) {
	got := zibo.Keys([]byte{0x1A, 0x2B, 0x3C, 0x4D}).Candidates(1, mifare.KeyA)
	if !slices.Equal(got, []mifare.Key{{0x1A, 0x2B, 0x3C, 0x4D, 0xE5, 0xD4}}) || !zibo.Keys(make([]byte, 7)).Empty() {
		t.Errorf("keys %X", got)
	}
}

func TestPasswordStaysMaskedWhenTheTypeIsUnread(t *testing.T) {
	for _, blocks := range []changes{nil, {4: ""}} {
		if shown := zibo.Inspect(changed(t, 0x14, blocks), zibo.Options{}).Masked().Bytes.Hex(); strings.Contains(shown, "24681357") {
			t.Errorf("with %v the password shows", blocks)
		}
	}
}

func TestPasswordStaysMaskedWhenTheTypeIsDamaged(t *testing.T) {
	const topUpOperator, typeOffset, passwordOffset = 0x14, 4*16 + 13, 44*16 + 3
	card := fixtures.ZiboCard(topUpOperator)
	card.Memory.Put(passwordOffset, []byte{0x98, 0x76, 0x54, 0x32})
	card.Memory.Put(typeOffset, []byte{topUpOperator ^ 0x80})
	if shown := zibo.Inspect(card, zibo.Options{}).Masked().Bytes.Slice(decoders.ByteSpan(passwordOffset, 4)).Hex(); shown != "********" {
		t.Errorf("the password reads %s", shown)
	}
}
