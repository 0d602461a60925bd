package pane

import (
	"fmt"
	"maps"
	"strconv"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/tui"
)

// document is an open file, and the list that the inspector shows. It keeps only
// the records near the cursor; the others are placeholders until they are loaded.
type document struct {
	index
	progress   progress // of the last step of indexing
	summariser *rio.Summariser
	checker    rio.Checker
	loaded     map[int][]*riocard.Record // by page; nil while a page is on its way
}

// reach is how many records on each side of the cursor are kept loaded.
const reach = 2 * pageRecords

// wanted forgets the pages far from a record, and lists the near ones that have
// not been asked for yet.
func (d *document) wanted(selected int) []int {
	first, last := d.pageOf(selected-reach), d.pageOf(selected+reach)
	maps.DeleteFunc(d.loaded, func(number int, _ []*riocard.Record) bool { return number < first || number > last })
	var missing []int
	for number := first; number <= last && number < len(d.pages); number++ {
		if _, asked := d.loaded[number]; !asked {
			d.loaded[number], missing = nil, append(missing, number)
		}
	}
	return missing
}

// record is nil until its page is loaded.
func (d *document) record(index int) *riocard.Record {
	number := d.pageOf(index)
	if records := d.loaded[number]; len(records) > 0 && index-d.pages[number].first < len(records) {
		return records[index-d.pages[number].first]
	}
	return nil
}

func (d *document) Len() int { return d.count() }

func (d *document) Row(index int) tui.Row {
	record := d.record(index)
	if record == nil {
		return tui.Row{Line: render.Text(render.Dim, "  …")}
	}
	recordType := "?"
	if record.Type != riocard.None {
		recordType = fmt.Sprintf("%02d", record.Type)
	}
	last := d.pages[len(d.pages)-1]
	mark, digits := d.checker.Check(record), len(strconv.Itoa(last.start.Line+last.count))
	line := mark.Glyph().Addf(render.Dim, " %*d ", digits, record.Line).
		Add(render.Plain, string(d.summariser.AppendTime(nil, record))).
		Addf(render.Dim, " %3s ", recordType).Add(max(render.Strong, mark.Role()), record.Name()).
		Add(render.Plain, string(d.summariser.AppendDetails(nil, record)))
	return tui.Row{Line: line, Problem: mark.Problem()}
}

func (d *document) Item(index int) tui.Item {
	record := d.record(index)
	if record == nil {
		return tui.Item{Title: "Reading…"}
	}
	return tui.Item{
		Title:  fmt.Sprintf("Line %d · %s · %s", record.Line, rio.AppendKind(nil, record), render.Count(len(record.Text), "byte")),
		Fields: record.Nodes(), Bytes: decoders.Bytes{Data: record.Text}, Origin: record.Offset,
		RowLabel: func(offset int) string { return strconv.FormatInt(record.FileOffset(offset), 10) },
		Place:    func(node *decoders.Node) string { return fmt.Sprintf("+%d", node.Span.Start/8) },
	}
}

func (d *document) verdict() render.Line {
	tally := d.progress.tally
	switch {
	case d.progress.err != nil:
		return render.Verdict(decoders.Fail, d.progress.err.Error())
	case d.progress.done:
		return render.Verdict(tally.Verdict(), tally.Headline())
	case tally.Damaged > 0:
		return render.Verdict(decoders.Fail, "So far, "+tally.Headline())
	default:
		return render.Verdict(decoders.Undecided, "Still reading; no damage in the first "+render.Count(tally.Records, "record"))
	}
}
