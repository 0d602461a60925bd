package cards

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"farescope/decoders/textfile"
)

// Blacklist is a set of card numbers.
type Blacklist struct{ numbers map[string]bool }

// ParseBlacklist reads a number on each line, or a CSV table with the numbers
// in its first column or under a heading such as "serial" or "number".
func ParseBlacklist(data []byte) (Blacklist, error) {
	rows, err := textfile.Table(data)
	if err != nil {
		return Blacklist{}, err
	}
	list, column, headings := Blacklist{numbers: map[string]bool{}}, 0, 0
	named := false // a heading has named the column
	for _, row := range rows {
		cell := ""
		if column < len(row.Cells) {
			cell, _, _ = strings.Cut(row.Cells[column], "#")
		}
		number, isNumber := plainNumber(cell)
		found, names := numberColumn(row.Cells)
		switch {
		case isNumber:
			list.numbers[number] = true
		case len(list.numbers) == 0 && (names || !named) && !resemblesNumber(cell):
			column, named, headings = found, names, headings+1
		default:
			return Blacklist{}, fmt.Errorf("line %d holds no card number in column %d; give each number in full, as digits", row.Line, column+1)
		}
	}
	if len(list.numbers) == 0 && headings > 1 {
		return Blacklist{}, errors.New("it holds no card number; give one on each line")
	}
	return list, nil
}

// numberColumn prefers a heading that can only mean the card's number.
func numberColumn(headings []string) (column int, named bool) {
	for _, words := range [][]string{{"serial", "流水号", "卡号", "card n", "card_n"}, {"number", "targeta", "card"}} {
		for column, heading := range headings {
			if slices.ContainsFunc(words, func(word string) bool { return strings.Contains(strings.ToLower(heading), word) }) {
				return column, true
			}
		}
	}
	return 0, false
}

// resemblesNumber keeps a spoilt first number from being passed over as a heading.
func resemblesNumber(cell string) bool {
	const shortestSerial = 7 // less a leading zero
	runs := strings.FieldsFunc(cell, func(r rune) bool { return !isDigit(r) })
	return len(runs) > 0 && (isDigit(rune(cell[0])) || slices.ContainsFunc(runs, func(run string) bool { return len(run) >= shortestSerial }))
}

// plainNumber drops what spreadsheets add or lose: spaces, full-width digits,
// a decimal zero and leading zeros. Zibo's long forms end in the serial number.
func plainNumber(text string) (string, bool) {
	const ziboSerial, ziboShort, ziboFull = 8, 16, 20
	digits := strings.TrimSuffix(strings.Join(strings.Fields(width.Narrow.String(text)), ""), ".0")
	if digits == "" || strings.ContainsFunc(digits, func(r rune) bool { return !isDigit(r) }) {
		return "", false
	}
	if len(digits) == ziboShort || len(digits) == ziboFull {
		digits = digits[len(digits)-ziboSerial:]
	}
	return strings.TrimLeft(digits, "0"), true
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// Contains reports whether a card number is listed.
func (b Blacklist) Contains(number string) bool {
	plain, isNumber := plainNumber(number)
	return isNumber && b.numbers[plain]
}
