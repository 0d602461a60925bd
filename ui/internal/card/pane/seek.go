package pane

import (
	"context"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// seekActions replace the inspector's own on a file of records, which may take
// seconds to go through.
func (p *Pane) seekActions(v *view) []tui.Action {
	if v.records == nil {
		return nil
	}
	problem := func(direction int) func() tea.Cmd {
		return func() tea.Cmd {
			if v.inspector.SeekField(direction) {
				return nil
			}
			return p.seek(v, direction, "", func(row int) bool { return v.records.Row(row).Problem })
		}
	}
	search := func(query string) tea.Cmd {
		return p.seek(v, 1, query, func(row int) bool { return recordMatches(v.records, row, query) })
	}
	return []tui.Action{
		tui.Bind("n", "next problem", problem(1)).Hinted("problem"),
		tui.Bind("N", "previous problem", problem(-1)),
		tui.Do("/", "search the records and their fields", func() { v.inspector.AskQuery(search) }).Hinted("search"),
	}
}

func recordMatches(records *card.Records, row int, query string) bool {
	if tui.Matches(records.Row(row).Line.String(), query) {
		return true
	}
	item := records.Item(row)
	for field := range decoders.Walk(item.Fields) {
		if tui.Matches(field.Label+" "+field.Term+" "+field.Text+" "+item.Bytes.Slice(field.Span).Hex(), query) {
			return true
		}
	}
	return false
}

// soughtMsg ends a search round the rows.
type soughtMsg struct {
	view      *view
	from, row int    // row is negative if none was found
	query     string // empty in a search for a problem
}

// seek goes round the rows once, and ends the search before it.
func (p *Pane) seek(v *view, direction int, query string, wanted func(row int) bool) tea.Cmd {
	p.stopSeeking()
	ctx, stop := context.WithCancel(p.reader.ctx)
	p.stopSeeking = stop
	from, _ := v.inspector.Selected()
	return func() tea.Msg {
		defer stop()
		for step, count := 1, v.records.Len(); step <= count; step++ {
			if ctx.Err() != nil {
				return nil
			}
			if row := (from + direction*step + count) % count; wanted(row) {
				return soughtMsg{v, from, row, query}
			}
		}
		return soughtMsg{v, from, -1, query}
	}
}

func (p *Pane) showSought(msg soughtMsg) {
	switch row, _ := msg.view.inspector.Selected(); {
	case msg.view != p.front() || row != msg.from: // the user has moved on
	case msg.row < 0 && msg.query == "":
		p.host.Notify(render.MarkInfo, "No record has a problem.")
	case msg.row < 0:
		p.host.Notify(render.MarkInfo, fmt.Sprintf("Nothing matches %q.", msg.query))
	default:
		if msg.view.inspector.Select(msg.row); msg.query != "" {
			msg.view.inspector.SelectMatch(msg.query)
		}
	}
}
