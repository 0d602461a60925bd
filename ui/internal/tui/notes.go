package tui

import (
	"errors"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/render"
)

// notesMsg brings the notes of earlier sessions.
type notesMsg struct {
	notes *sessions.Notes
	err   error
}

func (h *Host) readNotes() tea.Cmd {
	folder := h.Settings.Sessions.Folder()
	return func() tea.Msg {
		notes, err := sessions.ReadNotes(folder)
		return notesMsg{notes, err}
	}
}

func (h *Host) takeNotes(msg notesMsg) {
	h.notes.Merge(msg.notes)
	if msg.err != nil {
		h.Notify(render.MarkWarning, fmt.Sprintf("Some earlier notes may be missing (%v); check the sessions folder.", msg.err))
	}
}

// Notes lists the user's notes on a subject, for a pane that marks its rows.
func (h *Host) Notes(subject string) []sessions.Note { return h.notes.On(subject) }

func (in *Inspector) markRange() {
	if in.anchor >= 0 && in.focus == bytesPart {
		in.anchor = -1
		return
	}
	in.focus, in.anchor = bytesPart, in.hex.offset
	in.host.Notify(render.MarkInfo, "Move to the other end, then press a for a note or y to copy.")
}

// blankNote places a note on the marked bytes or the selected field.
func (in *Inspector) blankNote() (sessions.Note, bool) {
	span := in.lit()
	note := sessions.Note{Origin: in.item.Origin, BitOffset: span.Start, BitLength: span.Len}
	if in.focus == bytesPart && span.Len > 0 {
		note.Label = render.Place(&decoders.Node{Span: span}, -int(in.item.Origin))
		return note, true
	}
	field := in.tree.selected()
	if field != nil {
		note.Field, note.Label = field.Key, field.Label
	}
	return note, field != nil
}

func (in *Inspector) annotate() {
	note, placed := in.blankNote()
	subject := in.item.Subject
	switch {
	case in.host.Journal == nil:
		in.host.Notify(render.MarkWarning, "Notes are kept in the session, and recording is off; turn sessions.record on.")
		return
	case !placed || subject == "":
		in.host.Notify(render.MarkInfo, "There is nothing here to write a note on yet.")
		return
	}
	for _, earlier := range in.host.Notes(subject) {
		if earlier.Origin == note.Origin && earlier.Span() == note.Span() && earlier.Field == note.Field {
			note.Text = earlier.Text
		}
	}
	in.host.Ask(Prompt{
		Title: "Note on " + note.Label, Text: note.Text, Placeholder: "notes are stored as typed: leave secrets out",
		Accept: func(text string) (tea.Cmd, error) {
			in.anchor = -1
			if text == note.Text {
				return nil, nil
			}
			changed := note
			changed.Text = text
			entry := sessions.Entry{Kind: sessions.KindNote, Time: in.host.Now(), Subject: subject, Note: &changed}
			if in.host.Journal.Record(entry) != nil {
				return nil, errors.New("the note could not be saved; copy it from here, or try again")
			}
			in.host.notes.Add(entry)
			return nil, nil
		},
	})
}

// notesUnder gives the notes that stand under a field: its own, and those on a
// range of bytes that starts in it.
func (in *Inspector) notesUnder(node *decoders.Node) []render.Line {
	var lines []render.Line
	for _, note := range in.host.Notes(in.item.Subject) {
		if note.Origin != in.item.Origin {
			continue
		}
		line := render.Text(render.Accent, "✎ "+note.Text)
		if note.Field == node.Key && note.Span() == node.Span {
			lines = append(lines, line)
		} else if row := in.tree.find(note.Span()); row >= 0 && in.tree.rows[row].node == node && !in.tree.has(note) {
			lines = append(lines, line.Addf(render.Dim, " (%s)", note.Label))
		}
	}
	return lines
}

// has reports whether the field that a note was written on is still decoded.
func (t *tree) has(note sessions.Note) bool {
	for _, row := range t.rows {
		if row.node.Key == note.Field && row.node.Span == note.Span() {
			return true
		}
	}
	return false
}
