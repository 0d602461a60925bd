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
	firstSectorRow
)

func rowOf(span decoders.Span) int {
	start, _ := span.ByteRange()
	return firstSectorRow + mifare.SectorOf(start/mifare.BlockSize)
}

// source lists a report: its summary, its checks, and then every sector.
type source struct {
	report, masked decoders.Report
	host           *tui.Host
}

func newSource(report decoders.Report, host *tui.Host) source {
	return source{report: report, masked: report.Masked(), host: host}
}

func (s source) Len() int { return firstSectorRow + len(s.report.Fields) }

func (s source) Row(index int) tui.Row {
	heading := func(name, text string) tui.Row {
		return tui.Row{Line: render.Text(render.Strong, "   "+name).Fit(card.NameWidth+1).Add(render.Plain, text)}
	}
	switch index {
	case summaryRow:
		return heading("Summary", decoders.Find(s.masked.Summary, "layout").Text)
	case checksRow:
		return heading("Checks", tally(s.report.Checks))
	default:
		sector := s.masked.Fields[index-firstSectorRow]
		problem := render.NodeMark(sector).Problem() || card.FirstUnread(sector) != nil
		return tui.Row{Line: card.SectorRow(index-firstSectorRow, sector), Problem: problem}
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
		Bytes: s.report.Bytes, Place: card.Place,
		RowLabel: func(offset int) string { return "block " + strconv.Itoa(offset/mifare.BlockSize) },
	}
	if index >= firstSectorRow {
		sector := s.report.Fields[index-firstSectorRow]
		item.Title, item.Fields, item.Window = card.SectorTitle(sector), sector.Children, sector.Span
		return item
	}
	// These two show the whole card, with secrets that their own fields do not cover.
	if !s.host.Revealed {
		item.Bytes = s.masked.Bytes
	}
	item.Title, item.Fields, item.Place = "Summary", s.summary(), blockPlace
	if index == checksRow {
		item.Title, item.Fields = "Checks, in the terminal's order", s.checks()
	}
	return item
}

func blockPlace(node *decoders.Node) string {
	if node.Span.Len == 0 {
		return ""
	}
	start, _ := node.Span.ByteRange()
	return fmt.Sprintf("block %d", start/mifare.BlockSize)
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

func (s source) checks() []*decoders.Node {
	var nodes []*decoders.Node
	for _, check := range s.report.Checks {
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
			for _, finding := range s.report.Findings {
				if finding.Span == check.Span && finding.Block != nil {
					node.Findings = append(node.Findings, finding)
				}
			}
		}
		nodes = append(nodes, node)
	}
	return nodes
}
