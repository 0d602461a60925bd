package iac500_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"farescope/decoders/iac500"
)

func TestADamagedFrameIsCorrected(t *testing.T) {
	const poll = "09 F6 19 FF 5A A5 06 01 01 4F B6 5F F5 00 00"
	for damaged, want := range map[string]string{
		"09 F6 19 FF 5A A5 06 01 01 4F B7 5F F5 00 00": poll,
		"09 F6 19 FF 5A A5 07 02 01 4F B6 5F F5 00 00": poll,
		"09 F6 19 FF 5A A5 06 01 01 4F":                poll,
		"19 FF 5A A5 07 01 2D 09 F7 2A 5F F5 00 00":    "0A F5 19 FF 5A A5 07 01 2D 09 F7 2A 5F F5 00 00", // the manual's example
		"5A A5 06 01 99 00 00 5F F5":                   "5A A5 06 01 99 00 61 5F F5",
		// The manual's 39 lacks half its card, which nothing can supply.
		"0E 11 19 FF 5A A5 0B 01 39 00 10 01 79 00 01 A5 5F F5 00 00": "",
		poll: "", "FF FF": "",
	} {
		if got := fromHex(t, damaged).Corrected(); !bytes.Equal(got, fromHex(t, want)) {
			t.Errorf("%s is corrected to % X, want %s", damaged, got, want)
		}
	}
}

func TestAValueOutOfRangeIsAFaultOfClassD(t *testing.T) {
	for hex, want := range map[string]string{
		"01 00": "1 to 255", "2A 00": "1s to 255s", "0D 01 30 02": "no such day", "38 03": "online, mixed, offline", "06 0A 0A 03": "", "13 05": "", "5B 00": "",
	} {
		raw := fromHex(t, hex)
		frame, _ := iac500.Function(raw[0]).Message().Frame(raw[1:])
		fault := frame.Fault()
		if (fault == nil) != (want == "") || (fault != nil && (!strings.Contains(fault.Error(), want) || frame.Safety().Risk != iac500.RiskDestroy)) {
			t.Errorf("%s has the fault %v and class %s, want %q", hex, fault, frame.Safety().Risk, want)
		}
	}
}

func TestNoSingleDamagedByteUnmasksAPIN(t *testing.T) {
	sound := fromHex(t, "5A A5 09 01 94 C3 D7 E1 E9 7F 5F F5")
	for at := range sound {
		for change := 1; change <= 0xFF; change++ {
			damaged := slices.Clone(sound)
			damaged[at] ^= byte(change)
			report := iac500.Decode(damaged).Masked()
			if text := report.Bytes.SpacedHex() + report.Headline; damaged.Intact() || strings.Contains(text, "C3 D7") || strings.Contains(text, "E1 E9") {
				t.Fatalf("% X shows as %s", damaged, text)
			}
		}
	}
}
