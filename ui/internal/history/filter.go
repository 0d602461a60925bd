package history

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

// aboutCards holds the functions whose data starts with a card's number.
var aboutCards = sync.OnceValue(func() map[iac500.Function]bool {
	functions := map[iac500.Function]bool{}
	for _, message := range slices.Concat(iac500.Commands(), iac500.Responses()) {
		if fields := message.Fields(nil); len(fields) > 0 && fields[0].Key == "card" {
			functions[message.Function] = true
		}
	}
	return functions
})

// cardInFrame is the number of the card that a frame is about, if any. It reads
// only that field: decoding every frame of every session would stall a search.
func cardInFrame(recorded decoders.Bytes) string {
	const size = 8 // bytes, two digits in each
	frame := iac500.Frame(recorded.Data)
	if data := frame.Data(); len(data) >= size && aboutCards()[frame.Function()] {
		// A withheld number is read back as zeros.
		if number := hex.EncodeToString(data[:size]); strings.Trim(number, "0") != "" {
			return number
		}
	}
	return ""
}

// HasCard reports whether a card was read or seen at a gate. The query is a
// number or UID, however it is spaced, or at least four characters of its end.
func (o Overview) HasCard(query string) bool {
	const shortestEnd = 4
	query = strings.ToUpper(strings.NewReplacer(" ", "", ":", "", "-", "", ".", "").Replace(query))
	for key := range o.cardKeys {
		same := query != "" && strings.TrimLeft(key, "0") == strings.TrimLeft(query, "0")
		if same || (len(query) >= shortestEnd && strings.HasSuffix(key, query)) {
			return true
		}
	}
	return false
}

// HasController reports whether a controller took part, by its name, its
// address, or its address and port.
func (o Overview) HasController(query string) bool {
	for key := range o.controllerKeys {
		if strings.EqualFold(key, strings.TrimSpace(query)) {
			return true
		}
	}
	return false
}

// Period is a run of days, both ends included. Days are compared as written, so
// that an entry belongs to the day on the clock that recorded it.
type Period struct{ first, last string }

// ParsePeriod reads a day, a month, a year, "today" or "yesterday", or two of
// them with ".." between. Either end of a range may be left open.
func ParsePeriod(text string, now time.Time) (Period, error) {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange {
		to = from
	}
	first, firstOK := datePrefix(from, now)
	last, lastOK := datePrefix(to, now)
	period := Period{first, last + "~"} // after every day that starts so
	switch {
	case !firstOK || !lastOK || first+last == "":
		return Period{}, fmt.Errorf("%q is not a date with its year first; write it like 2026-06-01, 2026-06, today or 2026-06-01..2026-06-07", text)
	case period.first > period.last:
		return Period{}, fmt.Errorf("%q ends before it begins; put the earlier date first", text)
	}
	return period, nil
}

func datePrefix(text string, now time.Time) (string, bool) {
	switch text = strings.NewReplacer("/", "-", ".", "-").Replace(strings.ToLower(strings.TrimSpace(text))); text {
	case "":
		return "", true
	case "today":
		return now.Format(time.DateOnly), true
	case "yesterday":
		return now.AddDate(0, 0, -1).Format(time.DateOnly), true
	}
	for _, form := range [][2]string{{"2006-1-2", time.DateOnly}, {"20060102", time.DateOnly}, {"2006-1", "2006-01"}, {"2006", "2006"}} {
		if day, err := time.Parse(form[0], text); err == nil {
			return day.Format(form[1]), true
		}
	}
	return "", false
}

// During reports whether any entry falls in a period.
func (o Overview) During(period Period) bool {
	for day := range o.days {
		if day >= period.first && day <= period.last {
			return true
		}
	}
	return false
}

// Matches is the search of the History pane: each word must be a card, a
// controller, a date, or part of the command or of a file's name.
func (o Overview) Matches(query string, now time.Time) bool {
	if o.HasCard(query) || o.HasController(query) {
		return true
	}
	names := strings.ToLower(o.Name() + " " + o.Start.Command + " " + strings.Join(o.Files, " "))
	for word := range strings.FieldsSeq(query) {
		period, err := ParsePeriod(word, now)
		onDate := err == nil && o.During(period)
		if !onDate && !o.HasCard(word) && !o.HasController(word) && !strings.Contains(names, strings.ToLower(word)) {
			return false
		}
	}
	return true
}
