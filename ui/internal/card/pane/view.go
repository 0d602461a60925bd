package pane

import (
	"fmt"

	"farescope/decoders"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// view is one thing that the pane can show. Each has its own inspector, so that
// going back to one keeps the place in it.
type view struct {
	inspector *tui.Inspector
	verdict   render.Line
	remarks   []render.Line
	card      *judged       // nil for a file of records or a dry run
	records   *card.Records // nil unless it shows a file of them
}

// judged is a card with its report, and what it is set beside.
type judged struct {
	specimen card.Specimen
	terms    card.Terms
	report   decoders.Report
	other    *counterpart
}

// counterpart is another state of a card.
type counterpart struct {
	name     string // completes "Since ..."
	specimen card.Specimen
	report   decoders.Report
}

func judge(specimen card.Specimen, terms card.Terms, other *counterpart) *judged {
	if other != nil {
		other = &counterpart{other.name, other.specimen, other.specimen.Inspect(terms)}
	}
	return &judged{specimen, terms, specimen.Inspect(terms), other}
}

const listWidth = 60

// newCardView opens a rejected card on the bytes that reject it.
func newCardView(host *tui.Host, shown *judged) *view {
	v := &view{inspector: tui.NewInspector(host, "Sectors  "+card.Legend, listWidth), card: shown}
	list := newSource(shown, host)
	v.verdict = render.Verdict(shown.report.Verdict, shown.report.Headline)
	v.inspector.SetSource(list)
	if changes := list.changes; len(changes.Changes) > 0 {
		changes.Unread = nil // the row says that
		v.remark(render.MarkInfo, fmt.Sprintf("Since %s: %s.", shown.other.name, changes.Headline()))
	}
	if shown.report.Verdict == decoders.Fail {
		first := shown.report.Findings[0]
		v.inspector.Select(list.rowOf(first.Span))
		v.inspector.SelectSpan(first.Span)
	}
	return v
}

func newRecordsView(host *tui.Host, records *card.Records) *view {
	v := &view{inspector: tui.NewInspector(host, card.RecordsTitle, card.RecordsListWidth), records: records}
	v.verdict = render.Verdict(records.Report().Verdict, records.Report().Headline)
	v.inspector.SetSource(records)
	return v
}

func (v *view) remark(mark render.Mark, text string) {
	v.remarks = append(v.remarks, remark(mark, text))
}

func remark(mark render.Mark, text string) render.Line {
	return mark.Glyph().Add(mark.Role(), " "+text)
}

func (v *view) draw(width, height int, troubles ...error) []render.Line {
	head := tui.Banner(v.verdict, width, 3)
	for _, err := range troubles {
		if err != nil {
			head = append(head, tui.Banner(remark(render.MarkWarning, sentence(err)), width, 2)...)
		}
	}
	for _, line := range v.remarks {
		head = append(head, tui.Banner(line, width, 2)...)
	}
	return v.inspector.View(head, width, height)
}
