package render

import (
	"fmt"
	"strings"

	"farescope/decoders"
)

// Mark is a status shown by glyph as well as by colour.
type Mark uint8

// The marks, from least to most urgent.
const (
	NoMark Mark = iota
	MarkBlank
	MarkGood
	MarkInfo
	MarkSkipped
	MarkUnknown
	MarkWarning
	MarkBad
)

var marks = [...]struct {
	glyph string
	role  Role
}{
	NoMark: {" ", Plain}, MarkBlank: {"·", Dim}, MarkGood: {"✓", Good}, MarkInfo: {"i", Accent},
	MarkSkipped: {"–", Dim}, MarkUnknown: {"?", Warn}, MarkWarning: {"!", Warn}, MarkBad: {"✗", Bad},
}

// Legend explains the glyphs.
const Legend = "✓ good  ✗ bad  ! warning  ? unread  – skipped  · blank  i note"

// Glyph is the mark, one cell wide.
func (m Mark) Glyph() Line { return Text(m.Role(), marks[m].glyph) }

// Role is the mark's colour.
func (m Mark) Role() Role { return marks[m].role }

// Problem reports whether the mark asks for attention.
func (m Mark) Problem() bool { return m >= MarkWarning }

// SeverityMark is the mark of a finding.
func SeverityMark(severity decoders.Severity) Mark {
	switch severity {
	case decoders.Error:
		return MarkBad
	case decoders.Warning:
		return MarkWarning
	case decoders.Skipped:
		return MarkSkipped
	default:
		return MarkInfo
	}
}

// IntegrityMark is the mark of a block or checksum.
func IntegrityMark(integrity decoders.Integrity) Mark {
	switch integrity {
	case decoders.IntegrityOK:
		return MarkGood
	case decoders.IntegrityBad:
		return MarkBad
	case decoders.IntegrityBlank:
		return MarkBlank
	case decoders.IntegrityUnknown:
		return MarkUnknown
	default:
		return NoMark
	}
}

// OutcomeMark is the mark of a check.
func OutcomeMark(outcome decoders.Outcome) Mark {
	switch outcome {
	case decoders.Passed:
		return MarkGood
	case decoders.Warned:
		return MarkWarning
	case decoders.Failed:
		return MarkBad
	default:
		return MarkSkipped
	}
}

// FindingsMark is the most urgent mark among findings.
func FindingsMark(findings []decoders.Finding) Mark {
	worst := NoMark
	for _, finding := range findings {
		worst = max(worst, SeverityMark(finding.Severity))
	}
	return worst
}

// NodeMark is a node's own state, or that of the worst problem below it.
func NodeMark(node *decoders.Node) Mark {
	mark := max(IntegrityMark(node.Integrity), FindingsMark(node.Findings))
	for _, child := range node.Children {
		if below := NodeMark(child); below.Problem() {
			mark = max(mark, below)
		}
	}
	return mark
}

// VerdictMark is the mark of a report.
func VerdictMark(verdict decoders.Verdict) Mark {
	switch verdict {
	case decoders.Pass:
		return MarkGood
	case decoders.Fail:
		return MarkBad
	default:
		return MarkUnknown
	}
}

// Verdict is the line that stands on top of a report.
func Verdict(verdict decoders.Verdict, headline string) Line {
	mark := VerdictMark(verdict)
	return mark.Glyph().Addf(mark.Role(), " %s  ", strings.ToUpper(string(verdict))).Add(Strong, headline)
}

// Gauge draws done out of total as a bar. Anything above zero shows.
func Gauge(done, total int64, width int) Line {
	filled := 0
	if total > 0 && done > 0 && width > 0 {
		filled = max(1, int(float64(min(done, total))/float64(total)*float64(width)))
	}
	return Text(Accent, strings.Repeat("█", filled)).Add(Dim, strings.Repeat("░", max(0, width-filled)))
}

// Count writes a number with its noun: "1 record", "2 records".
func Count[N int | int64](number N, noun string) string {
	if number == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", number, noun)
}
