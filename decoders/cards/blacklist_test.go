package cards_test

import (
	"strings"
	"testing"

	"farescope/decoders/cards"
	"farescope/decoders/textfile"
)

var blacklists = []string{
	"00345678\n", "\uFEFF# lost cards\r\n\r\n345678\r\n", "00345678 # stolen\n", "345678.0,lost\n", `="00345678";lost`,
	"Lost cards\n\nDate;Serial number;Reason\n2024-01-01;00345678;lost\n", "8600 2550 0001 0034 5678\n", "2550000100345678",
	"\xff\xfe3\x004\x005\x006\x007\x008\x00",
}

func TestBlacklistsAsPeopleSaveThem(t *testing.T) {
	for _, text := range blacklists {
		list, err := cards.ParseBlacklist([]byte(text))
		if err != nil || !list.Contains("00345678") || list.Contains("10345678") {
			t.Errorf("%q: %v, %v", text, list, err)
		}
	}
}

func TestBlacklistsThatWouldBeMisread(t *testing.T) {
	for text, want := range map[string]string{
		"1\n1.23457E+15\n": "line 2", "1.23457E+15\n": "line 1", "1\nlost\n": "line 2", "some\nother\nfile\n": "no card number", "\x00\x01\x02": "not a text file",
	} {
		if _, err := cards.ParseBlacklist([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func FuzzParseBlacklist(f *testing.F) {
	for _, text := range blacklists {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		list, _ := cards.ParseBlacklist(data)
		if list.Contains("7") && !strings.ContainsAny(textfile.Decode(data), "7７") || list.Contains("x") {
			t.Errorf("%q lists a number that it does not hold", data)
		}
	})
}

func TestFirstNumberIsNeverTakenForAHeading(t *testing.T) {
	for _, text := range []string{"serial\nn/a,lost\n20010009", "serial\nNaN\n20010009", "no. 20010001\n20010009"} {
		if _, err := cards.ParseBlacklist([]byte(text)); err == nil {
			t.Errorf("%q is taken", text)
		}
	}
	if list, err := cards.ParseBlacklist([]byte("卡号\n２００１０００１\n")); err != nil || !list.Contains("20010001") {
		t.Errorf("full-width digits: %v", err)
	}
}
