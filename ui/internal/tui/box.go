package tui

import (
	"strings"

	"farescope/ui/internal/render"
)

// Rows cuts or pads lines to exactly a height.
func Rows(lines []render.Line, height int) []render.Line {
	rows := make([]render.Line, max(0, height))
	copy(rows, lines)
	return rows
}

// Panel is a titled part of a Box.
type Panel struct {
	Title   string
	Note    string // at the right of the top border, such as "3/16"
	Focused bool
	Lines   []render.Line
}

// Box draws panels one above the other within one border. It takes a row for
// each panel's title, one for the bottom, and a column on each side.
func Box(width int, panels ...Panel) []render.Line {
	var lines []render.Line
	side := render.Text(render.Dim, "│")
	for index, panel := range panels {
		if index == 0 {
			lines = append(lines, panel.border("╭", "╮", width))
		} else {
			lines = append(lines, panel.border("├", "┤", width))
		}
		for _, line := range panel.Lines {
			lines = append(lines, side.Join(line.Fit(width-2), side))
		}
	}
	return append(lines, Panel{}.border("╰", "╯", width))
}

func (p Panel) border(left, right string, width int) render.Line {
	var title, note render.Line
	if p.Note != "" {
		note = render.Text(render.Dim, " "+p.Note+" ")
	}
	if p.Focused {
		title = render.Text(render.Accent, "[ "+p.Title).Cut(width-4-note.Width()).Add(render.Accent, " ]")
	} else if p.Title != "" {
		title = render.Text(render.Dim, "─").Add(render.Plain, " "+p.Title).Cut(width-3-note.Width()).Add(render.Plain, " ")
	}
	rule := strings.Repeat("─", max(0, width-2-title.Width()-note.Width()))
	return render.Text(render.Dim, left).Join(title).Add(render.Dim, rule).Join(note).Add(render.Dim, right)
}

// Beside joins two columns of lines; the left one is a given width.
func Beside(left []render.Line, width int, right []render.Line) []render.Line {
	joined := Rows(left, max(len(left), len(right)))
	for row, line := range Rows(right, len(joined)) {
		joined[row] = joined[row].Fit(width).Join(line)
	}
	return joined
}

// Message fills a pane that has nothing to inspect with what to do about it.
func Message(title, text string, width, height int) []render.Line {
	lines := []render.Line{nil}
	for _, line := range render.Paragraphs(render.Plain, text, width-4) {
		lines = append(lines, render.Text(render.Plain, " ").Join(line))
	}
	return Box(width, Panel{Title: title, Lines: Rows(lines, height-2)})
}
