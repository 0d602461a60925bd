package pane

import (
	"fmt"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// The rows of the list.
const (
	summaryRow = iota
	checksRow
	changesRow // only beside another state of the card
)

// source lists a report: its summary, its checks, its changes, and then every sector.
type source struct {
	*judged
	masked  decoders.Report
	changes card.Diff
	subject string
	host    *tui.Host
}

func newSource(shown *judged, host *tui.Host) source {
	s := source{judged: shown, masked: shown.report.Masked(), subject: card.Subject(shown.report), host: host}
	if s.other != nil {
		s.changes = card.Compare(s.other.report, s.report, false)
	}
	return s
}

func (s source) firstSectorRow() int {
	if s.other == nil {
		return changesRow
	}
	return changesRow + 1
}

func (s source) rowOf(span decoders.Span) int {
	start, _ := span.ByteRange()
	return s.firstSectorRow() + mifare.SectorOf(start/mifare.BlockSize)
}

func (s source) Len() int { return s.firstSectorRow() + len(s.report.Fields) }

func heading(name, text string) tui.Row {
	return tui.Row{Line: render.Text(render.Strong, "   "+name).Fit(len("   Summary  ")).Add(render.Plain, text)}
}

func (s source) Row(index int) tui.Row {
	switch number := index - s.firstSectorRow(); {
	case number >= 0:
		sector := s.masked.Fields[number]
		return tui.Row{Line: card.SectorRow(number, sector), Problem: card.HasProblem(sector)}
	case index == summaryRow:
		return heading("Summary", decoders.Find(s.masked.Summary, "layout").Text)
	case index == checksRow:
		return heading("Checks", tally(s.report.Checks))
	default:
		return heading("Changes", s.changes.Headline())
	}
}

func tally(checks []decoders.Check) string {
	counts := map[decoders.Outcome]int{}
	for _, check := range checks {
		counts[check.Outcome]++
	}
	var parts []string
	for _, outcome := range []decoders.Outcome{decoders.Failed, decoders.Warned, decoders.Passed, decoders.NotChecked} {
		if counts[outcome] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[outcome], outcome))
		}
	}
	if len(parts) == 0 {
		return "none without a layout"
	}
	return strings.Join(parts, ", ")
}

func (s source) Item(index int) tui.Item {
	item := tui.Item{
		Bytes: s.report.Bytes, Subject: s.subject, Place: card.Place,
		RowLabel: func(offset int) string { return "block " + strconv.Itoa(offset/mifare.BlockSize) },
	}
	if index >= s.firstSectorRow() {
		sector := s.report.Fields[index-s.firstSectorRow()]
		item.Title, item.Fields, item.Window = card.SectorTitle(sector), sector.Children, sector.Span
		return item
	}
	if index == changesRow {
		item = card.Compare(s.other.report, s.report, s.host.Revealed).Item()
		item.Title, item.Subject = "Changes since "+s.other.name, s.subject
		return item
	}
	// These two show the whole card, with secrets that their own fields do not cover.
	if !s.host.Revealed {
		item.Bytes = s.masked.Bytes
	}
	item.Title, item.Fields, item.Place = "Summary", s.summary(), card.PlaceByBlock
	if index == checksRow {
		item.Title, item.Fields = "Checks, in the terminal's order", checkNodes(s.report)
	}
	return item
}

// summary ends with the findings that belong to no field or check.
func (s source) summary() []*decoders.Node {
	nodes := append([]*decoders.Node{}, s.report.Summary...)
	notes := &decoders.Node{Key: "notes", Label: "Notes"}
	for _, finding := range s.report.Findings {
		if finding.Block == nil && (finding.Severity != decoders.Skipped || finding.Advice != "") {
			notes.Findings = append(notes.Findings, finding)
		}
	}
	if len(notes.Findings) > 0 {
		nodes = append(nodes, notes)
	}
	return nodes
}

func checkNodes(report decoders.Report) []*decoders.Node {
	var nodes []*decoders.Node
	for _, check := range report.Checks {
		node := &decoders.Node{Key: check.Key, Label: check.Label, Span: check.Span, Text: check.Detail}
		switch check.Outcome {
		case decoders.Passed:
			node.Integrity = decoders.IntegrityOK
		case decoders.NotChecked:
			node.Text = "skipped: " + check.Detail
		case decoders.Failed:
			node.Integrity = decoders.IntegrityBad
			fallthrough
		default:
			for _, finding := range report.Findings {
				if finding.Span == check.Span && finding.Block != nil {
					node.Findings = append(node.Findings, finding)
				}
			}
		}
		nodes = append(nodes, node)
	}
	return nodes
}
