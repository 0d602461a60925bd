// Package card is what the card commands and the Card pane share: the terms by
// which a card is judged, its keys and dumps, and the overview of its sectors.
package card

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"farescope/decoders/cards"
	"farescope/ui/internal/input"
	"farescope/ui/internal/settings"
)

// Terms is all that a verdict depends on, besides the card.
type Terms struct {
	Layout  cards.Layout
	Options cards.Options
}

// LoadTerms reads the files that the settings name. With an error it still
// gives the terms that it could load; the other checks are then skipped.
func LoadTerms(from settings.Settings, layout cards.Layout, at time.Time) (Terms, error) {
	terms := Terms{Layout: layout}
	zibo, catalan := &terms.Options.Zibo, &terms.Options.Catalan
	zibo.At, catalan.At = at, at
	var failures [6]error
	zibo.Fare, failures[0] = ParseFare(from.Zibo.Fare)
	zibo.Blacklisted, failures[1] = loadBlacklist(from.Zibo.Blacklist)
	if catalan.Blacklisted = zibo.Blacklisted; from.Catalan.Blacklist != from.Zibo.Blacklist {
		catalan.Blacklisted, failures[2] = loadBlacklist(from.Catalan.Blacklist)
	}
	if failures[3] = CheckBaseYear(from.Catalan.BaseYear); failures[3] == nil {
		catalan.BaseYear = from.Catalan.BaseYear
	}
	catalan.Fields, failures[4] = catalanFields(from.Catalan.Fields)
	catalan.Titles, failures[5] = catalanTitles(from.Catalan.Titles)
	catalan.Matrix = catalanMatrix(from.Catalan.Matrix)
	return terms, cmp.Or(failures[:]...)
}

// ParseFare reads yuan, with a point or a comma, into fen. No text is no fare.
func ParseFare(text string) (*int64, error) {
	if text == "" {
		return nil, nil
	}
	fen, valid := cards.ParseAmount(text)
	if !valid {
		return nil, fmt.Errorf("the fare %q is not an amount from 0 to 655.35; give it in yuan, such as 1.80", text)
	}
	return &fen, nil
}

// ParseDay reads a date that starts with its year, perhaps with a time after it.
func ParseDay(text string) (time.Time, error) {
	plain := strings.NewReplacer("/", "-", ".", "-", "T", " ").Replace(strings.TrimSpace(text))
	for _, form := range []string{"2006-1-2", "20060102", "2006-1-2 15:04", "2006-1-2 15:04:05"} {
		if day, err := time.ParseInLocation(form, plain, time.Local); err == nil {
			return day, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a date with its year first; write it like 2024-06-01", text)
}

// CheckBaseYear accepts a whole year, or zero for none.
func CheckBaseYear(year int) error {
	if year != 0 && (year < 1990 || year > 2255) {
		return fmt.Errorf("the base year %d is not a year that a card can have; give all four digits, such as 2020", year)
	}
	return nil
}

var blacklistFile = input.Kind{Name: "a blacklist", Limit: 32 << 20}

func loadBlacklist(path settings.Path) (func(string) bool, error) {
	if path == "" {
		return nil, nil
	}
	data, err := blacklistFile.Read(string(path))
	if err != nil {
		return nil, err
	}
	list, err := cards.ParseBlacklist(data)
	if err != nil {
		return nil, fmt.Errorf("%s is not a blacklist: %w", path, err)
	}
	return list.Contains, nil
}
