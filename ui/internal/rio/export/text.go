package export

import (
	"context"
	"io"
	"slices"

	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

// stream writes nothing, not even a header, until a file has proved readable.
type stream struct {
	out    io.Writer
	header []byte
}

func (s *stream) write(encoded []byte) error {
	if s.header != nil {
		encoded, s.header = slices.Concat(s.header, encoded), nil
	}
	_, err := s.out.Write(encoded)
	return err
}

func (*stream) finish() error { return nil }

// CSV writes the one type of an export, with money in reais.
func (e Export) CSV(ctx context.Context, set *depot.Set, out io.Writer) (*Result, error) {
	tables := e.tables()
	var header []byte
	for _, column := range tables[0].columns {
		header = append(append(header, column.key...), ',')
	}
	header[len(header)-1] = '\n'
	return e.run(ctx, set, tables, &csv{stream{out, header}})
}

// csv is not written by encoding/csv, which cannot be told to quote identifiers.
type csv struct{ stream }

func (*csv) appendRow(row []byte, t *table, cells [][]byte) []byte {
	for i, cell := range cells {
		switch kind := t.columns[i].kind; {
		case cell == nil:
		case kind == riocard.KindMoney:
			row = appendReais(row, cell)
		case kind == riocard.KindIdentifier:
			row = append(append(append(row, '"'), cell...), '"')
		case kind == riocard.KindText:
			row = appendInert(row, cell)
		default:
			row = append(row, cell...)
		}
		row = append(row, ',')
	}
	row[len(row)-1] = '\n'
	return row
}

func appendReais(row, centavos []byte) []byte {
	if len(centavos) <= 2 {
		return append(append(row, "0.00"[:4-len(centavos)]...), centavos...)
	}
	point := len(centavos) - 2
	return append(append(append(row, centavos[:point]...), '.'), centavos[point:]...)
}

// appendInert quotes text, with an apostrophe wherever a spreadsheet could see a
// formula start: at the beginning, and after a semicolon, which is the separator
// in Brazil.
func appendInert(row, text []byte) []byte {
	row = append(row, '"')
	if isPlain(text) {
		return append(append(row, text...), '"')
	}
	text = []byte(render.Safe(string(text)))
	atStart := true
	for _, b := range text {
		switch {
		case b == '"':
			row = append(row, '"')
		case atStart && startsFormula(b):
			row = append(row, '\'')
		}
		row, atStart = append(row, b), b == ';' || (atStart && (b == ' ' || b == '"'))
	}
	return append(row, '"')
}

// isPlain tells the usual text, which needs nothing but quotes.
func isPlain(text []byte) bool {
	for _, b := range text {
		if b <= '"' || b == ';' || b > '~' {
			return false
		}
	}
	return len(text) == 0 || !startsFormula(text[0])
}

func startsFormula(b byte) bool { return b == '=' || b == '+' || b == '-' || b == '@' }

// JSONLines writes an object for each row, with money in centavos.
func (e Export) JSONLines(ctx context.Context, set *depot.Set, out io.Writer) (*Result, error) {
	return e.run(ctx, set, e.tables(), &jsonLines{stream{out: out}})
}

type jsonLines struct{ stream }

func (*jsonLines) appendRow(row []byte, t *table, cells [][]byte) []byte {
	row = append(row, '{')
	for i, cell := range cells {
		row = append(append(append(row, '"'), t.columns[i].key...), `":`...)
		row = append(rio.AppendJSONValue(row, t.columns[i].kind, cell), ',')
	}
	return append(row[:len(row)-1], "}\n"...)
}
