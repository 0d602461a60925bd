package pcsc_test

import (
	"strings"
	"testing"

	"farescope/devices/pcsc"
)

const (
	classicATR    = "3B8F8001804F0CA000000306030001000000006A"
	ultralightATR = "3B8F8001804F0CA0000003060300030000000068"
	contactATR    = "3B6500002063CB6A80"
)

func holding(name, atr string) pcsc.Reader {
	return pcsc.Reader{Name: name, HasCard: true, ATR: unhex(atr)}
}

func TestCardTypeFromATR(t *testing.T) {
	for atr, want := range map[string]string{
		classicATR: "MIFARE Classic 1K",
		"3B8F8001804F0CA0000003060300020000000069": "MIFARE Classic 4K",
		"3B8F8001804F0CA000000306030026000000004D": "MIFARE Mini",
		"3B8F8001804F0CA00000030603FF88000000001C": "MIFARE Classic 1K (Infineon)",
		"3B8F8001804F0CA0000003060300380000000053": "MIFARE Plus 2K in security level 2",
		"3B8F8001804F0CA00000030611003B0000000042": "memory card of type 003B",
		ultralightATR:            "MIFARE Ultralight or NTAG",
		"3B8180018080":           "MIFARE DESFire",
		"3B86800106757781028000": "MIFARE DESFire",
		"3B80800101":             "contactless processor card",
		contactATR:               "contact card",
		"":                       "card that does not answer",
	} {
		if got := holding("", atr).CardType(); got != want {
			t.Errorf("%s is %q, want %q", atr, got, want)
		}
	}
}

func FuzzCardType(f *testing.F) {
	for length := range len(classicATR)/2 + 1 {
		f.Add(unhex(classicATR)[:length])
	}
	f.Fuzz(func(t *testing.T, atr []byte) {
		name := pcsc.Reader{HasCard: true, ATR: atr}.CardType()
		if name == "" || strings.Contains(name, "Classic") && (len(atr) < 15 || string(atr[7:12]) != "\xA0\x00\x00\x03\x06") {
			t.Errorf("%X is %q", atr, name)
		}
	})
}

func TestChoose(t *testing.T) {
	module, empty := holding("ACR1252 SAM 0", contactATR), pcsc.Reader{Name: "ACR1252 PICC 0"}
	tag, classic := holding("Omnikey 1", ultralightATR), holding("Omnikey 10", classicATR)
	all := []pcsc.Reader{module, empty, tag, classic}
	for _, test := range []struct {
		readers []pcsc.Reader
		name    string
		want    pcsc.Reader
	}{
		{all, "", classic},
		{all[:3], "", tag},
		{all[:2], "", empty},
		{all, " acr1252 ", empty},
		{all, "sam", module},
		{all, "omnikey 1", tag},
	} {
		if got, err := pcsc.Choose(test.readers, test.name); err != nil || !got.Equal(test.want) {
			t.Errorf("%q among %d: got %q, %v; want %q", test.name, len(test.readers), got.Name, err, test.want.Name)
		}
	}
	_, err := pcsc.Choose(nil, "")
	expectError(t, err, pcsc.ErrNoReader, "plug")
}
