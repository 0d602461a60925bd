package pane

import (
	"testing"

	"farescope/ui/internal/rio"
)

func TestAPeriodCoversItsLastUnit(t *testing.T) {
	const day, hour = 4752 * rio.SecondsADay, 3600 // 2016-01-04
	for text, want := range map[string][2]rio.Moment{
		"08:15":                    {8*hour + 900, 8*hour + 960},
		"8-9":                      {8 * hour, 10 * hour},
		"2016-01-04":               {day, day + 24*hour},
		"2016-01-04 23:00-01:00":   {day + 23*hour, day + 25*hour + 60},
		"2016-01-04 to 2016-01-05": {day, day + 48*hour},
	} {
		if got, err := parsePeriod(text); err != nil || got.from != want[0] || got.to != want[1] {
			t.Errorf("%q gives %+v, %v; want %d", text, got, err, want)
		}
	}
}

func FuzzParsePeriod(f *testing.F) {
	for _, text := range []string{"08:15", "23-1", "2016-01-04 08:00-09:30", "2016-01-04 to 2016-01-06", "2002-12-30 23:59:59", "-"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := parsePeriod(text)
		if err == nil && (p.holds(rio.Unknown) || (p.from >= 0 && !p.holds(p.from)) || (p.to > 0 && !p.holds(p.to-1))) {
			t.Fatalf("%q gives %+v, which does not hold its own ends", text, p)
		}
	})
}
