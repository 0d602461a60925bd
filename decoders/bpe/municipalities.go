package bpe

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders/bpe/internal/checkdigit"
	"farescope/decoders/textfile"
)

const municipalityLength = 7

// Municipalities is the IBGE's table of municipality codes. The zero value is no table.
type Municipalities struct{ codes map[string]bool }

// ParseMunicipalities reads the first column of a CSV table that holds IBGE codes.
// Rows above the first code are taken for its title and header, and short rows of
// words for footnotes.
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
	column, codes := slices.IndexFunc(rows[first].Cells, isCode), map[string]bool{}
	for _, row := range rows[first:] {
		var cell string
		if column < len(row.Cells) {
			cell = row.Cells[column]
		}
		isFootnote := len(row.Cells) == 1 && strings.IndexAny(row.Cells[0], digits) != 0
		if code := plainCode(cell); len(code) == municipalityLength && isDigits(code) {
			codes[code] = true
		} else if !isFootnote {
			return Municipalities{}, fmt.Errorf("on line %d the code is %s, not 7 digits; correct or remove that row", row.Line, shown(cell))
		}
	}
	return Municipalities{codes}, nil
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

// Len counts the codes.
func (m Municipalities) Len() int { return len(m.codes) }

func (m Municipalities) has(code string) bool { return m.codes[code] }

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
