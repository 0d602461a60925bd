package tui

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/sessions"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// Host is the frame as a pane sees it. Its methods take effect at once, so that
// keys typed right after one reach the overlay that it opened. Call them only
// from Update or an action, never from inside a command.
type Host struct {
	Settings settings.Settings
	Now      func() time.Time
	// Revealed is set while the user has asked to see secrets.
	Revealed bool
	// Clipboard copies text to the user's clipboard.
	Clipboard func(text string)

	// Journal may be used inside a command, and should be: record first, then
	// show. The frame announces its failures. It is nil when recording is off.
	Journal *sessions.Journal

	notes      sessions.Notes
	replay     *replay
	frame      *Frame
	overlays   []Overlay
	notice     render.Line
	unfinished func() tea.Cmd // the next turn of a search
}

// NewHost makes a host on the real clock.
func NewHost(loaded settings.Settings) *Host {
	return &Host{Settings: loaded, Now: time.Now, Clipboard: func(string) {}}
}

// Show puts an overlay in front of the pane and of other overlays.
func (h *Host) Show(overlay Overlay) { h.overlays = append(h.overlays, overlay) }

// Dismiss removes the overlay in front.
func (h *Host) Dismiss() { h.overlays = h.overlays[:max(0, len(h.overlays)-1)] }

// Cancel is the action that every overlay has.
func (h *Host) Cancel() Action { return Do("esc", "close", h.Dismiss).Hinted("close") }

// Notify shows a message above the bottom line until the next key.
func (h *Host) Notify(mark render.Mark, text string) {
	h.notice = render.Text(render.Plain, " ").Join(mark.Glyph()).Add(mark.Role(), " "+text)
}

// Copy sends text to the clipboard and says so.
func (h *Host) Copy(text string) tea.Cmd {
	h.Notify(render.MarkGood, "Sent to the terminal's clipboard: "+render.Text(render.Plain, text).Cut(40).String())
	clipboard := h.Clipboard
	return func() tea.Msg { clipboard(render.Safe(text)); return nil }
}

func (h *Host) overlay() Overlay {
	if len(h.overlays) == 0 {
		return nil
	}
	return h.overlays[len(h.overlays)-1]
}
