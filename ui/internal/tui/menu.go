package tui

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/render"
)

// Choice is one row of a menu.
type Choice struct {
	Line   render.Line
	Choose func() tea.Cmd
}

// Choose shows a menu that is narrowed by typing.
func (h *Host) Choose(title string, choices []Choice) {
	filter := NewEntry("")
	filter.Placeholder = "type to search"
	h.Show(&menu{host: h, title: title, choices: choices, filter: filter})
}

// Matches reports whether text holds every word of a query, in any case.
func Matches(text, query string) bool {
	text = strings.ToLower(text)
	for word := range strings.FieldsSeq(strings.ToLower(query)) {
		if !strings.Contains(text, word) {
			return false
		}
	}
	return true
}

type menu struct {
	host    *Host
	title   string
	choices []Choice
	filter  *Entry
	cursor  Cursor
}

// shown puts first the rows in which the query stands as a word of its own.
func (m *menu) shown() []Choice {
	var exact, others []Choice
	query := m.filter.Value()
	for _, choice := range m.choices {
		text := choice.Line.String()
		if query != "" && strings.Contains(" "+strings.ToLower(text)+" ", " "+strings.ToLower(query)+" ") {
			exact = append(exact, choice)
		} else if Matches(text, query) {
			others = append(others, choice)
		}
	}
	return append(exact, others...)
}

func (m *menu) Actions() []Action {
	shown := m.shown()
	choose := Bind("enter", "choose", func() tea.Cmd {
		if len(shown) == 0 {
			return nil
		}
		m.host.Dismiss()
		return shown[m.cursor.Index].Choose()
	})
	return append(m.cursor.Actions(len(shown)), choose.Hinted("choose"), m.host.Cancel())
}

func (m *menu) Type(msg tea.KeyMsg) tea.Cmd {
	m.filter.Type(msg)
	m.cursor.Index = 0
	return nil
}

func (m *menu) View(width, height int) []render.Line {
	shown := m.shown()
	row := func(index int) render.Line { return shown[index].Line }
	return searchBox(m.title, m.filter, &m.cursor, len(shown), row, width, min(height, max(1, len(m.choices))+3))
}

// searchBox draws an entry above the rows that match it.
func searchBox(title string, entry *Entry, cursor *Cursor, count int, row func(int) render.Line, width, height int) []render.Line {
	rows := cursor.View(count, width-2, height-3, true, row)
	if count == 0 && len(rows) > 0 {
		rows[0] = render.Text(render.Dim, " Nothing matches.")
	}
	lines := append([]render.Line{render.Text(render.Accent, " > ").Join(entry.View(width-6, true))}, rows...)
	return Box(width, Panel{Title: title, Note: cursor.Position(count), Focused: true, Lines: lines})
}
