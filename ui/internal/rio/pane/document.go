package pane

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/sessions"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
	"farescope/ui/internal/tui"
)

// document is an open file or folder, and the list that the inspector shows. It
// keeps only the records near the cursor; the others are placeholders.
type document struct {
	path     string
	set      *depot.Set
	size     int64
	replayed bool
	stop     context.CancelFunc
	indexer  *indexer

	listing
	files    []audit.FileResult // those read to their end
	tally    rio.Tally
	bytes    int64
	result   *audit.Result  // nil until all is read
	awaited  *filter        // to apply then
	subjects map[int]string // by file; "" while it is being hashed

	inspector  *tui.Inspector
	notes      func(subject string) []sessions.Note
	summariser *rio.Summariser
	clock      rio.Clock
	checker    rio.Checker
	loaded     map[int]*riocard.Record // nil for one that could not be read
	loading    bool
}

// listing is the rows on show. A command works on a snapshot of it.
type listing struct {
	index
	issues map[int][]audit.Issue // by page
	filter filter
	rows   []int // record numbers, if the filter is set
}

func (l *listing) snapshot() *listing {
	return &listing{l.index, maps.Clone(l.issues), l.filter, l.rows}
}

func (l *listing) Len() int {
	if l.filter.isSet() {
		return len(l.rows)
	}
	return l.count()
}

func (l *listing) recordIn(row int) int {
	if l.filter.isSet() {
		return l.rows[row]
	}
	return row
}

// rowOf is -1 for a record that the filter hides.
func (l *listing) rowOf(record int) int {
	if l.filter.isSet() {
		return slices.Index(l.rows, record)
	}
	return record
}

func (l *listing) issuesOn(number int, record *riocard.Record) []*audit.Issue {
	var found []*audit.Issue
	issues := l.issues[l.pageOf(number)]
	for i := range issues {
		if issues[i].Line == record.Line {
			found = append(found, &issues[i])
		}
	}
	return found
}

func (d *document) close() {
	if d != nil {
		d.stop()
		d.set.Close()
	}
}

func (d *document) advance(p progress) {
	d.index, d.files = append(d.index, p.pages...), append(d.files, p.files...)
	d.tally, d.bytes, d.result = p.tally, p.bytes, p.result
	for _, issue := range p.issues {
		page := d.pageAt(issue.File, issue.Offset)
		d.issues[page] = append(d.issues[page], issue)
	}
}

// selected gives the number of the record under the cursor.
func (d *document) selected() (int, bool) {
	if row, exists := d.inspector.Selected(); exists {
		return d.recordIn(row), true
	}
	return 0, false
}

func (d *document) fileOf(record int) *depot.File { return d.index[d.pageOf(record)].file }

// currentFile is that of the selected record, or else the first.
func (d *document) currentFile() *depot.File {
	number, _ := d.selected()
	return d.fileOf(number)
}

// reach is how many rows on each side of the cursor must be loaded.
const reach = 128

// wanted lists the records to load around a row, if a near one is missing, and
// then forgets the far ones.
func (d *document) wanted(row int) []int {
	around := func(rows int) (all, missing []int) {
		for r := max(0, row-rows); r < min(d.Len(), row+rows); r++ {
			all = append(all, d.recordIn(r))
			if _, known := d.loaded[d.recordIn(r)]; !known {
				missing = append(missing, d.recordIn(r))
			}
		}
		return all, missing
	}
	if _, missing := around(reach); missing == nil {
		return nil
	}
	all, missing := around(2 * reach)
	slices.Sort(all)
	maps.DeleteFunc(d.loaded, func(number int, _ *riocard.Record) bool {
		_, near := slices.BinarySearch(all, number)
		return !near
	})
	slices.Sort(missing)
	return missing
}

// selectAfresh goes to a row's first problem, even if it is selected already.
func (d *document) selectAfresh(row int) {
	d.inspector.SetSource(d)
	d.inspector.Select(row)
}

func (d *document) Row(row int) tui.Row {
	number := d.recordIn(row)
	record := d.loaded[number]
	if record == nil {
		return tui.Row{Line: render.Text(render.Dim, "  …")}
	}
	mark := d.checker.Check(record)
	for _, issue := range d.issuesOn(number, record) {
		mark = max(mark, issue.Mark())
	}
	recordType := "?"
	if record.Type != riocard.None {
		recordType = fmt.Sprintf("%02d", record.Type)
	}
	line, details := mark.Glyph().Addf(render.Dim, " %s ", d.lead(number, record)), d.summariser.AppendDetails
	if d.filter.card != nil {
		details = d.summariser.AppendFacts
	}
	line = line.Add(render.Plain, string(d.summariser.AppendTime(nil, record))).
		Addf(render.Dim, " %3s ", recordType).Add(max(render.Strong, mark.Role()), record.Name())
	if slices.ContainsFunc(d.notes(d.subjects[d.fileOf(number).Number]), func(note sessions.Note) bool { return note.Origin == record.Offset }) {
		line = line.Add(render.Accent, " ✎")
	}
	return tui.Row{Line: line.Add(render.Plain, string(details(nil, record))), Problem: mark.Problem()}
}

// lead is a row's line number; in a card's history, its date.
func (d *document) lead(number int, record *riocard.Record) string {
	if moment := d.clock.Of(record); d.filter.card != nil && moment != rio.Unknown {
		return moment.Time().Format(time.DateOnly)
	}
	last := d.index[d.pageAt(d.fileOf(number), 1<<62)]
	return fmt.Sprintf("%*d", len(strconv.Itoa(last.start.Line+last.count)), record.Line)
}

func (d *document) Item(row int) tui.Item {
	number := d.recordIn(row)
	record := d.loaded[number]
	if record == nil {
		return tui.Item{Title: "Reading…"}
	}
	var findings []decoders.Finding
	for _, issue := range d.issuesOn(number, record) {
		findings = append(findings, issue.Finding())
	}
	return tui.Item{
		Title:  fmt.Sprintf("Line %d · %s · %s", record.Line, rio.AppendKind(nil, record), render.Count(len(record.Text), "byte")),
		Fields: d.summariser.Flagged(record, findings), Bytes: decoders.Bytes{Data: record.Text},
		Origin: record.Offset, Subject: d.subjects[d.fileOf(number).Number],
		RowLabel: func(offset int) string { return strconv.FormatInt(record.FileOffset(offset), 10) },
		Place:    func(node *decoders.Node) string { return fmt.Sprintf("+%d", node.Span.Start/8) },
	}
}

func (d *document) title() string {
	title := "Records"
	if len(d.set.Files) > 1 && d.Len() > 0 {
		title = filepath.Base(d.currentFile().Name)
	}
	if d.filter.isSet() {
		title = d.filter.String() + " · " + title
	}
	return title
}

func (d *document) verdict() render.Line {
	switch {
	case d.result != nil && len(d.files) == 1:
		return render.Verdict(d.tally.Verdict(), d.files[0].Headline())
	case d.result != nil:
		return render.Verdict(d.tally.Verdict(), audit.Headline(d.tally, len(d.files), d.result.Unreadable))
	case d.tally.Errors > 0:
		return render.Verdict(decoders.Fail, "So far, "+audit.Headline(d.tally, min(len(d.files)+1, len(d.set.Files)), 0))
	default:
		return render.Verdict(decoders.Undecided, "Still reading; no damage in the first "+render.Count(d.tally.Records, "record"))
	}
}

// remarks are the lines under the verdict: the depots, and the selected file's form.
func (d *document) remarks() []render.Line {
	var lines []render.Line
	remark := func(text string) { lines = append(lines, render.MarkInfo.Glyph().Add(render.Dim, " "+text)) }
	var all depot.Depot
	for _, one := range d.set.Depots {
		all.Waiting, all.Converted, all.Failed = all.Waiting+one.Waiting, all.Converted+one.Converted, all.Failed+one.Failed
	}
	if len(d.set.Depots) > 0 {
		remark(fmt.Sprintf("%s: %d BIN0 waiting, %d BIN1 converted, %d BIN2 failed; F lists the files",
			render.Count(len(d.set.Depots), "depot"), all.Waiting, all.Converted, all.Failed))
	}
	if file := d.currentFile().Number; file < len(d.files) && d.files[file].Note != nil {
		remark(d.files[file].Note.Message)
	}
	if d.filter.isSet() && d.Len() == 0 {
		text := "No record passes the filter. Press f to change it."
		if card := d.filter.card; card != nil && card.Doubt() != "" {
			text = "No record passes the filter. " + card.Doubt()
		}
		remark(text)
	}
	return lines
}
