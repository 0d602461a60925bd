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

// ParseMunicipalities reads a CSV table whose first column holds the codes. Rows
// above the first code are taken for its title and header.
func ParseMunicipalities(data []byte) (Municipalities, error) {
	rows, err := textfile.Table(data)
	if err != nil {
		return Municipalities{}, err
	}
	codes := map[string]bool{}
	for _, row := range rows {
		switch code := plainCode(row.Cells[0]); {
		case len(code) == municipalityLength && isDigits(code):
			codes[code] = true
		case len(codes) > 0 && strings.IndexAny(code, digits) == 0: // not a footnote
			return Municipalities{}, fmt.Errorf("line %d starts with %s, which is not a code of 7 digits; correct or remove that row", row.Line, shown(row.Cells[0]))
		}
	}
	if len(codes) == 0 {
		return Municipalities{}, errors.New("its first column holds no IBGE code of 7 digits; move the column of codes to the front")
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
