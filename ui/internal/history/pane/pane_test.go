package pane

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

func hostWithSample(t *testing.T) *tui.Host {
	host := tuitest.Host(t)
	folder := host.Settings.Sessions.Folder()
	if err := os.WriteFile(filepath.Join(folder, fixtures.SessionFile), fixtures.Session(folder), 0o600); err != nil {
		t.Fatal(err)
	}
	return host
}

func recordCard(t *testing.T, host *tui.Host, uid string) {
	entry := sessions.Entry{Kind: sessions.KindCard, Verdict: decoders.Pass, Headline: "read just now", Card: &sessions.Card{UID: uid}}
	if err := host.Journal.Record(entry); err != nil {
		t.Fatal(err)
	}
}

// cardPane replays cards, and shows which read came before.
type cardPane struct{ shown string }

func (*cardPane) Title() string                     { return "Card" }
func (*cardPane) Status() render.Line               { return nil }
func (*cardPane) Init() tea.Cmd                     { return nil }
func (*cardPane) Update(tea.Msg) tea.Cmd            { return nil }
func (*cardPane) Actions() []tui.Action             { return nil }
func (*cardPane) Replays(entry sessions.Entry) bool { return entry.Card != nil }
func (*cardPane) EndReplay() tea.Cmd                { return nil }

func (c *cardPane) View(int, int) []render.Line {
	return []render.Line{render.Text(render.Plain, c.shown)}
}

func (c *cardPane) Replay(recording tui.Recording, index int) tea.Cmd {
	c.shown = fmt.Sprintf("line %d, first read", recording.Entries[index].Line)
	if earlier := recording.Earlier(index); earlier != nil {
		c.shown = "after " + earlier.Headline
	}
	return nil
}

func TestNothingIsListedUntilThePaneIsShown(t *testing.T) {
	host := hostWithSample(t)
	pane := New(host, nil)
	driver := tuitest.Start(t, host, &cardPane{}, pane)
	if pane.recorded >= 0 {
		t.Error("the folder is listed at start-up")
	}
	driver.Press("2")
	driver.Expect("1 session", "2025-11-03 09:12", "20010001, 3000000002")
	recordCard(t, host, "01020304")
	driver.Expect("2 sessions", "this one")
	driver.ExpectAnySize()
}

func TestSearchNarrowsTheList(t *testing.T) {
	host := hostWithSample(t)
	recordCard(t, host, "01020304")
	driver := tuitest.Start(t, host, New(host, nil))
	driver.Expect("2 sessions")
	for query, want := range map[string]string{
		"2001 0001": "2025-11-03 09:12", "gate-3 2025-11": "2025-11-03 09:12", "today": "this one", "0304": "this one", "gate-3 today": "No match",
	} {
		driver.Press("/")
		driver.Type(query)
		driver.Press("enter")
		driver.Expect(want)
		driver.Reject(" 2 of 2")
		driver.Press("esc")
	}
	driver.Press("/")
	driver.ExpectAnySize()
}

func TestCardSummaryIsPlacedByBlock(t *testing.T) {
	balance := &decoders.Node{Span: decoders.ByteSpan(9*16, 4)}
	if got := placedByBlock([]*decoders.Node{balance, {}}); got[0].Place != "block 9" || got[1].Place != "" || balance.Place != "" {
		t.Errorf("got %q and %q", got[0].Place, got[1].Place)
	}
}

func TestReplayFindsTheEarlierReadInAnySession(t *testing.T) {
	host := hostWithSample(t)
	recordCard(t, host, "2B0C0101")
	driver := tuitest.Start(t, host, New(host, nil), &cardPane{})
	driver.Expect("2 sessions")
	driver.Press("p")
	driver.Expect("REPLAY 2/2", "after Zibo ordinary card 20010001: in order, balance 30.40")
	driver.Press("esc", "down", "p")
	driver.Expect("line 2, first read")
	driver.Press("]")
	driver.Expect("after Zibo ordinary card 20010001: in order, balance 32.20")
}

func TestEntriesOfAJournalFromElsewhere(t *testing.T) {
	host := tuitest.Host(t)
	path := filepath.Join(t.TempDir(), "attachment.txt")
	if err := os.WriteFile(path, append(fixtures.Session(t.TempDir()), "rubbish\n{"...), 0o600); err != nil {
		t.Fatal(err)
	}
	reviewFile := func(_ settings.Settings, entry sessions.Entry) (decoders.Report, bool) {
		return decoders.Report{Verdict: decoders.Fail, Headline: "changed its mind"}, entry.File != nil
	}
	driver := tuitest.Start(t, host, New(host, []history.Reviewer{reviewFile}))
	driver.Expect("No sessions yet")
	driver.Press("o")
	driver.Paste(path)
	driver.Press("enter")
	driver.Expect("is damaged and was left out", "Line 2 · Card 20010001", "2B 0C 01 01")
	driver.Press("n")
	driver.Expect("Line 9 · Frame from gate-3")
	driver.ExpectAnySize()
	driver.Press("/")
	driver.Type("rio-day")
	driver.Press("enter")
	driver.Expect("the verdict is fail")
	driver.Press("d")
	driver.Expect("session.torn")
	driver.ExpectAnySize()
}

func TestExportAsksBeforeItReplaces(t *testing.T) {
	host := hostWithSample(t)
	target := filepath.Join(t.TempDir(), "report.md")
	if err := os.WriteFile(target, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	driver := tuitest.Start(t, host, New(host, nil))
	driver.Expect("1 session")
	driver.Press("x", "ctrl+u", "a", "enter")
	driver.Expect("end it with .html or .md")
	driver.ExpectAnySize()
	driver.Press("ctrl+u")
	driver.Paste(target)
	driver.Press("enter")
	driver.Expect("Replace the file?")
	driver.ExpectAnySize()
	driver.Press("y", "e", "s", "enter")
	driver.Expect("Saved")
	if written, _ := os.ReadFile(target); !strings.Contains(string(written), "Good before it went through gate 3") {
		t.Errorf("got %.60q", written)
	}
}
