package tui

import (
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/ui/internal/render"
)

// SeekField moves to the selected item's next field, in a direction, that is a
// problem. It is false if there is none, and the pane should try another row.
func (in *Inspector) SeekField(direction int) bool {
	return in.seekField(direction, treeRow.ownProblem)
}

func (in *Inspector) seekField(direction int, wanted func(treeRow) bool) bool {
	index := in.nextField(in.tree.cursor.Index, direction, wanted)
	if index >= 0 {
		in.move(fieldsPart, index-in.tree.cursor.Index)
	}
	return index >= 0
}

// resumeMsg gives an unfinished search its next turn.
type resumeMsg struct{}

// seekRow goes round the list once, ending on the row that it started from, and
// says whether it selected one. It works in short turns between other messages,
// so a long list never holds up the screen, and any key ends it.
func (in *Inspector) seekRow(direction int, wanted func(index int) bool, done func(found bool)) tea.Cmd {
	const turnLength = 20 * time.Millisecond
	step, from := 0, in.list.Index
	var turn func() tea.Cmd
	turn = func() tea.Cmd {
		for began, count := time.Now(), in.count(); step < count; {
			step++
			if index := (from + direction*step + count) % count; wanted(index) {
				in.itemIndex = -1
				in.Select(index)
				done(true)
				return nil
			}
			if time.Since(began) > turnLength && step%256 == 0 {
				in.host.Notify(render.MarkInfo, fmt.Sprintf("Searching, %d%%. Any key stops it.", step*100/count))
				in.host.unfinished = turn
				return func() tea.Msg { return resumeMsg{} }
			}
		}
		done(false)
		return nil
	}
	return turn()
}

func (h *Host) resume() tea.Cmd {
	turn := h.unfinished
	if turn == nil {
		return nil
	}
	h.unfinished, h.notice = nil, nil
	return turn()
}

func (in *Inspector) seekProblem(direction int) tea.Cmd {
	if in.SeekField(direction) {
		return nil
	}
	return in.seekRow(direction, func(index int) bool { return in.source.Row(index).Problem }, func(found bool) {
		if !found {
			in.host.Notify(render.MarkInfo, "No row has a problem.")
		}
	})
}

// AskQuery asks what to search for. An empty answer repeats the last search.
func (in *Inspector) AskQuery(search func(query string) tea.Cmd) {
	placeholder := "text in a row, a field or the bytes"
	if in.query != "" {
		placeholder = fmt.Sprintf("enter finds the next %q", in.query)
	}
	in.host.Ask(Prompt{Title: "Search", Placeholder: placeholder, Accept: func(text string) (tea.Cmd, error) {
		if text != "" {
			in.query = text
		}
		if in.query == "" {
			return nil, nil
		}
		return search(in.query), nil
	}})
}

// SelectMatch moves to the selected item's first field that matches a query.
func (in *Inspector) SelectMatch(query string) {
	in.sync()
	if index := in.nextField(-1, 1, in.matcher(query)); index >= 0 {
		in.move(fieldsPart, index-in.tree.cursor.Index)
	}
}

func (in *Inspector) matcher(query string) func(treeRow) bool {
	return func(row treeRow) bool { return fieldMatches(row.node, in.item.Bytes, query) }
}

func (in *Inspector) askQuery() {
	in.AskQuery(func(query string) tea.Cmd {
		if in.seekField(1, in.matcher(query)) {
			return nil
		}
		return in.seekRow(1, func(index int) bool { return in.itemMatches(index, query) }, func(found bool) {
			if found {
				in.SelectMatch(query)
			} else {
				in.host.Notify(render.MarkInfo, fmt.Sprintf("Nothing matches %q.", query))
			}
		})
	})
}

func (in *Inspector) itemMatches(index int, query string) bool {
	if Matches(in.source.Row(index).Line.String(), query) {
		return true
	}
	item := in.source.Item(index)
	if !in.host.Revealed {
		item.Fields, item.Bytes = decoders.Mask(item.Fields, item.Bytes)
	}
	for node := range decoders.Walk(item.Fields) {
		if fieldMatches(node, item.Bytes, query) {
			return true
		}
	}
	return false
}

func fieldMatches(node *decoders.Node, input decoders.Bytes, query string) bool {
	text := node.Label + " " + node.Term + " " + node.Text + " " + node.Raw
	if len(node.Children) == 0 && node.Raw == "" {
		text += " " + input.Slice(node.Span).Hex()
	}
	return Matches(text, query)
}
