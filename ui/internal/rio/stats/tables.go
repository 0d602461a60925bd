package stats

import (
	"cmp"
	"maps"
	"slices"

	"farescope/ui/internal/rio"
)

// Tables is the totals, by one thing at a time. A key is null where the records
// do not tell it.
type Tables struct {
	Applications []applicationRow `json:"applications"`
	Buses        []busRow         `json:"buses"`
	Lines        []lineRow        `json:"lines"`
	Crews        []crewRow        `json:"crews"`
	Hours        []hourRow        `json:"hours"`
	Rejections   []codeRow        `json:"rejections"`
	TimeOuts     []codeRow        `json:"time_outs"`
}

type applicationRow struct {
	Issuer      *int64 `json:"application_issuer"`
	Application *int64 `json:"application"`
	Name        string `json:"name,omitempty"`
	Takings
}

type busRow struct {
	Bus *string `json:"bus"`
	Takings
	Incidents
}

type lineRow struct {
	Line *int64 `json:"line"`
	Name string `json:"name,omitempty"`
	Takings
}

type crewRow struct {
	Driver    *string `json:"driver"`
	Conductor *string `json:"conductor"`
	Takings
}

type hourRow struct {
	Hour *int64 `json:"hour"`
	Takings
}

type codeRow struct {
	Code  *int64 `json:"code"`
	Name  string `json:"name,omitempty"`
	Count int64  `json:"count"`
}

// Tables orders each table by its keys, but the rejections by their count.
func (t *Totals) Tables() Tables {
	byPair := func(a, b pair) int { return slices.Compare(a[:], b[:]) }
	byNumber := cmp.Compare[int64]
	tables := Tables{
		Applications: rows(t.applications, byPair, func(key pair, c *counts) applicationRow {
			return applicationRow{rio.IfKnown(key[0]), rio.IfKnown(key[1]), t.meanings[meaningKey{rio.TypeUse, key}], c.Takings}
		}),
		Buses: rows(t.buses, byNumber, func(bus int64, c *counts) busRow { return busRow{rio.Identifier(bus), c.Takings, c.Incidents} }),
		Lines: rows(t.lines, byNumber, func(line int64, c *counts) lineRow { return lineRow{rio.IfKnown(line), t.names.Lines[line], c.Takings} }),
		Crews: rows(t.crews, byPair, func(crew pair, c *counts) crewRow {
			return crewRow{rio.Identifier(crew[0]), rio.Identifier(crew[1]), c.Takings}
		}),
		Hours: rows(t.hours, byNumber, func(hour int64, c *counts) hourRow { return hourRow{rio.IfKnown(hour), c.Takings} }),
		Rejections: rows(t.errorCodes, byNumber, func(code int64, c *counts) codeRow {
			return codeRow{rio.IfKnown(code), t.names.ErrorCodes[code], c.Rejections}
		}),
		TimeOuts: rows(t.switches, byNumber, func(code int64, c *counts) codeRow {
			return codeRow{rio.IfKnown(code), t.meanings[meaningKey{rio.TypeTimeOut, pair{code}}], c.TimeOuts}
		}),
	}
	slices.SortStableFunc(tables.Rejections, func(a, b codeRow) int { return cmp.Compare(b.Count, a.Count) })
	return tables
}

func rows[K comparable, R any](table map[K]*counts, order func(K, K) int, row func(K, *counts) R) []R {
	all := make([]R, 0, len(table))
	for _, key := range slices.SortedFunc(maps.Keys(table), order) {
		all = append(all, row(key, table[key]))
	}
	return all
}
