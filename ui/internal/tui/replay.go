package tui

import (
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/sessions"
	"farescope/ui/internal/render"
)

// Recording is a session to step through.
type Recording struct {
	Title   string
	Entries []sessions.Entry
	// Earlier finds the previous read of the card in an entry, in this session
	// or another. It gives nil if there is none, may do I/O, and may be nil.
	Earlier func(index int) *sessions.Entry
}

// Replayer is a pane that shows recorded entries in place of live ones. While
// Host.Replaying, a pane sends nothing and records nothing that it replays.
type Replayer interface {
	Replays(sessions.Entry) bool
	// Replay shows an entry that Replays accepted; those before it are its context.
	Replay(recording Recording, index int) tea.Cmd
	// EndReplay goes back to what the pane showed before, if it was replaying.
	EndReplay() tea.Cmd
}

type replay struct {
	Recording
	index int
	home  int // the pane that started it
}

// Replaying reports whether a recorded session is on show.
func (h *Host) Replaying() bool { return h.replay != nil }

// Replay shows a recording in the ordinary panes, starting at one entry.
func (h *Host) Replay(recording Recording, index int) tea.Cmd {
	ended := h.endReplay()
	for _, entry := range recording.Entries {
		h.notes.Add(entry)
	}
	h.replay = &replay{Recording: recording, home: h.frame.front}
	return tea.Batch(ended, h.showStep(index))
}

func (h *Host) showStep(index int) tea.Cmd {
	if index < 0 || index >= len(h.replay.Entries) {
		h.Notify(render.MarkInfo, "The session has no more entries that way. Press esc to end the replay.")
		return nil
	}
	h.replay.index = index
	entry := h.replay.Entries[index]
	command, shown := h.showInPane(index)
	if shown {
		return command
	}
	// A note is shown over what it was written on.
	for earlier := index - 1; entry.Note != nil && earlier >= 0 && !shown; earlier-- {
		if h.replay.Entries[earlier].Subject == entry.Subject {
			command, shown = h.showInPane(earlier)
		}
	}
	switch {
	case entry.Note != nil:
		h.Notify(render.MarkInfo, fmt.Sprintf("Note on %s: %s", entry.Note.Label, entry.Note.Text))
	case entry.Session != nil:
		h.Notify(render.MarkInfo, fmt.Sprintf("The session starts: %s, in %s.", entry.Session.Command, entry.Session.Program))
	default:
		h.Notify(render.MarkInfo, fmt.Sprintf("No pane shows this %q entry. %s", entry.Kind, entry.Headline))
	}
	return command
}

func (h *Host) showInPane(index int) (tea.Cmd, bool) {
	for position, pane := range h.frame.panes {
		if replayer, ok := pane.(Replayer); ok && replayer.Replays(h.replay.Entries[index]) {
			h.frame.front = position
			return replayer.Replay(h.replay.Recording, index), true
		}
	}
	return nil, false
}

func (h *Host) endReplay() tea.Cmd {
	if h.replay == nil {
		return nil
	}
	h.replay = nil
	var commands []tea.Cmd
	for _, pane := range h.frame.panes {
		if replayer, ok := pane.(Replayer); ok {
			commands = append(commands, replayer.EndReplay())
		}
	}
	return tea.Batch(commands...)
}

func (h *Host) replayActions() []Action {
	if h.replay == nil {
		return nil
	}
	return []Action{
		Bind("]", "next entry of the session", func() tea.Cmd { return h.showStep(h.replay.index + 1) }).Hinted("next"),
		Bind("[", "previous entry", func() tea.Cmd { return h.showStep(h.replay.index - 1) }).Hinted("back"),
		Bind("esc", "end the replay", func() tea.Cmd {
			h.frame.front = h.replay.home
			return h.endReplay()
		}).Hinted("end replay"),
	}
}

func (r *replay) bar(width int) render.Line {
	line := render.Textf(render.Plain, " REPLAY %d/%d", r.index+1, len(r.Entries))
	if r.index < len(r.Entries) {
		entry := r.Entries[r.index]
		line = line.Addf(render.Plain, "  %s  %s", entry.Time.Format(time.DateTime), entry.Kind)
	}
	return line.Add(render.Plain, "  "+r.Title).Fit(width).As(render.Selected)
}
