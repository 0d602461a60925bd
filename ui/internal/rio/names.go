package rio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/decoders/textfile"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// Names are a company's own names for codes, safe to print. The zero value has none.
type Names struct {
	Lines, Sections, ErrorCodes map[int64]string
	// Cautions tell of the rows that were left out.
	Cautions []string
}

// LoadNames reads the tables that the settings name.
func LoadNames(tables settings.Rio) (names Names, err error) {
	for _, table := range []struct {
		setting string
		path    settings.Path
		names   *map[int64]string
	}{
		{"rio.lines", tables.Lines, &names.Lines},
		{"rio.sections", tables.Sections, &names.Sections},
		{"rio.error_codes", tables.ErrorCodes, &names.ErrorCodes},
	} {
		if table.path == "" {
			continue
		}
		if *table.names, err = names.read(string(table.path)); err != nil {
			return Names{}, fmt.Errorf("the setting %s: %w", table.setting, err)
		}
	}
	return names, nil
}

func (n *Names) read(path string) (map[int64]string, error) {
	data, err := input.Kind{Name: "a table of names", Limit: 8 << 20}.Read(path)
	if err != nil {
		return nil, err
	}
	rows, err := textfile.Table(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	codeColumn, nameColumn := namesColumns(rows)
	names := map[int64]string{}
	var skipped []int
	for _, row := range rows {
		code, isCode := parseCode(cell(row, codeColumn))
		name := render.Safe(strings.Join(strings.Fields(cell(row, nameColumn)), " "))
		switch earlier := names[code]; {
		case isCode && name != "" && earlier != "" && earlier != name:
			return nil, fmt.Errorf("line %d of %s calls code %d %q, but it is already %q; keep one row for each code", row.Line, path, code, name, earlier)
		case isCode && name != "":
			names[code] = name
		case len(names) > 0, name != "" && strings.ContainsAny(cell(row, codeColumn), "0123456789"): // not a title or a header
			skipped = append(skipped, row.Line)
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s has no row with a code and a name; give it a column of numbers and a column of names", path)
	}
	if len(skipped) > 0 {
		n.Cautions = append(n.Cautions, fmt.Sprintf("%s has %s without a code and a name, first on line %d; the others are used.",
			path, render.Count(len(skipped), "row"), skipped[0]))
	}
	return names, nil
}

// namesColumns takes the first column that is mostly numbers for the codes, and
// the first that is mostly words for the names, or else the next.
func namesColumns(rows []textfile.Row) (codes, names int) {
	const mostColumns = 16
	var numbers, words [mostColumns]int
	most := 0
	for _, row := range rows {
		var isNumber [mostColumns]bool
		for column := range mostColumns {
			_, isNumber[column] = parseCode(cell(row, column))
		}
		if isNumber == [mostColumns]bool{} {
			continue
		}
		most++
		for column := range mostColumns {
			if isNumber[column] {
				numbers[column]++
			} else if cell(row, column) != "" {
				words[column]++
			}
		}
	}
	first := func(counts [mostColumns]int, otherwise int) int {
		for column, count := range counts {
			if 2*count > most {
				return column
			}
		}
		return otherwise
	}
	codes = first(numbers, 0)
	return codes, first(words, codes+1)
}

func cell(row textfile.Row, column int) string {
	if column < len(row.Cells) {
		return row.Cells[column]
	}
	return ""
}

// parseCode takes a whole number as a spreadsheet may format it: 4221, 4.221 or 4221,00.
func parseCode(text string) (int64, bool) {
	for _, decimals := range []string{",00", ".00", ",0", ".0"} {
		text = strings.TrimSuffix(text, decimals)
	}
	if at := len(text) - len(".000"); at > 0 && (text[at] == '.' || text[at] == ',') {
		text = text[:at] + text[at+1:]
	}
	code, err := strconv.ParseUint(text, 10, 63)
	return int64(code), err == nil
}

// For gives the table that names a field's codes, or nil.
func (n *Names) For(key string) map[int64]string {
	switch key {
	case "line", "card_line":
		return n.Lines
	case "section", "entry_section", "exit_section", "planned_section":
		return n.Sections
	case "error_code":
		return n.ErrorCodes
	default:
		return nil
	}
}

// Of gives the name of a field's code, or "".
func (n *Names) Of(record *riocard.Record, field *riocard.Field) string {
	if table := n.For(field.Key); table != nil {
		if code, ok := record.Number(field); ok {
			return table[code]
		}
	}
	return ""
}

// AppendMeaning is the record's AppendMeaning, with the company's name for a code.
func (n *Names) AppendMeaning(text []byte, record *riocard.Record, field *riocard.Field) []byte {
	text = record.AppendMeaning(text, field)
	if name := n.Of(record, field); name != "" {
		text = append(append(text, ' '), name...)
	}
	return text
}

// Nodes is the record's Nodes, with the company's names. The leaves are in the
// order of the record's fields.
func (n *Names) Nodes(record *riocard.Record) (tree, leaves []*decoders.Node) {
	tree = record.Nodes()
	for node := range decoders.Walk(tree) {
		if len(node.Children) == 0 {
			node.Text = string(n.AppendMeaning(nil, record, &record.Fields[len(leaves)]))
			leaves = append(leaves, node)
		}
	}
	return tree, leaves
}

// Flagged is the tree of Nodes, with findings from across records on their fields.
func (n *Names) Flagged(record *riocard.Record, findings []decoders.Finding) []*decoders.Node {
	tree, leaves := n.Nodes(record)
	for _, finding := range findings {
		at := slices.IndexFunc(leaves, func(leaf *decoders.Node) bool { return leaf.Key == finding.Field })
		leaves[max(0, at)].Flag(finding)
	}
	return tree
}
