package tui

import (
	"strings"
	"unicode"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/render"
)

// entryLimit is above the longest frame, QR text or path that is typed or pasted.
const entryLimit = 8192

// Entry is one editable line of text. Its caret does not blink, so an idle
// workbench does no work.
type Entry struct {
	editor textinput.Model
	// Placeholder is shown dimmed while the entry is empty.
	Placeholder string
	// Hidden shows a star for each character.
	Hidden bool
}

// NewEntry makes an entry with the caret after its text.
func NewEntry(text string) *Entry {
	entry := &Entry{editor: textinput.New()}
	entry.editor.CharLimit = entryLimit
	entry.editor.KeyMap.Paste.SetEnabled(false) // it would run an outside program
	entry.editor.Cursor.SetMode(cursor.CursorStatic)
	entry.editor.Focus()
	entry.Set(text)
	return entry
}

// Value is the text.
func (e *Entry) Value() string { return e.editor.Value() }

// Set replaces the text.
func (e *Entry) Set(text string) {
	e.editor.SetValue(text)
	e.editor.CursorEnd()
}

// Type edits the text. Line breaks in a paste become spaces.
func (e *Entry) Type(msg tea.KeyMsg) {
	if msg.Paste {
		msg.Runes = []rune(strings.TrimRightFunc(string(msg.Runes), unicode.IsControl))
	}
	e.editor, _ = e.editor.Update(msg)
}

// View draws the text, scrolled to keep the caret within the width.
func (e *Entry) View(width int, focused bool) render.Line {
	text := []rune(e.Value())
	if e.Hidden {
		text = []rune(strings.Repeat("*", len(text)))
	}
	var placeholder render.Line
	if len(text) == 0 {
		placeholder = render.Text(render.Dim, e.Placeholder)
	}
	if !focused {
		return render.Text(render.Plain, string(text)).Join(placeholder).Cut(width)
	}
	text = append(text, ' ')
	caret := e.editor.Position()
	before := text[max(0, caret-max(0, width)):caret]
	for len(before) > 0 && render.Text(render.Plain, string(before)).Width() > width-3 {
		before = before[1:]
	}
	return render.Text(render.Plain, string(before)).Add(render.Selected, string(text[caret])).
		Add(render.Plain, string(text[caret+1:])).Join(placeholder).Cut(width)
}
