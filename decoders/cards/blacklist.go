package cards

import (
	"errors"
	"fmt"
	"slices"
	"strings"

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
	for _, row := range rows {
		cell := ""
		if column < len(row.Cells) {
			cell, _, _ = strings.Cut(row.Cells[column], "#")
		}
		number, isNumber := plainNumber(cell)
		switch {
		case isNumber:
			list.numbers[number] = true
		case len(list.numbers) == 0 && (cell == "" || !isDigit(rune(cell[0]))):
			column, headings = numberColumn(row.Cells), headings+1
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
func numberColumn(headings []string) int {
	for _, words := range [][]string{{"serial", "流水号", "卡号", "card n", "card_n"}, {"number", "targeta", "card"}} {
		for column, heading := range headings {
			if slices.ContainsFunc(words, func(word string) bool { return strings.Contains(strings.ToLower(heading), word) }) {
				return column
			}
		}
	}
	return 0
}

// plainNumber drops what spreadsheets add or lose: spaces, a decimal zero and
// leading zeros. Zibo's long forms end in the serial number.
func plainNumber(text string) (string, bool) {
	const ziboSerial, ziboShort, ziboFull = 8, 16, 20
	digits := strings.TrimSuffix(strings.Join(strings.Fields(text), ""), ".0")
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
