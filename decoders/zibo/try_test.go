package zibo_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/dryrun"
	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
	"farescope/fixtures"
)

// Every consumer card holds 2860 fen and 23 rides; a management card, 1 swipe.
func try(t *testing.T, card mifare.Card, script string) dryrun.Result {
	t.Helper()
	before := card.Memory.Hex()
	results, err := zibo.Try(card, zibo.Options{At: time.Date(2026, 6, 1, 8, 15, 30, 0, time.UTC)}, script)
	if err != nil || card.Memory.Hex() != before {
		t.Fatalf("%s: %v, or the card itself was changed", script, err)
	}
	return results[len(results)-1]
}

func expectHex(t *testing.T, what string, got decoders.Bytes, want string) {
	t.Helper()
	if want = strings.ReplaceAll(want, " ", ""); got.Hex() != want {
		t.Errorf("%s:\n got %s\nwant %s", what, got.Hex(), want)
	}
}

func written(result dryrun.Result) string {
	var blocks []string
	for _, write := range result.Writes {
		blocks = append(blocks, fmt.Sprint(write.Block))
	}
	return strings.Join(blocks, " ")
}

// 2860 - 180 = 2680 = 0x0A78; 180 = 0xB4; ride 24 = 0x18; sequence 258 = 0x0102.
func TestRideByteForByte(t *testing.T) {
	result := try(t, fixtures.ZiboCard(1), "terminal id=255000001207 sequence=258 ride fare=1.80")
	const public, purse = "0002 0018 06 00B4 00 0D 00 00 00 18E718E7", "780A0000 87F5FFFF 780A0000 09F609F6"
	if got := written(result); got != "24 25 9 10" {
		t.Fatalf("writes %s", got)
	}
	for i, want := range []string{public, public, purse, purse} {
		expectHex(t, "write", result.Writes[i].Data, want)
		expectHex(t, "card", result.After.Memory.Slice(mifare.BlockSpan(result.Writes[i].Block)), want)
	}
	for i, want := range []string{
		"00A4000002 1001",
		"80FC000114 2550 2B0C0101 0001 5A5A5A5A 02060708090A0B0C",
		"801A440110 2550000120010001 2550FF0000000000",
		"80FA010018 000A78 0000B4 255000001207 20260601 081530 20010001 80",
	} {
		expectHex(t, "command", result.Commands[i].APDU, want)
		if apdu := result.Commands[i].APDU.Data; int(apdu[4]) != len(apdu)-5 {
			t.Errorf("command %d does not have its stated length", i)
		}
	}
	expectHex(t, "record", result.Records[0].Bytes, "01 06 000102 2550 0001 20010001 000A78 0000B4 20260601 081530 0018 ????????")
	second := try(t, fixtures.ZiboCard(1), "terminal sequence=258 ride fare=1.80 wait minutes=1 ride fare=2")
	expectHex(t, "second", second.Records[0].Bytes, "01 06 000103 2550 0001 20010001 0009B0 0000C8 20260601 081630 0019 ????????")
}

func TestRides(t *testing.T) {
	const expired, bad = "20210901 20240731 00000000 00000042", "00000000 00000000 00000000 00000001"
	const debit, free = "24 25 9 10", "24 25"
	for _, c := range []struct {
		cardType                       byte
		blocks                         changes
		script, decision, says, writes string
	}{
		{2, nil, "ride fare=0.90 ordinary=1.80", "debit", "leaving 27.70", debit},
		{2, changes{5: expired}, "ride fare=0.90 ordinary=1.80", "debit", "expired student card, leaving 26.80", debit},
		{3, nil, "ride fare=0.90", "debit", "leaving 27.70", debit},
		{3, nil, "ride fare=0.90 charge=no", "free_ride", "", free},
		{4, changes{9: bad, 10: bad}, "ride fare=1.80", "free_ride", "", free},
		{4, nil, "ride fare=1.80 charge=yes", "debit", "", debit},
		{5, nil, "ride fare=2", "debit", "leaving 26.60", debit},
		{6, nil, "ride fare=0", "free_ride", "", free},
		{6, nil, "ride fare=3", "debit", "leaving 25.60", debit},
		{6, nil, "terminal driver=9 ride fare=3", "debit", "", debit},
		{6, nil, "terminal driver=815 ride fare=3", "driver_off", "", "24 25 29"},
		{1, nil, "ride fare=28.60", "debit", "leaving 0.00", debit},
		{1, nil, "ride fare=28.61", "refused", "below the fare", ""},
		{1, changes{5: expired}, "ride fare=1", "refused", "expired", ""},
		{1, changes{5: "20181024 204A1024 00000000 00000042"}, "ride fare=1", "debit", "", debit},
		{1, changes{4: "2550 0001 20010001 5A5A5A5A 03 01 03E8"}, "ride fare=1", "refused", "not enabled", ""},
		{1, changes{24: bad, 9: bad}, "ride fare=1", "debit", "leaving 27.60", "24 24 25 9 9 10"},
		{1, changes{9: bad, 10: bad}, "ride fare=1", "refused", "purse", ""},
		{1, changes{9: ""}, "ride fare=1", "undecided", "sector 2 is unread; its key A", ""},
		{1, changes{25: bad, 10: bad}, "repair", "repaired", "block 25 and block 10", "25 10"},
		{1, changes{25: bad, 10: bad}, "repair repair", "intact", "", ""},
		{1, changes{24: bad, 25: bad}, "repair", "refused", "marker", ""},
		{1, nil, "lock ride fare=1", "refused", "has locked", ""},
		{1, nil, "lock lock", "refused", "has locked", ""},
	} {
		result := try(t, changed(t, c.cardType, c.blocks), c.script)
		if result.Decision != c.decision || !strings.Contains(result.Headline, c.says) || written(result) != c.writes {
			t.Errorf("type %d, %s: %s (%s), writes %q", c.cardType, c.script, result.Decision, result.Headline, written(result))
		}
	}
	expectHex(t, "free", try(t, fixtures.ZiboCard(4), "ride fare=1.80").Records[0].Bytes,
		"04 07 ?????? 2550 0001 20040001 000000 0000B4 20260601 081530 0018 ????????")
}

func TestLock(t *testing.T) {
	options := zibo.Options{At: time.Date(2026, 6, 1, 8, 15, 30, 0, time.UTC), Blacklisted: func(serial string) bool { return serial == "20010001" }}
	results, err := zibo.Try(fixtures.ZiboCard(1), options, "ride fare=1")
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range []dryrun.Result{results[0], try(t, fixtures.ZiboCard(1), "lock")} {
		expectHex(t, "block 24", result.Writes[0].Data, "0002 0017 06 00B4 04 0D 00 00 00 18E718E7")
		expectHex(t, "record", result.Records[0].Bytes, "01 11 000000 2550 0001 20010001 000000 000000 20260601 081530 0000 00000000")
	}
}

// Chapter 3, section 1.i, points 4 to 7, and section 1.iii, point 9.
func TestEachCardInEachState(t *testing.T) {
	for cardType, want := range map[byte]string{
		0x01: "refused debit", 0x06: "driver_on driver_off", 0x10: "setup refused", 0x11: "collection driver_off",
		0x12: "refused checkpoint", 0x13: "vehicle_test vehicle_test", 0x14: "refused refused", 0x15: "refused refused",
		0x16: "refused refused", 0x17: "refused undecided", 0x18: "refused inspection",
	} {
		var got []string
		for _, state := range []string{"standby", "consumption", "setup", "collection"} {
			step := "swipe"
			if cardType == 0x01 {
				step = "ride fare=1"
			}
			got = append(got, try(t, fixtures.ZiboCard(cardType), step+" state="+state).Decision)
		}
		if strings.Join(got, " ") != want+" refused refused" {
			t.Errorf("type %02X: %v, want %s", cardType, got, want)
		}
	}
}

func TestManagementRecords(t *testing.T) {
	const bus, middle = "terminal id=255000001207 company=1 route=17 bus=30512 ", " 000000 000000 20260601 081530 "
	for _, c := range []struct {
		cardType     byte
		script, want string
	}{
		{0x06, bus + "swipe", "06 12 030512 2550 0001 20060001" + middle + "0018 00000815"},
		{0x06, bus + "swipe swipe", "06 13 000000 2550 0001 20060001" + middle + "0019 00000815"},
		{0x10, "swipe", "10 16 000107 2550 0001 20100001" + middle + "0002 00000000"},
		{0x11, "swipe", "11 ?? 000022 2550 0001 20110001" + middle + "0002 00000000"},
		{0x11, "terminal driver=77 swipe", "11 13 000000 2550 0001 20110001" + middle + "0002 00000077"},
		{0x12, "swipe state=consumption", "12 15 000012 2550 0001 20120001" + middle + "0002 ????????"},
		{0x13, "swipe", "13 14 000021 2550 0001 20130001" + middle + "0002 00000000"},
		{0x18, "terminal driver=77 swipe", "18 17 000000 2550 0001 20180001" + middle + "0002 00000077"},
	} {
		expectHex(t, c.script, try(t, fixtures.ZiboCard(c.cardType), c.script).Records[0].Bytes, c.want)
	}
	on := try(t, fixtures.ZiboCard(0x06), bus+"swipe")
	expectHex(t, "identity", on.Records[1].Bytes, "00 18 01 11 030512"+strings.Repeat("00", 25))
	expectHex(t, "swipe", on.After.Memory.Slice(mifare.BlockSpan(29)), "20260601081530 00001207 0111 030512")
	expectHex(t, "duty", on.After.Memory.Slice(mifare.BlockSpan(46)), "01 11 030512 00000000000000 09F609F6")
	// Block 28 is taken, so eight swipes fill the ring and the ninth replaces it.
	if got := written(try(t, fixtures.ZiboCard(0x13), strings.Repeat("wait minutes=1 swipe ", 9))); got != "24 25 28" {
		t.Errorf("the ninth swipe writes %s", got)
	}
}
