package pane

import (
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/ui/internal/card"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// opened is a session whose entries are shown. It is the inspector's source.
type opened struct {
	journal   *history.Journal
	panel     history.Panel
	inspector *tui.Inspector
	// files holds the reviews that read the disk, by index; nil while one is on its way.
	files map[int]*history.Review
}

func (p *Pane) show(journal *history.Journal) tea.Cmd {
	const listWidth = 72
	title := journal.Overview.Began.Format("2006-01-02 · ") + journal.Overview.Contents()
	p.opened = &opened{journal: journal, panel: p.panel, inspector: tui.NewInspector(p.host, title, listWidth), files: map[int]*history.Review{}}
	p.opened.inspector.SetSource(p.opened)
	p.opened.inspector.Select(1) // the first only says that the session started
	return p.opened.reviewFile()
}

func (o *opened) Len() int { return len(o.journal.Entries) }

func (o *opened) Row(index int) tui.Row {
	entry := o.journal.Entries[index]
	return tui.Row{Line: o.journal.Overview.Row(entry), Problem: history.Mark(entry).Problem()}
}

func (o *opened) review(index int) (review history.Review, caveat string) {
	switch entry := o.journal.Entries[index]; {
	case entry.File == nil:
		review = o.panel.Review(o.journal, entry)
	case o.files[index] == nil:
		return history.AsRecorded(o.journal, entry), "Looking for the file…"
	default:
		review = *o.files[index]
	}
	return review, review.Caveat(o.journal.Entries[index])
}

// Item puts what was recorded above the fields that are decoded from it.
func (o *opened) Item(index int) tui.Item {
	entry := o.journal.Entries[index]
	review, caveat := o.review(index)
	if entry.Card != nil {
		review.Summary = placedByBlock(review.Summary)
	}
	head := &decoders.Node{Key: "entry", Label: "Entry", Children: slices.Concat(review.Summary, history.Facts(entry))}
	if caveat != "" {
		head.Findings = []decoders.Finding{{Severity: decoders.Info, Message: caveat}}
	}
	for _, finding := range review.Loose() {
		finding.Message = history.Located(finding.Message, finding.Line)
		head.Findings = append(head.Findings, finding)
	}
	item := tui.Item{
		Title:  fmt.Sprintf("Line %d · %s", entry.Line, history.Title(entry)),
		Fields: append([]*decoders.Node{head}, review.Fields...), Bytes: review.Bytes,
	}
	if entry.Card != nil {
		item.Place, item.RowLabel = card.Place, card.BlockAt
	}
	// A note on a file is placed by its record, which only the file's own pane shows.
	if entry.File == nil && entry.Note == nil && review.Decoded {
		item.Subject = entry.Subject
	}
	return item
}

// placedByBlock is for a card's summary, whose fields stand under no block.
func placedByBlock(summary []*decoders.Node) []*decoders.Node {
	placed := make([]*decoders.Node, len(summary))
	for i, node := range summary {
		placed[i] = new(*node)
		placed[i].Place = card.PlaceByBlock(node)
	}
	return placed
}

// reviewedMsg brings the review of a recorded file.
type reviewedMsg struct {
	in     *opened
	index  int
	review history.Review
}

// reviewFile starts to read the selected entry's file, the first time.
func (o *opened) reviewFile() tea.Cmd {
	index, exists := o.inspector.Selected()
	if _, asked := o.files[index]; !exists || asked || o.journal.Entries[index].File == nil {
		return nil
	}
	o.files[index] = nil
	return func() tea.Msg { return reviewedMsg{o, index, o.panel.Review(o.journal, o.journal.Entries[index])} }
}

func (o *opened) takeReview(msg reviewedMsg) {
	o.files[msg.index] = &msg.review
	if index, _ := o.inspector.Selected(); index == msg.index {
		o.inspector.Refresh()
	}
}

func (p *Pane) entryActions() []tui.Action {
	o := p.opened
	index, _ := o.inspector.Selected()
	actions := []tui.Action{
		tui.Bind("p", "replay from this entry in the other panes", func() tea.Cmd { return p.replay(o.journal, index) }).Hinted("replay"),
		tui.Do("x", "export the session as a masked report", func() { p.askToExport(o.journal.Overview) }).Hinted("export"),
		tui.Do("esc backspace", "go back to the list of sessions", func() { p.opened = nil }).Hinted("sessions"),
		tui.Do("/", "search the entries", func() { o.inspector.AskQuery(p.searchEntries) }).Hinted("search"),
		tui.Bind("r", "read the journal again, for entries made since", func() tea.Cmd {
			return p.load(o.journal.Overview.Path, func(journal *history.Journal) tea.Cmd {
				shown := p.show(journal)
				p.opened.inspector.Select(index)
				return tea.Batch(shown, p.opened.reviewFile())
			})
		}),
	}
	if len(o.journal.Damage) > 0 {
		actions = append(actions, tui.Do("d", "list the journal's damaged lines", p.listDamage))
	}
	for _, action := range o.inspector.Actions() {
		run := action.Run
		action.Run = func() tea.Cmd { return tea.Batch(run(), o.reviewFile()) }
		actions = append(actions, action)
	}
	return actions
}

// searchEntries looks at the rows alone: decoding every entry of a long session
// would stall the screen.
func (p *Pane) searchEntries(query string) tea.Cmd {
	o := p.opened
	if o == nil {
		return nil
	}
	from, _ := o.inspector.Selected()
	for step := 1; step <= o.Len(); step++ {
		index := (from + step) % o.Len()
		if tui.Matches(o.Row(index).Line.String()+" "+o.journal.Entries[index].Subject, query) {
			o.inspector.Select(index)
			return o.reviewFile()
		}
	}
	p.host.Notify(render.MarkInfo, fmt.Sprintf("No entry's row has %q.", query))
	return nil
}

func (p *Pane) listDamage() {
	findings := p.opened.journal.Findings()
	p.host.Read("Damage to the journal", func(width int) []render.Line { return render.Findings(findings, width) })
}

func (o *opened) view(width, height int) []render.Line {
	const bannerRows = 2 // always, so that the list stays still
	var banner render.Line
	if index, exists := o.inspector.Selected(); exists {
		banner = history.Banner(o.journal.Entries[index])
	}
	head := tui.Rows(tui.Banner(banner, width, bannerRows), bannerRows)
	if damage := o.journal.Damage; len(damage) > 0 {
		line := render.MarkWarning.Glyph().Add(render.Warn, " "+damage[0].Message+".")
		if len(damage) > 1 {
			line = line.Addf(render.Plain, " Press d for %d more.", len(damage)-1)
		}
		head = append(head, tui.Banner(line, width, 2)...)
	}
	return o.inspector.View(head, width, height)
}
