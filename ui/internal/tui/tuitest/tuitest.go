// Package tuitest drives panes in the test's own process.
package tuitest

import (
	"io"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/sessions"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// patience bounds a wait for something that should come at once.
const patience = 20 * time.Second

// Driver runs a frame as Bubble Tea would, but one message at a time.
type Driver struct {
	t             testing.TB
	frame         *tui.Frame
	messages      chan tea.Msg
	width, height int
}

// Host makes a host with the default settings, that records in a folder of the
// test's own.
func Host(t testing.TB) *tui.Host {
	host := tui.NewHost(settings.Defaults())
	host.Settings.Sessions.Dir = settings.Path(t.TempDir())
	host.Journal = sessions.New(host.Settings.Sessions.Folder(), sessions.Start{Program: "farescope test", Command: "workbench"})
	t.Cleanup(func() { _ = host.Journal.Close() })
	return host
}

// Start opens panes at 80x24, and closes them when the test ends.
func Start(t testing.TB, host *tui.Host, panes ...tui.Pane) *Driver {
	driver := &Driver{t: t, frame: tui.NewFrame(host, render.Theme{}, panes...), messages: make(chan tea.Msg)}
	for _, pane := range panes {
		if closer, ok := pane.(io.Closer); ok {
			t.Cleanup(func() { _ = closer.Close() })
		}
	}
	driver.Resize(80, 24)
	driver.Run(driver.frame.Init())
	return driver
}

// Run starts a command, such as the one that a pane's Open returns.
func (d *Driver) Run(command tea.Cmd) {
	if command == nil {
		return
	}
	done := d.t.Context().Done()
	go func() {
		select {
		case d.messages <- command():
		case <-done:
		}
	}()
}

// Send delivers a message and draws the screen.
func (d *Driver) Send(msg tea.Msg) {
	if batch, ok := msg.(tea.BatchMsg); ok {
		for _, command := range batch {
			d.Run(command)
		}
	} else if msg != nil {
		_, command := d.frame.Update(msg)
		d.Run(command)
		d.frame.View()
	}
}

// Resize changes the window.
func (d *Driver) Resize(width, height int) {
	d.width, d.height = width, height
	d.Send(tea.WindowSizeMsg{Width: width, Height: height})
}

// Press presses keys by name: "down", "enter", "ctrl+u", "space", "n".
func (d *Driver) Press(names ...string) {
	for _, name := range names {
		d.Send(keyNamed(name))
	}
}

func keyNamed(name string) tea.KeyMsg {
	if name == "space" || name == " " {
		return tea.KeyMsg{Type: tea.KeySpace, Runes: []rune{' '}}
	}
	for kind := tea.KeyF20; kind <= tea.KeyBackspace; kind++ {
		if kind != tea.KeyRunes && kind.String() == name {
			return tea.KeyMsg{Type: kind}
		}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
}

// Type presses each character of a text.
func (d *Driver) Type(text string) { d.Press(strings.Split(text, "")...) }

// Paste sends text as a terminal's bracketed paste.
func (d *Driver) Paste(text string) {
	d.Send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text), Paste: true})
}

// Screen is the text on the screen now.
func (d *Driver) Screen() string { return d.frame.View() }

// Expect delivers the results of commands until every text is on the screen.
func (d *Driver) Expect(texts ...string) {
	d.t.Helper()
	deadline := time.After(patience)
	for _, text := range texts {
		for !strings.Contains(d.Screen(), text) {
			select {
			case msg := <-d.messages:
				d.Send(msg)
			case <-deadline:
				d.t.Fatalf("%q did not appear:\n%s", text, d.Screen())
			}
		}
	}
}

// Reject fails the test if a text is on the screen now.
func (d *Driver) Reject(texts ...string) {
	d.t.Helper()
	for _, text := range texts {
		if strings.Contains(d.Screen(), text) {
			d.t.Errorf("%q is on the screen:\n%s", text, d.Screen())
		}
	}
}

// ExpectAnySize draws the present screen at many sizes, and fails the test if
// one overflows or has a crooked border.
func (d *Driver) ExpectAnySize() {
	d.t.Helper()
	defer d.Resize(d.width, d.height)
	for _, width := range []int{0, 1, 29, 30, 31, 47, 80, 99, 100, 140, 200} {
		for _, height := range []int{0, 1, 9, 10, 11, 13, 24, 60} {
			d.Resize(width, height)
			lines := strings.Split(d.Screen(), "\n")
			for _, line := range lines {
				bordered := strings.HasPrefix(line, "│") || strings.HasPrefix(line, "╭")
				straight := render.Width(line) == width && strings.ContainsAny(line[max(0, len(line)-3):], "│╮┤╯")
				if render.Width(line) > width || len(lines) > max(1, height) || (bordered && !straight) {
					d.t.Fatalf("at %dx%d, %q does not fit:\n%s", width, height, line, d.Screen())
				}
			}
		}
	}
}
