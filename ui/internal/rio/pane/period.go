package pane

import (
	"errors"
	"strings"
	"time"

	"farescope/ui/internal/rio"
)

// period is a stretch of time, or the same stretch of every day.
type period struct {
	text     string
	from, to rio.Moment // to is excluded; both are times of day if daily
	daily    bool
}

func (p *period) holds(moment rio.Moment) bool {
	switch clock := moment % rio.SecondsADay; {
	case moment == rio.Unknown:
		return false
	case !p.daily:
		return moment >= p.from && moment < p.to
	case p.from < p.to:
		return clock >= p.from && clock < p.to
	default: // through midnight
		return clock >= p.from || clock < p.to
	}
}

var errPeriod = errors.New("this is not a time; type 08:15, 08:00-09:30, 2016-01-04, 2016-01-04 08:00-09:30 or 2016-01-04 to 2016-01-06")

// parsePeriod reads one time or two. Each covers its last unit: 08:15 is a minute.
func parsePeriod(text string) (period, error) {
	start, end, ranged := strings.Cut(strings.NewReplacer(" - ", " to ", "..", " to ").Replace(text), " to ")
	if dash := strings.LastIndexByte(text, '-'); !ranged && dash >= 0 && (dash >= len(time.DateOnly) || strings.Count(text, "-") == 1) {
		start, end = text[:dash], text[dash+1:]
	} else if !ranged {
		end = start
	}
	first, readFirst := parseTime(start)
	last, readLast := parseTime(end)
	if !readFirst || !readLast || (first.daily && !last.daily) {
		return period{}, errPeriod
	}
	if last.daily && !first.daily {
		if last.to += first.from - first.from%rio.SecondsADay; last.to <= first.from {
			last.to += rio.SecondsADay
		}
	}
	if !first.daily && last.to <= first.from {
		return period{}, errors.New("this ends before it starts; put the earlier time first")
	}
	return period{text, first.from, last.to, first.daily}, nil
}

func parseTime(text string) (period, bool) {
	for _, form := range []struct {
		layout  string
		seconds rio.Moment
	}{
		{"15", 3600}, {"15:04", 60}, {time.TimeOnly, 1},
		{time.DateOnly, rio.SecondsADay}, {"2006-01-02 15", 3600}, {"2006-01-02 15:04", 60}, {time.DateTime, 1},
	} {
		at, err := time.Parse(form.layout, strings.TrimSpace(text))
		if err != nil {
			continue
		}
		from, daily := rio.MomentAt(at), at.Year() == 0
		if daily {
			from = rio.Moment(at.Hour()*3600 + at.Minute()*60 + at.Second())
		}
		return period{from: from, to: from + form.seconds, daily: daily}, true
	}
	return period{}, false
}
