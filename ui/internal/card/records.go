package card

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/dumpfile"
	"farescope/decoders/zibo"
	"farescope/sessions"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// The title and width of the list that shows Records.
const (
	RecordsTitle     = "Terminal records"
	RecordsListWidth = 76
)

var recordsFile = input.Kind{Name: "a file of terminal records", Limit: 4 << 20}

// Records is a file of a Zibo terminal's records. As a tui.Source it lists the
// totals and then each record.
type Records struct {
	All    []zibo.Record
	report decoders.Report
	entry  sessions.Entry
	oneDay bool // the rows then need no date
}

// IsRecords reports whether a file is one for LoadRecords.
func IsRecords(sample input.Sample) bool { return zibo.RecognisesRecords(sample.Head) }

// LoadRecords reads a file of records; "-" is standard input.
func LoadRecords(path string, stdin io.Reader) (*Records, error) {
	data, err := recordsFile.ReadArgument(path, stdin)
	if err != nil {
		return nil, err
	}
	if dumpfile.Recognises(data) {
		return nil, fmt.Errorf("%s is a card dump, not a terminal's records; give it to card show", fileName(path))
	}
	all, report, err := zibo.InspectRecords(data)
	if err != nil {
		return nil, fmt.Errorf("%s %w", fileName(path), err)
	}
	path = input.Absolute(path)
	day := func(key string) string {
		date, _, _ := strings.Cut(decoders.Find(report.Summary, key).Text, " ")
		return date
	}
	return &Records{All: all, report: report, entry: sessions.FileEntry(path, "card", data), oneDay: day("first") == day("last")}, nil
}

// Report holds the verdict, the totals and every finding.
func (r *Records) Report() decoders.Report { return r.report }

// Entry records the file in a journal, with its first findings.
func (r *Records) Entry() sessions.Entry {
	const most = 20
	report := r.report
	report.Findings = report.Findings[:min(most, len(report.Findings))]
	return r.entry.Judged(report)
}

// Totals is the summary less the counts that are zero, which only scripts want.
func (r *Records) Totals() []*decoders.Node {
	return slices.DeleteFunc(slices.Clone(r.report.Summary), func(fact *decoders.Node) bool {
		return fact.Value == decoders.Int(0) && fact.Key != "missing"
	})
}

// RecordRow is a record in one line: its number in the file, its time, the
// terminal's number for it and what happened.
func (r *Records) RecordRow(index int) tui.Row {
	record := r.All[index].Decode()
	text := func(key string, width int) string {
		value := ""
		if field := decoders.Find(record.Children, key); field != nil {
			value = field.Value.String()
		}
		return fmt.Sprintf("%*s ", width, value)
	}
	mark, role := render.NodeMark(record), render.Plain
	if mark.Problem() || mark == render.MarkBlank {
		role = mark.Role()
	}
	when := text("time", 8)
	if !r.oneDay {
		when = text("date", 10) + when
	}
	line := render.Textf(render.Dim, "%*d ", len(strconv.Itoa(len(r.All))), index+1).Join(mark.Glyph()).
		Add(render.Plain, " "+when).Add(render.Dim, text("sequence", 6)).Add(role, " "+record.Text)
	return tui.Row{Line: line, Problem: mark.Problem()}
}

// Len implements tui.Source.
func (r *Records) Len() int { return 1 + len(r.All) }

// Row implements tui.Source.
func (r *Records) Row(index int) tui.Row {
	if index == 0 {
		return tui.Row{Line: render.Text(render.Strong, "Totals")}
	}
	return r.RecordRow(index - 1)
}

// Item implements tui.Source.
func (r *Records) Item(index int) tui.Item {
	if index == 0 {
		const beforeAnyRecord = -1
		return tui.Item{Title: "Totals", Fields: r.Totals(), Subject: r.entry.Subject, Origin: beforeAnyRecord}
	}
	record := r.All[index-1]
	node := record.Decode()
	fields := node.Children
	if len(node.Findings) > 0 || len(fields) == 0 {
		fields = []*decoders.Node{node}
	}
	return tui.Item{
		Title: r.RecordTitle(index - 1), Fields: fields, Bytes: decoders.Bytes{Data: record.Data},
		Subject: r.entry.Subject, Origin: record.Offset,
	}
}

// RecordTitle heads a record's fields.
func (r *Records) RecordTitle(index int) string {
	record := r.All[index]
	title := fmt.Sprintf("Record %d · %s", index+1, strings.TrimSuffix(strings.ToLower(record.Decode().Label), " record"))
	if record.Line > 0 {
		title += fmt.Sprintf(" · line %d", record.Line)
	}
	return title
}
