package textfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Row is one row of a table, its cells trimmed.
type Row struct {
	Line  int // from 1
	Cells []string
}

// Table reads CSV as spreadsheets save it: separated by commas, semicolons,
// tabs or bars, in any encoding that Decode reads, perhaps after a "sep=" line.
// Empty rows, comments that start with # and empty cells at a row's end are left
// out. Title and header rows are kept: only the caller can tell them from data.
func Table(data []byte) ([]Row, error) {
	if !IsText(data) {
		return nil, errors.New("this is not a text file; in the spreadsheet, save the table as CSV")
	}
	text := keepFailedCells(Decode(data))
	first, _, _ := strings.Cut(text, "\n")
	if declared, found := strings.CutPrefix(strings.Trim(first, `"`), "sep="); found && len(declared) == 1 {
		return splitRows(text[len(first):], rune(declared[0]))
	}
	return splitRows(text, likeliestSeparator(text))
}

// keepFailedCells indents the rows that start with a spreadsheet's error, such
// as #N/A, so that they reach the caller as bad data and not as comments.
func keepFailedCells(text string) string {
	text = "\n" + text
	for _, failure := range []string{"#N/", "#REF!", "#VALUE!", "#VALOR!", "#DIV/", "#NAME?", "#NOME?", "#NUM!", "#NÚM!", "#NULL!", "#NULO!", "#¡", "#¿"} {
		text = strings.ReplaceAll(text, "\n"+failure, "\n "+failure)
	}
	return text[1:]
}

// likeliestSeparator is the one that splits most rows. The comma comes last
// among equals, because it also stands in names and amounts.
func likeliestSeparator(text string) rune {
	const sampleSize = 16 << 10
	best, mostSplit := ',', 0
	for _, separator := range "\t;|," {
		rows, _ := splitRows(text[:min(len(text), sampleSize)], separator)
		split := 0
		for _, row := range rows {
			if len(row.Cells) > 1 {
				split++
			}
		}
		if split > mostSplit {
			best, mostSplit = separator, split
		}
	}
	if mostSplit == 0 && strings.Contains(text, ";") {
		return ';' // one column, followed by empty ones
	}
	return best
}

func splitRows(text string, separator rune) ([]Row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.Comment = separator, '#'
	reader.FieldsPerRecord, reader.LazyQuotes = -1, true
	reader.TrimLeadingSpace = separator != '\t'
	var rows []Row
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, fmt.Errorf("this is not a CSV table (%w); save it again as CSV", err)
		}
		for i, cell := range cells {
			cells[i] = plainCell(cell)
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) > 0 {
			line, _ := reader.FieldPos(0)
			rows = append(rows, Row{Line: line, Cells: slices.Clip(cells)})
		}
	}
}

// plainCell undoes the two ways of keeping a long number as text in Excel.
func plainCell(cell string) string {
	cell = strings.TrimSpace(cell)
	if inner, found := strings.CutPrefix(cell, `="`); found && strings.HasSuffix(inner, `"`) {
		return strings.TrimSuffix(inner, `"`)
	}
	if digits, found := strings.CutPrefix(cell, "'"); found && strings.Trim(digits, "0123456789") == "" {
		return digits
	}
	return cell
}
