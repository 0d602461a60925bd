package tui_test

import (
	"path/filepath"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/sessions"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

func (*records) Replays(entry sessions.Entry) bool { return entry.File != nil }
func (r *records) EndReplay() tea.Cmd              { return r.Open("live") }

func (r *records) Replay(recording tui.Recording, index int) tea.Cmd {
	return r.Open(recording.Entries[index].File.Path)
}

func TestNotesComeBackInALaterSession(t *testing.T) {
	pane, screen := start(t)
	screen.Type("jaworn chip")
	screen.Press("enter", "v", "right", "right")
	screen.Expect("[AA BB **]")
	screen.Type("aodd run")
	screen.Press("enter")

	later := tuitest.Host(t)
	later.Settings = pane.host.Settings
	_, screen = startOn(t, later)
	screen.Press("down")
	screen.Expect("✎ worn chip", "✎ odd run (bytes 5-7)")
	screen.Press("a", "ctrl+u", "enter")
	screen.Reject("worn chip")
	screen.Press("down")
	screen.Reject("✎")
}

func TestFailureToRecordIsAnnouncedAndLosesNoNote(t *testing.T) {
	host := tuitest.Host(t)
	host.Journal = sessions.New(filepath.Join(clitest.File(t, "a-file", nil), "sessions"), sessions.Start{})
	_, screen := startOn(t, host)
	screen.Type("akeep me")
	screen.Press("enter")
	screen.Expect("NOT RECORDING", "could not be saved", "keep me")
	screen.ExpectAnySize()
}

func TestReplayStepsThroughThePanes(t *testing.T) {
	pane, screen := start(t)
	entries := []sessions.Entry{sessions.FileEntry("first", "", nil), {Kind: "future"}, sessions.FileEntry("third", "", nil)}
	screen.Run(pane.host.Replay(tui.Recording{Title: "monday", Entries: entries}, 0))
	screen.Expect("REPLAY 1/3", "monday", "first\n")
	screen.Press("]")
	screen.Expect(`No pane shows this "future" entry`)
	screen.Press("]", "]")
	screen.Expect("REPLAY 3/3", "third\n", "no more entries")
	screen.ExpectAnySize()
	screen.Press("esc")
	screen.Expect("live\n")
	screen.Reject("REPLAY")
}

func TestReplayedNoteStandsOverItsSubject(t *testing.T) {
	pane, screen := start(t)
	noted := sessions.FileEntry("noted", "", []byte("a"))
	note := sessions.Entry{Kind: sessions.KindNote, Subject: noted.Subject, Note: &sessions.Note{Label: "Sum", Text: "look"}}
	screen.Run(pane.host.Replay(tui.Recording{Entries: []sessions.Entry{noted, sessions.FileEntry("other", "", nil), note}}, 1))
	screen.Press("]")
	screen.Expect("noted\n", "Note on Sum: look")
}
