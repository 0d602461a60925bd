// Package export makes the report of a session that is handed to someone else,
// in HTML or Markdown. Both are drawn from one Report.
package export

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/history"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// Format is a kind of document.
type Format string

// The formats.
const (
	HTML     Format = "html"
	Markdown Format = "md"
)

// FormatOf tells a format from a file's name. It is empty for any other name.
func FormatOf(path string) Format {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".html", ".htm":
		return HTML
	case ".md", ".markdown":
		return Markdown
	default:
		return ""
	}
}

// The bounds that keep the report of a very long session quick to open.
const (
	mostVerdicts = 200
	mostEvents   = 1000
	mostFindings = 300
	mostExhibits = 60
	mostMaps     = 8
	mostNotes    = 1000
)

// Report is a session, chosen and arranged for reading.
type Report struct {
	Title, Source string
	Mark          render.Mark
	Headline      string
	Masking       string
	Facts         []*decoders.Node
	LeftOut       []string

	Verdicts []verdict
	Timeline []event
	Findings []finding
	Maps     []*exhibit
	Exhibits []*exhibit
	Notes    []note

	journal *history.Journal
	shownIn map[int]int // for an entry's line, that of the exhibit with its bytes
}

// place is where an entry stands in the journal and in the report.
type place struct {
	Line    int
	Time    string
	Exhibit int // zero if its bytes are not shown
}

// Number is the line, or nothing for a note from another session.
func (p place) Number() string {
	if p.Line == 0 {
		return ""
	}
	return strconv.Itoa(p.Line)
}

type event struct {
	place
	Mark       render.Mark
	Sort, Text string
	Gap        string // says how many entries before this one are left out
}

type note struct {
	place
	About, Label, Text string
}

// New arranges a journal. It reads the recorded files that are still there.
func New(journal *history.Journal, panel history.Panel, reveal bool) *Report {
	overview := journal.Overview
	r := &Report{
		Title: overview.Began.Format("Session of 2006-01-02, 15:04"), Source: filepath.Base(overview.Path),
		Facts: overview.Facts(), journal: journal, shownIn: map[int]int{},
		Masking: "Keys, PINs and personal data are masked; notes stand as they were typed.",
	}
	if reveal {
		r.Masking = "NOT MASKED: this report shows any personal data in the journal and in the files that it names."
	}
	notes := journal.Notes(panel.Folder)
	r.addExhibits(panel, notes, reveal)
	r.foldRoutine()
	r.addVerdicts()
	r.addTimeline()
	r.addFindings()
	r.addNotes(notes)
	return r
}

// Write draws the report.
func (r *Report) Write(w io.Writer, format Format) error {
	if format == Markdown {
		return r.writeMarkdown(w)
	}
	return r.writeHTML(w)
}

// Save writes the report to a file, but never over a journal.
func (r *Report) Save(path string, format Format, replace bool) error {
	if sample, err := input.Peek(path); err == nil && sessions.Recognises(sample.Head) {
		return fmt.Errorf("%s is a session journal, which a report never replaces; choose another name", path)
	}
	return input.Create(path, replace, func(w io.Writer) error { return r.Write(w, format) })
}

func (r *Report) placeOf(entry sessions.Entry) place {
	return place{Line: entry.Line, Time: r.journal.Overview.Clock(entry), Exhibit: r.shownIn[entry.Line]}
}

// bound keeps the first of a list that stands in order of importance.
func bound[T any](r *Report, list []T, most int, format string) []T {
	if len(list) > most {
		r.LeftOut = append(r.LeftOut, fmt.Sprintf(format, most, len(list)))
	}
	return list[:min(len(list), most)]
}

// addTimeline keeps problems, then all that is not a datagram, then the
// datagrams nearest to the session's two ends.
func (r *Report) addTimeline() {
	entries := r.journal.Entries
	order, ranks := make([]int, len(entries)), make([]int, len(entries))
	for index, entry := range entries {
		order[index], ranks[index] = index, min(index, len(entries)-1-index)
		if entry.Datagram == nil {
			ranks[index] -= 2 * len(entries)
		}
		if history.Mark(entry).Problem() {
			ranks[index] -= len(entries)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	order = bound(r, order, mostEvents, "The timeline has %d of the %d entries, sound frames being the first to go; farescope session show lists them all.")
	slices.Sort(order)
	next := 0
	for _, index := range order {
		entry := entries[index]
		row := event{place: r.placeOf(entry), Mark: history.Mark(entry), Sort: history.Sort(entry), Text: history.Sentence(entry)}
		if index > next {
			row.Gap = fmt.Sprintf("%d left out", index-next)
		}
		r.Timeline, next = append(r.Timeline, row), index+1
	}
}

func (r *Report) addNotes(standing []sessions.Entry) {
	if len(standing) == 0 {
		return
	}
	subjects := map[string]sessions.Entry{}
	for _, entry := range r.journal.Entries {
		if entry.Note == nil && entry.Subject != "" && (r.shownIn[entry.Line] != 0 || subjects[entry.Subject].Kind == "") {
			subjects[entry.Subject] = entry
		}
	}
	for _, entry := range bound(r, standing, mostNotes, "The notes are the first %d of %d.") {
		row := note{place: r.placeOf(entry), About: entry.Subject, Label: entry.Note.Label, Text: entry.Note.Text}
		if subject, found := subjects[entry.Subject]; found {
			row.About, row.Exhibit = history.Title(subject), r.shownIn[subject.Line]
		}
		if entry.Line == 0 {
			row.Time, row.Label = entry.Time.Format(time.DateOnly), row.Label+", in another session"
		}
		r.Notes = append(r.Notes, row)
	}
}

// word is a mark as a verdict.
func word(mark render.Mark) string {
	switch mark {
	case render.MarkBad:
		return "FAIL"
	case render.MarkUnknown:
		return "UNDECIDED"
	case render.MarkGood, render.MarkWarning:
		return "PASS"
	default:
		return "SEEN"
	}
}

func glyph(mark render.Mark) string { return strings.TrimSpace(mark.Glyph().String()) }
