package hextext_test

import (
	"testing"

	"farescope/decoders/internal/hextext"
)

var spellings = map[string]string{
	"2b0c01": "2B0C01", "2B 0C\t01 # UID": "2B0C01", "2b:0c:01": "2B0C01", "2B-0C-01": "2B0C01", "0x2B, 0x0C, 0x01,": "2B0C01",
	`"2B0C01"`: "2B0C01", "2B ?? 01": "2B??01", "2B--01": "2B??01", "2B0-01": "2B??01", "------": "??????", "# nothing": "",
}

func TestSpellings(t *testing.T) {
	for text, want := range spellings {
		if got, err := hextext.Parse(text); err != nil || got.Hex() != want {
			t.Errorf("%q: %s, %v", text, got.Hex(), err)
		}
	}
	for _, text := range []string{"2B0", "2G", "2B 0C é"} {
		if _, err := hextext.Parse(text); err == nil {
			t.Errorf("%q was read", text)
		}
	}
	if _, err := hextext.Known("2B??"); err == nil {
		t.Error("an unknown byte passed for a known one")
	}
}

func FuzzParse(f *testing.F) {
	for text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, _ := hextext.Parse(text)
		if again, err := hextext.Parse(first.SpacedHex()); err != nil || again.Hex() != first.Hex() {
			t.Errorf("%s comes back as %s, %v", first.Hex(), again.Hex(), err)
		}
	})
}
