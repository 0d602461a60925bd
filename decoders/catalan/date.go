package catalan

import (
	"fmt"
	"time"

	"farescope/decoders"
)

// date is a date as the card holds it, with its year counted from the base year.
type date struct {
	baseYear, years          int
	month, day, hour, minute int
	hasMinute                bool
}

// dateOf adds the load year where the block has one (section 2.5).
func (c inspector) dateOf(block int, key string) date {
	part := func(key string) int { return c.number(block, key) }
	return date{
		baseYear: c.BaseYear, years: part("load_year") + part(key+"_year"),
		month: part(key + "_month"), day: part(key + "_day"), hour: part(key + "_hour"), minute: part(key + "_minute"),
		hasMinute: c.Field(block, key+"_minute") != nil,
	}
}

func (d date) unset() bool { return d.month+d.day+d.hour+d.minute == 0 }

// time takes a leap year when the year is not known, to allow 29 February.
func (d date) time() time.Time {
	year := 2000
	if d.baseYear != 0 {
		year = d.baseYear + d.years
	}
	return time.Date(year, time.Month(d.month), d.day, d.hour, d.minute, 0, 0, time.UTC)
}

// impossible allows 29 February in any year: the base year is the user's word,
// and a mistake in it must not fail the card.
func (d date) impossible() bool {
	d.baseYear = 0
	return !d.unset() && !d.exists()
}

func (d date) exists() bool {
	when := d.time()
	return int(when.Month()) == d.month && when.Day() == d.day && when.Hour() == d.hour && when.Minute() == d.minute
}

func (d date) String() string {
	year, clock := fmt.Sprintf("(base + %d)", d.years), fmt.Sprintf("%02dh", d.hour)
	if d.baseYear != 0 {
		year = fmt.Sprint(d.baseYear + d.years)
	}
	if d.hasMinute {
		clock = fmt.Sprintf("%02d:%02d", d.hour, d.minute)
	}
	return fmt.Sprintf("%s-%02d-%02d %s", year, d.month, d.day, clock)
}

func (d date) describe(node *decoders.Node) {
	switch {
	case d.unset() && node.Key == "validity":
		node.Text = "not set: it starts at first use"
	case d.unset():
		node.Text = "never"
	default:
		node.Text = d.String()
	}
	if d.baseYear != 0 && d.exists() {
		node.Value = decoders.String(d.time().Format(time.DateTime))
	}
}
