package export

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/sessions"
	"farescope/ui/internal/card"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
)

// exhibit is one entry with its checks, fields and bytes.
type exhibit struct {
	place
	Mark                    render.Mark
	Title, Headline, Caveat string
	Facts                   []*decoders.Node
	Checks                  []decoders.Check
	Sectors                 []sector // of a card
	Parts                   []part
	Routine                 routine  // what was taken from Checks and Parts to shorten the report
	Remarks                 []remark // the findings and notes that fall on no field shown
	SameAs                  int      // the line of the read that has the sectors left out here

	findings []decoders.Finding
	input    decoders.Bytes
}

type sector struct {
	Number   int
	Name     string
	Blocks   []block
	Mark     render.Mark
	Contents string
}

type block struct {
	Number int
	Mark   render.Mark
	Glyph  string
}

// addExhibits puts failures first, like the verdicts.
func (r *Report) addExhibits(panel history.Panel, standing []sessions.Entry, reveal bool) {
	entries := r.journal.Entries
	notes := map[string][]sessions.Note{}
	for _, entry := range standing {
		notes[entry.Subject] = append(notes[entry.Subject], *entry.Note)
	}
	chosen, sameAs := distinctEntries(entries, notes)
	sortByWorth(chosen, entries, notes)
	chosen = bound(r, chosen, mostExhibits,
		"Bytes are annotated for %d of the %d distinct entries, notes and problems first; farescope session show --line N decodes any other.")
	trouble := func(index int) int { return max(0, urgency(history.Mark(entries[index]))) }
	slices.SortFunc(chosen, func(a, b int) int { return cmp.Or(trouble(b)-trouble(a), a-b) })

	firstOfCard := map[string]*exhibit{}
	for _, index := range chosen {
		entry := entries[index]
		review := panel.Review(r.journal, entry)
		if !reveal {
			review.Report = review.Masked()
		}
		r.shownIn[entry.Line] = entry.Line
		shown := newExhibit(r.placeOf(entry), entry, review)
		// A note on a card stands once, on the read that comes first here.
		if first := firstOfCard[entry.Subject]; first != nil && isCard(review.Report) {
			shown.annotateCard(review.Report, &annotator{input: review.Bytes, room: mostFields}, first)
		} else {
			shown.annotate(entry, review.Report, notes[entry.Subject])
		}
		if r.Exhibits = append(r.Exhibits, shown); len(shown.Sectors) > 0 {
			r.Maps = append(r.Maps, shown)
			if entry.Subject != "" {
				firstOfCard[entry.Subject] = cmp.Or(firstOfCard[entry.Subject], shown)
			}
		}
	}
	r.Maps = bound(r, r.Maps, mostMaps, "Sector maps are drawn for %d of the %d card reads that are annotated, failures first.")
	for line, first := range sameAs {
		r.shownIn[line] = r.shownIn[first]
	}
}

// sortByWorth puts first the entries with notes, then problems, then cards, files
// and tickets. Within each, a rare sort comes before the thousandth of a common one.
func sortByWorth(indexes []int, entries []sessions.Entry, notes map[string][]sessions.Note) {
	ranks, seen := map[int]int{}, map[string]int{}
	for _, index := range indexes {
		entry := entries[index]
		sort := fmt.Sprintf("%s %d %.2s", history.Sort(entry), history.Mark(entry), entry.Headline) // a frame's starts with its function
		seen[sort]++
		switch {
		case len(notes[entry.Subject]) > 0:
		case history.Mark(entry).Problem():
			ranks[index] = seen[sort]
		case entry.Datagram == nil:
			ranks[index] = mostExhibits/2 + seen[sort]
		default:
			ranks[index] = mostExhibits*3/4 + seen[sort]
		}
	}
	slices.SortStableFunc(indexes, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
}

// distinctEntries lists the entries that have something to show, and gives for
// the line of each repetition that of the first.
func distinctEntries(entries []sessions.Entry, notes map[string][]sessions.Note) (distinct []int, sameAs map[int]int) {
	seed, firsts, sameAs := maphash.MakeSeed(), map[uint64]int{}, map[int]int{}
	for index, entry := range entries {
		if entry.Session != nil || entry.Note != nil {
			continue
		}
		identity := history.Title(entry) + entry.Headline + history.RecordedBytes(entry).Hex()
		if entry.File != nil || len(notes[entry.Subject]) > 0 {
			identity += entry.Subject
		}
		if sum := maphash.String(seed, identity); firsts[sum] != 0 {
			sameAs[entry.Line] = firsts[sum]
		} else {
			firsts[sum], distinct = entry.Line, append(distinct, index)
		}
	}
	return distinct, sameAs
}

func newExhibit(at place, entry sessions.Entry, review history.Review) *exhibit {
	e := &exhibit{
		place: at, Mark: history.Mark(entry), Title: history.Title(entry), Headline: cmp.Or(entry.Headline, review.Headline),
		Caveat: review.Caveat(entry), Facts: slices.Concat(review.Summary, history.Facts(entry)), Checks: review.Checks,
		findings: review.Findings, input: review.Bytes,
	}
	loose := review.Loose()
	for _, found := range loose[:min(len(loose), mostRemarks)] {
		e.Remarks = append(e.Remarks, remark{Mark: render.SeverityMark(found.Severity), Text: history.Located(found.Message, found.Line), Advice: found.Advice})
	}
	if len(loose) > mostRemarks {
		e.Remarks = append(e.Remarks, remark{Mark: render.MarkInfo, Text: "Left out here: " + render.Count(len(loose)-mostRemarks, "further finding") + "."})
	}
	return e
}

func (e *exhibit) annotate(entry sessions.Entry, report decoders.Report, notes []sessions.Note) {
	a := &annotator{input: report.Bytes, notes: slices.Clone(notes), room: mostFields}
	switch {
	case isCard(report):
		e.annotateCard(report, a, nil)
	case entry.File != nil:
		e.Parts = a.excerpts(report.Fields)
	case len(report.Fields) > 0:
		e.Parts = []part{a.whole(report.Fields, decoders.ByteSpan(0, len(report.Bytes.Data)), entry.Card == nil && entry.Datagram == nil)}
	}
	for _, note := range a.notes {
		e.Remarks = append(e.Remarks, noteRemark(note, true))
	}
}

// annotateCard puts faulty sectors first, and leaves out the sound ones that
// another read has shown. That one may be nil.
func (e *exhibit) annotateCard(report decoders.Report, a *annotator, other *exhibit) {
	for number, node := range report.Fields {
		e.Sectors = append(e.Sectors, newSector(number, node))
		if other != nil && !render.NodeMark(node).Problem() && other.input.Slice(node.Span).Hex() == e.input.Slice(node.Span).Hex() {
			e.SameAs = other.Line
		} else if part, worthShowing := a.sector(node); worthShowing {
			e.Parts = append(e.Parts, part)
		}
	}
	slices.SortStableFunc(e.Parts, func(a, b part) int {
		return cmp.Compare(max(b.Mark, render.MarkUnknown), max(a.Mark, render.MarkUnknown))
	})
}

func isCard(report decoders.Report) bool {
	return len(report.Fields) > 0 && report.Fields[0].Key == "sector_0"
}

// newSector takes apart the Card pane's own row, so that the two maps agree.
func newSector(number int, node *decoders.Node) sector {
	s := sector{Number: number, Name: render.Meaning(node).String(), Mark: render.NodeMark(node), Contents: card.SectorContents(node).String()}
	for i, child := range node.Children {
		square := block{Number: mifare.FirstBlock(number) + i, Glyph: card.BlockGlyph(child).String()}
		if square.Glyph != "●" {
			square.Mark = render.NodeMark(child)
		}
		s.Blocks = append(s.Blocks, square)
	}
	return s
}
