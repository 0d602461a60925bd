package pane

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// part is a row of an opened ticket.
type part struct {
	label, gist string
	fields      []*decoders.Node
	mark        render.Mark
}

// parts lists one ticket: its summary, rules and other checks, then its groups.
type parts struct {
	host           *tui.Host
	subject        string
	report, masked decoders.Report
	rows           []part
}

func newParts(host *tui.Host, subject string, report decoders.Report) parts {
	p := parts{host: host, subject: subject, report: report, masked: report.Masked()}
	p.rows = []part{{label: "Summary", fields: summaryOf(report), gist: gistOf(p.masked.Summary[:min(1, len(report.Summary))])}}
	rules, others := bpe.Split(report)
	var ruleChecks []decoders.Check
	for _, rule := range rules {
		ruleChecks = append(ruleChecks, rule.Check)
	}
	if len(rules) > 0 {
		row := checksPart("Rules", ruleChecks, report.Findings)
		for index, node := range row.fields {
			node.Term = fmt.Sprintf("%s, on %s: %s", rules[index].Name, rules[index].Element, rules[index].Message)
		}
		p.rows = append(p.rows, row)
	}
	if len(others) > 0 {
		p.rows = append(p.rows, checksPart("Other checks", others, report.Findings))
	}
	for index, group := range report.Fields {
		fields := []*decoders.Node{group}
		p.rows = append(p.rows, part{group.Label, gistOf(p.masked.Fields[index : index+1]), fields, render.NodeMark(group)})
	}
	return p
}

// summaryOf ends with the findings that belong to no check.
func summaryOf(report decoders.Report) []*decoders.Node {
	notes := &decoders.Node{Key: "notes", Label: "Notes"}
	for _, finding := range report.Findings {
		if !slices.ContainsFunc(report.Checks, func(check decoders.Check) bool { return isOf(finding, check) }) {
			notes.Findings = append(notes.Findings, finding)
		}
	}
	if len(notes.Findings) == 0 {
		return report.Summary
	}
	return append(slices.Clone(report.Summary), notes)
}

func isOf(finding decoders.Finding, check decoders.Check) bool {
	return strings.HasPrefix(finding.Message, check.Label)
}

func checksPart(label string, checks []decoders.Check, findings []decoders.Finding) part {
	row := part{label: label, mark: render.MarkSkipped}
	counts := map[decoders.Outcome]int{}
	for _, check := range checks {
		counts[check.Outcome]++
		node := &decoders.Node{Key: check.Key, Label: check.Label, Span: check.Span, Text: check.Detail}
		for _, finding := range findings {
			if isOf(finding, check) && (finding.Severity != decoders.Skipped || finding.Advice != "") {
				node.Findings = append(node.Findings, finding)
			}
		}
		switch {
		case check.Outcome == decoders.Passed:
			node.Integrity = decoders.IntegrityOK
		case check.Outcome == decoders.NotChecked && len(node.Findings) == 0:
			node.Text = "skipped: " + check.Detail
		default:
			node.Text = string(check.Outcome) // the finding under it says the rest
		}
		row.fields = append(row.fields, node)
	}
	var tally []string
	for _, outcome := range []decoders.Outcome{decoders.Failed, decoders.Warned, decoders.Passed, decoders.NotChecked} {
		if counts[outcome] > 0 && tally == nil {
			row.mark = render.OutcomeMark(outcome)
		}
		if counts[outcome] > 0 {
			tally = append(tally, fmt.Sprintf("%d %s", counts[outcome], outcome))
		}
	}
	if row.mark == render.MarkGood && counts[decoders.NotChecked] > counts[decoders.Passed] {
		row.mark = render.MarkSkipped
	}
	row.gist = strings.Join(tally, ", ")
	return row
}

// gistOf picks the value that best tells a group from the others.
func gistOf(masked []*decoders.Node) string {
	for _, key := range []string{"kind", "access_key", "issued", "name", "boarding", "route", "fare", "icms_amount", "method", "holder", "status", "description", "event_type", "address", "unread"} {
		if node := decoders.Find(masked, key); node != nil && node.Text != "" && !node.Masked {
			return node.Text
		}
	}
	return ""
}

// firstFailure is the row of the first check that failed.
func (p parts) firstFailure() int {
	return max(0, slices.IndexFunc(p.rows, func(row part) bool { return row.mark == render.MarkBad }))
}

func (p parts) Len() int { return len(p.rows) }

func (p parts) Row(index int) tui.Row {
	const labelWidth = 17
	row := p.rows[index]
	line := row.mark.Glyph().Add(render.Strong, " "+row.label).Fit(labelWidth).Add(render.Plain, " "+row.gist)
	return tui.Row{Line: line, Problem: row.mark.Problem()}
}

// Item always shows the whole input, so it masks the bytes beyond its own fields.
func (p parts) Item(index int) tui.Item {
	item := tui.Item{Title: p.rows[index].label, Fields: plainer(p.rows[index].fields), Bytes: p.report.Bytes, Subject: p.subject, Place: noPlace}
	if !p.host.Revealed {
		item.Bytes = p.masked.Bytes
	}
	return item
}

// noPlace leaves the room to the values; the bytes show where each one is.
func noPlace(*decoders.Node) string { return "" }

// plainer keeps the text as written only where it is a code, which the meaning hides.
func plainer(nodes []*decoders.Node) []*decoders.Node {
	const longestCode = 6
	copies := make([]*decoders.Node, len(nodes))
	for i, node := range nodes {
		copies[i] = new(*node)
		if copies[i].Children = plainer(node.Children); node.Raw == node.Text || len(node.Raw) > longestCode {
			copies[i].Raw = ""
		}
	}
	return copies
}

// ticketList lists the tickets, each opening into its faults and its summary.
type ticketList struct {
	host    *tui.Host
	tickets []ticket
}

func (l ticketList) Len() int { return len(l.tickets) }

func (l ticketList) Row(index int) tui.Row {
	const briefWidth = 16
	listed := l.tickets[index]
	mark := render.VerdictMark(listed.verdict)
	brief := cmp.Or(listed.brief, "passes")
	line := mark.Glyph().Add(mark.Role(), " "+brief).Fit(briefWidth).Add(render.Plain, " "+listed.name)
	return tui.Row{Line: line, Problem: listed.verdict != decoders.Pass}
}

func (l ticketList) Item(index int) tui.Item {
	listed := l.tickets[index]
	report := listed.inspect()
	verdict := &decoders.Node{Key: "verdict", Label: "Verdict", Text: report.Headline}
	for _, finding := range report.Findings {
		if finding.Severity != decoders.Skipped {
			verdict.Findings, verdict.Span = append(verdict.Findings, finding), cmp.Or(verdict.Span, finding.Span)
		}
	}
	if !l.host.Revealed {
		report = report.Masked()
	}
	fields := append([]*decoders.Node{verdict}, report.Summary...)
	return tui.Item{Title: listed.name, Fields: fields, Bytes: report.Bytes, Subject: listed.subject, Place: noPlace}
}
