// Package tui is the workbench's frame and the widgets that its panes share.
package tui

import (
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// Pane is one area of the workbench. It does its I/O in commands, never in
// Update or View. A pane that holds a device also implements io.Closer.
type Pane interface {
	Title() string
	// Status stands at the right of the tab bar.
	Status() render.Line
	Init() tea.Cmd
	// Update gets every message but keys, whichever pane is in front, and the
	// mouse, in the pane's own coordinates, while it is.
	Update(tea.Msg) tea.Cmd
	// Actions are the keys that apply now. The first to match a key wins.
	Actions() []Action
	// View must not panic at any size. The frame clips what does not fit.
	View(width, height int) []render.Line
}

// Opener is a pane that shows files.
type Opener interface {
	// Recognises judges by content, and may be called from any goroutine.
	Recognises(input.Sample) bool
	Open(path string) tea.Cmd
}

// Paster is a pane that has a use for pasted text. Pasting never presses keys.
type Paster interface {
	Paste(text string) tea.Cmd
}

// Overlay covers the pane and takes the keyboard until it is dismissed.
type Overlay interface {
	Actions() []Action
	// Type gets the keys that match no action, and pasted text.
	Type(tea.KeyMsg) tea.Cmd
	// View draws at most height rows, which the frame puts at the bottom.
	View(width, height int) []render.Line
}

// Action is a key, its help and its effect, so that the three cannot drift apart.
type Action struct {
	key.Binding
	Run func() tea.Cmd
	// Hint is a word or two for the bottom line. Without one, the action is
	// listed only in the help.
	Hint string
}

// Bind makes an action. Keys are separated by spaces and named as Bubble Tea
// names them, but for "space".
func Bind(keys, help string, run func() tea.Cmd) Action {
	names := strings.Fields(keys)
	for i, name := range names {
		if name == "space" {
			names[i] = " "
		}
	}
	return Action{Binding: key.NewBinding(key.WithKeys(names...), key.WithHelp(keys, help)), Run: run}
}

// Do is Bind for an effect that needs no command.
func Do(keys, help string, effect func()) Action {
	return Bind(keys, help, func() tea.Cmd { effect(); return nil })
}

// Hinted also shows the action on the bottom line.
func (a Action) Hinted(hint string) Action {
	a.Hint = hint
	return a
}

// Reachable drops the actions whose first key an earlier action has taken.
func Reachable(actions []Action) []Action {
	var reachable []Action
	taken := map[string]bool{}
	for _, action := range actions {
		if !action.Enabled() || taken[action.Keys()[0]] {
			continue
		}
		for _, name := range action.Keys() {
			taken[name] = true
		}
		reachable = append(reachable, action)
	}
	return reachable
}

func match(actions []Action, pressed tea.KeyMsg) (Action, bool) {
	for _, action := range actions {
		if key.Matches(pressed, action.Binding) {
			return action, true
		}
	}
	return Action{}, false
}
