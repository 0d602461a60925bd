package cards_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"farescope/decoders/cards"
)

func FuzzParseAmount(f *testing.F) {
	for _, seed := range []string{"1.80", "1,8", "0", "655.35", "655.36", "1.805", "-1", "1.-5", "1e2", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		hundredths, valid := cards.ParseAmount(text)
		if !valid {
			return
		}
		want, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), ",", "."), 64)
		if err != nil || hundredths < 0 || hundredths > math.MaxUint16 || hundredths != int64(math.Round(100*want)) {
			t.Errorf("%q gives %d", text, hundredths)
		}
	})
}
