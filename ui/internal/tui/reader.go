package tui

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/render"
)

// Read shows text that scrolls, laid out afresh for each width. Extra actions
// come before the scrolling keys.
func (h *Host) Read(title string, layOut func(width int) []render.Line, extra ...Action) {
	h.Show(&reader{host: h, title: title, layOut: layOut, extra: extra})
}

type reader struct {
	host   *Host
	title  string
	layOut func(width int) []render.Line
	extra  []Action

	lines            []render.Line
	width, top, page int
}

func (r *reader) Actions() []Action {
	const everything = 1 << 30
	scroll := func(rows int) func() {
		return func() { r.top = max(0, min(r.top+rows, len(r.lines)-r.page)) }
	}
	var scrollHint, pageHint string
	if len(r.lines) > r.page {
		scrollHint, pageHint = "scroll", "page"
	}
	return append(r.extra[:len(r.extra):len(r.extra)],
		Do("down j", "scroll down", scroll(1)).Hinted(scrollHint),
		Do("up k", "scroll up", scroll(-1)),
		Do("pgdown space", "next page", scroll(r.page)).Hinted(pageHint),
		Do("pgup", "previous page", scroll(-r.page)),
		Do("home g", "top", scroll(-everything)),
		Do("end G", "bottom", scroll(everything)),
		Do("esc q enter ?", "close", r.host.Dismiss).Hinted("close"),
	)
}

func (*reader) Type(tea.KeyMsg) tea.Cmd { return nil }

func (r *reader) View(width, height int) []render.Line {
	if width != r.width {
		r.width, r.lines = width, r.layOut(width-4)
	}
	r.page = max(1, min(height-2, len(r.lines)))
	r.top = max(0, min(r.top, len(r.lines)-r.page))
	panel := Panel{Title: r.title, Focused: true, Lines: Indent(Rows(r.lines[r.top:], r.page))}
	if len(r.lines) > r.page {
		panel.Note = fmt.Sprintf("%d-%d of %d", r.top+1, r.top+r.page, len(r.lines))
	}
	return Box(width, panel)
}
