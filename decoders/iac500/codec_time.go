package iac500

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
)

// duration is a count of steps in one byte.
type duration struct {
	step       time.Duration
	least      byte // steps
	hasFactory bool // FF asks for the factory's value
}

const tenth = 100 * time.Millisecond

func (d duration) most() time.Duration {
	if d.hasFactory {
		return 0xFE * d.step
	}
	return 0xFF * d.step
}

// shortTime never uses minutes, which the manual does not.
func shortTime(span time.Duration) string {
	if span < time.Second {
		return span.String()
	}
	return strconv.FormatFloat(float64(span.Milliseconds())/1000, 'f', -1, 64) + "s"
}

func (d duration) Decode(raw []byte) (decoders.Value, string, error) {
	switch {
	case d.hasFactory && raw[0] == 0xFF:
		return plain("factory")
	case raw[0] < d.least:
		return unreadable(errors.New("too short a time"))
	default:
		return plain(shortTime(time.Duration(raw[0]) * d.step))
	}
}

func (d duration) Encode(text string, size layout.Size) ([]byte, error) {
	if d.hasFactory && normal(text) == "factory" {
		return []byte{0xFF}, nil
	}
	span, err := time.ParseDuration(strings.NewReplacer(",", ".", " ", "").Replace(normal(text)))
	if err != nil || span < time.Duration(d.least)*d.step || span > d.most() || span%d.step != 0 {
		return refuse(text, d, size)
	}
	return []byte{byte(span / d.step)}, nil
}

func (d duration) Help(layout.Size) string {
	help := fmt.Sprintf("%s to %s in steps of %s", shortTime(time.Duration(d.least)*d.step), shortTime(d.most()), shortTime(d.step))
	if d.hasFactory {
		return help + ", or factory"
	}
	return help
}

// In BCD the hex digits of a time are its decimal digits, so a time format
// converts both ways.
func parseBCDTime(format string, raw []byte) (time.Time, error) {
	return time.Parse(format, decoders.Bytes{Data: raw}.Hex())
}

// clock is second, minute, hour, weekday (1 is Sunday), day, month and year.
type clock struct{}

const isoDateTime = "2006-01-02T15:04:05"

func (clock) Decode(raw []byte) (decoders.Value, string, error) {
	const century = 0x20
	moment, err := parseBCDTime("05041502012006", slices.Concat(raw[:3], raw[4:6], []byte{century, raw[6]}))
	switch {
	case err != nil:
		return unreadable(errors.New("not a date and time in BCD"))
	case raw[3] != byte(moment.Weekday())+1:
		return unreadable(fmt.Errorf("%s with the wrong weekday", moment.Format(time.DateTime)))
	default:
		return decoders.String(moment.Format(isoDateTime)), moment.Format("Monday " + time.DateTime), nil
	}
}

func (c clock) Encode(text string, size layout.Size) ([]byte, error) {
	moment, err := time.Parse(isoDateTime, strings.Replace(strings.ToUpper(normal(text)), " ", "T", 1))
	if err != nil || moment.Year()/100 != 20 {
		return refuse(text, c, size)
	}
	return ParseHex(fmt.Sprintf("%s %02d %s", moment.Format("05 04 15"), moment.Weekday()+1, moment.Format("02 01 06")))
}

func (clock) Help(layout.Size) string {
	return "local time as in 2025-12-31T23:59:55, from 2000 to 2099"
}

// period is the minute and hour of a start, then those of an end.
type period struct{}

func (period) Decode(raw []byte) (decoders.Value, string, error) {
	from, fromErr := parseBCDTime("0415", raw[:2])
	until, untilErr := parseBCDTime("0415", raw[2:])
	if fromErr != nil || untilErr != nil {
		return unreadable(errors.New("not two times of day in BCD"))
	}
	return plain(from.Format("15:04-") + until.Format("15:04"))
}

func (p period) Encode(text string, size layout.Size) ([]byte, error) {
	first, second, _ := strings.Cut(text, "-")
	from, fromErr := time.Parse("15:04", normal(first))
	until, untilErr := time.Parse("15:04", normal(second))
	if fromErr != nil || untilErr != nil {
		return refuse(text, p, size)
	}
	return ParseHex(from.Format("04 15 ") + until.Format("04 15"))
}

func (period) Help(layout.Size) string { return "a start and an end, as in 08:00-12:00" }
