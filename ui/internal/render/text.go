package render

import (
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
)

// Report lays out the verdict, summary, checks and findings, wrapped to a
// width; zero leaves lines whole. The caller masks the report first.
func Report(report decoders.Report, width int) []Line {
	lines := Verdict(report.Verdict, report.Headline).Wrap(width, 2)
	lines = append(lines, Section("", Facts(report.Summary, width))...)
	lines = append(lines, Section("Checks", Checks(report.Checks, width))...)
	return append(lines, Section("Findings", Findings(BesideChecks(report), width))...)
}

// BesideChecks gives the findings that say more than a report's list of checks:
// a skipped check has its line there, and is repeated only for its advice.
func BesideChecks(report decoders.Report) []decoders.Finding {
	return slices.DeleteFunc(slices.Clone(report.Findings), func(finding decoders.Finding) bool {
		return len(report.Checks) > 0 && finding.Severity == decoders.Skipped && finding.Advice == ""
	})
}

// Section puts a blank line and a heading before a body, unless it is empty.
func Section(heading string, body []Line) []Line {
	switch {
	case len(body) == 0:
		return nil
	case heading == "":
		return append([]Line{nil}, body...)
	default:
		return append([]Line{nil, Text(Accent, heading)}, body...)
	}
}

// Facts lists labels and meanings in two columns.
func Facts(facts []*decoders.Node, width int) []Line {
	rows := make([][]Line, len(facts))
	for i, fact := range facts {
		rows[i] = []Line{Text(Dim, "  "+fact.Label), Meaning(fact)}
	}
	return Table(rows, width)
}

// Checks lists each check with its outcome.
func Checks(checks []decoders.Check, width int) []Line {
	rows := make([][]Line, len(checks))
	for i, check := range checks {
		mark := OutcomeMark(check.Outcome)
		outcome := Text(Plain, "  ").Join(mark.Glyph()).Addf(mark.Role(), " %s", check.Outcome)
		rows[i] = []Line{outcome, Text(Strong, check.Label).Add(Plain, prefixed(": ", check.Detail))}
	}
	return Table(rows, width)
}

// Findings lists each finding with its place and advice.
func Findings(findings []decoders.Finding, width int) []Line {
	var lines []Line
	for _, finding := range findings {
		lines = append(lines, Finding(finding, 2, width)...)
	}
	return lines
}

// Finding lays out one finding at an indent.
func Finding(finding decoders.Finding, indent, width int) []Line {
	mark := SeverityMark(finding.Severity)
	line := Text(Plain, Spaces(indent)).Join(mark.Glyph()).Add(Plain, " "+finding.Message).
		Addf(Dim, " [%s%s]", finding.Code, prefixed(", ", Location(finding)))
	lines := line.Wrap(width, indent+2)
	if finding.Advice != "" {
		lines = append(lines, Text(Accent, Spaces(indent+2)+"→ ").Add(Plain, finding.Advice).Wrap(width, indent+4)...)
	}
	return lines
}

// Location says where a finding is, as far as it knows.
func Location(finding decoders.Finding) string {
	var parts []string
	if finding.File != "" {
		parts = append(parts, finding.File)
	}
	if finding.Line > 0 {
		parts = append(parts, fmt.Sprintf("line %d", finding.Line))
	}
	if finding.Offset != nil {
		parts = append(parts, fmt.Sprintf("offset %d", *finding.Offset))
	}
	if finding.Block != nil {
		parts = append(parts, fmt.Sprintf("block %d", *finding.Block))
	}
	return strings.Join(parts, ", ")
}

// Meaning is a field's text, with its label of inference.
func Meaning(node *decoders.Node) Line {
	role := Plain
	switch {
	case node.Integrity == decoders.IntegrityBad:
		role = Bad
	case node.Masked, node.Integrity == decoders.IntegrityUnknown:
		role = Dim
	}
	line := Text(role, node.Text)
	switch {
	case node.Inferred && node.Text == "":
		return Text(Dim, "(inferred)")
	case node.Inferred:
		return line.Add(Dim, " (inferred)")
	default:
		return line
	}
}

// Place says where a field lies: as its specification writes it, or in bytes
// from the origin, with the bits (0 the lowest) of a part of a byte.
func Place(node *decoders.Node, origin int) string {
	if node.Place != "" || node.Span.Len == 0 {
		return node.Place
	}
	start, end := node.Span.ByteRange()
	start, last := start-origin, end-1-origin
	low, high := node.Span.Start%8, (node.Span.End()-1)%8
	switch {
	case start < last:
		return fmt.Sprintf("bytes %d-%d", start, last)
	case node.Span.Len == 8:
		return fmt.Sprintf("byte %d", start)
	case low == high:
		return fmt.Sprintf("byte %d bit %d", start, low)
	default:
		return fmt.Sprintf("byte %d bits %d-%d", start, low, high)
	}
}

// Fields lays out a tree, a row for each node: place, mark, label and meaning.
func Fields(nodes []*decoders.Node, width int) []Line {
	var rows [][]Line
	var add func(nodes []*decoders.Node, depth int)
	add = func(nodes []*decoders.Node, depth int) {
		for _, node := range nodes {
			role := Plain
			if len(node.Children) > 0 {
				role = Strong
			}
			label := Text(Plain, Spaces(2+2*depth)).Join(NodeMark(node).Glyph()).Add(role, " "+node.Label)
			rows = append(rows, []Line{label, Text(Dim, Place(node, 0)), Meaning(node)})
			add(node.Children, depth+1)
		}
	}
	add(nodes, 0)
	return Table(rows, width)
}

// Table aligns cells in columns two spaces apart. The last cell of a row wraps
// under itself; a width of zero leaves it whole.
func Table(rows [][]Line, width int) []Line {
	var widths []int
	for _, row := range rows {
		for column, cell := range row[:max(0, len(row)-1)] {
			if column == len(widths) {
				widths = append(widths, 0)
			}
			widths[column] = max(widths[column], cell.Width())
		}
	}
	var lines []Line
	for _, row := range rows {
		var line Line
		indent := 0
		for column, cell := range row {
			if column < len(row)-1 && widths[column] > 0 {
				cell = cell.Pad(widths[column] + 2)
				indent += widths[column] + 2
			}
			line = line.Join(cell)
		}
		lines = append(lines, line.Wrap(width, indent)...)
	}
	return lines
}

// Paragraphs wraps text of several lines.
func Paragraphs(role Role, text string, width int) []Line {
	var lines []Line
	for _, paragraph := range strings.Split(text, "\n") {
		indent := len(paragraph) - len(strings.TrimLeft(paragraph, " "))
		lines = append(lines, Text(role, paragraph).Wrap(width, indent)...)
	}
	return lines
}

func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}
