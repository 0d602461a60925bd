package bpe

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"farescope/decoders/bpe/internal/checkdigit"
	"farescope/decoders/textfile"
)

const municipalityLength = 7

// Municipalities is the IBGE's table of municipality codes. The zero value is no table.
type Municipalities struct{ codes map[string]bool }

// ParseMunicipalities reads the first column of a CSV table that holds IBGE codes.
// Rows of words above the codes are taken for its title and header, and short ones
// below for footnotes.
func ParseMunicipalities(data []byte) (Municipalities, error) {
	rows, err := textfile.Table(data)
	if err != nil {
		return Municipalities{}, err
	}
	isCode := func(cell string) bool { return municipalityFault(plainCode(cell)) == "" }
	first := slices.IndexFunc(rows, func(row textfile.Row) bool { return slices.ContainsFunc(row.Cells, isCode) })
	if first < 0 {
		return Municipalities{}, errors.New("no column holds IBGE codes of 7 digits; save the codes as plain numbers")
	}
	for isFootnote(rows[len(rows)-1]) && len(rows) > first+1 {
		rows = rows[:len(rows)-1]
	}
	column, codes := slices.IndexFunc(rows[first].Cells, isCode), map[string]bool{}
	for _, row := range rows[headingLength(rows[:first], rows[first], column):] {
		var cell string
		if column < len(row.Cells) {
			cell = row.Cells[column]
		}
		code := plainCode(cell)
		if len(code) != municipalityLength || !isDigits(code) {
			return Municipalities{}, fmt.Errorf("on line %d the code is %s, not 7 digits; correct or remove that row", row.Line, shown(cell))
		}
		codes[code] = true
	}
	return Municipalities{codes}, nil
}

func isFootnote(row textfile.Row) bool {
	return len(row.Cells) == 1 && strings.IndexAny(row.Cells[0], digits) != 0 && !resemblesCode(row.Cells[0])
}

// headingLength counts the titles and the header among the rows above the first
// sound code. The rest are damaged data: dropping one would earn its town a 433.
func headingLength(above []textfile.Row, sound textfile.Row, column int) int {
	for index, row := range above {
		if column < len(row.Cells) && resemblesCode(row.Cells[column]) {
			return index
		}
		if isHeader := len(row.Cells) > 1 && len(row.Cells) >= len(sound.Cells); isHeader && !slices.ContainsFunc(row.Cells, holdsDate) {
			return index + 1
		}
	}
	return len(above)
}

// resemblesCode is true of 431490, 43149O2, 4,31E+06 and #N/A, but not of a year.
func resemblesCode(cell string) bool {
	const fewestDigits = 5
	others := strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return -1
		}
		return r
	}, plainCode(cell))
	return strings.HasPrefix(cell, "#") || (len(plainCode(cell))-len(others) >= fewestDigits && len(others) <= 2 && !holdsDate(cell))
}

// holdsDate tells a title such as "Data base;01/07/2025" from a header or a code.
func holdsDate(cell string) bool {
	return strings.Count(cell, "/") == 2 || strings.Count(cell, "-") == 2
}

// plainCode undoes a spreadsheet's formatting of a code as a number.
func plainCode(cell string) string {
	for _, decimals := range []string{".00", ",00", ".0", ",0"} {
		cell = strings.TrimSuffix(cell, decimals)
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("., \u00A0\u202F", r) {
			return -1
		}
		return r
	}, cell)
}

// irregularMunicipalities exist, although their seventh digits break the formula.
var irregularMunicipalities = []string{"2201919", "2201988", "2202251", "2611533", "3117836", "3152131", "4305871", "5203939", "5203962"}

// municipalityFault says why no municipality can have a code, or is empty.
func municipalityFault(code string) string {
	if len(code) != municipalityLength || !isDigits(code) {
		return "it is not 7 digits"
	}
	if state, _ := stateCode.read(code[:2]); state.unlisted {
		return "no state has the number " + code[:2]
	}
	if want := checkdigit.Municipality(code[:6]); code[6:] != want && !slices.Contains(irregularMunicipalities, code) {
		return "its last digit should be " + want
	}
	return ""
}
