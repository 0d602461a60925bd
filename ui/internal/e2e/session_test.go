//go:build unix

package e2e

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"farescope/fixtures"
	"farescope/sessions"
)

// sessionCommand runs the binary with a folder of sessions, beside a dump.
func sessionCommand(t *testing.T, folder string, args ...string) *exec.Cmd {
	cmd := command(t, args...)
	cmd.Env = append(cmd.Env, "FARESCOPE_SESSIONS_DIR="+folder)
	if err := os.WriteFile(filepath.Join(cmd.Dir, "card.mfd"), fixtures.ZiboCard(0x01).Memory.Data, 0o600); err != nil {
		t.Fatal(err)
	}
	return cmd
}

func sessionOutput(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, output)
	}
	return string(output)
}

// sessionPane brings a pane to the front.
func sessionPane(term *terminal, title string) {
	term.t.Helper()
	term.expect(title)
	term.press(strconv.Itoa(sessionTab(title)))
	term.expect(title + "]")
}

func sessionTab(title string) int {
	return 1 + slices.Index([]string{"Card", "Rio Card", "IAC-500", "BP-e", "History"}, title)
}

func sessionNote(term *terminal, text string) {
	term.t.Helper()
	term.press("a")
	term.expect("Note on")
	term.paste(text)
	term.press(enter)
	term.expect("✎ " + text)
}

func TestKillLosesNothingThatWasSeen(t *testing.T) {
	folder := t.TempDir()
	term := start(t, sessionCommand(t, folder, "card.mfd"), 80, 24)
	term.expect("balance 28.60 yuan")
	sessionNote(term, "seen last")
	if err := term.cmd.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	term.status()

	var shown struct {
		Findings []struct{ Code string }
		Entries  []sessions.Entry
	}
	if err := json.Unmarshal([]byte(sessionOutput(t, sessionCommand(t, folder, "session", "show", "last", "--json"))), &shown); err != nil {
		t.Fatal(err)
	}
	card, note := shown.Entries[len(shown.Entries)-2], shown.Entries[len(shown.Entries)-1]
	if len(shown.Findings) > 0 || card.Card == nil || card.Card.Number != "20010001" || note.Note == nil || note.Note.Text != "seen last" {
		t.Errorf("got %+v", shown)
	}
}

func TestRunThatRecordsNothingLeavesNoFile(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "sessions")
	off := start(t, sessionCommand(t, folder, "--record=false", "card.mfd"), 80, 24)
	off.expect("balance 28.60 yuan")
	sessionPane(off, "History")
	off.expect("Recording is off")
	idle := start(t, sessionCommand(t, folder), 80, 24)
	sessionPane(idle, "History")
	idle.expect("No sessions yet")
	for _, term := range []*terminal{off, idle} {
		term.press("q")
		term.status()
	}
	sessionOutput(t, sessionCommand(t, folder, "card", "show", "card.mfd"))
	sessionOutput(t, sessionCommand(t, folder, "session", "list"))
	if _, err := os.Stat(folder); err == nil {
		t.Error("the folder of sessions was made")
	}
}

func TestTwoCopiesNeverShareAFile(t *testing.T) {
	folder, copies := t.TempDir(), map[string]*terminal{}
	for _, name := range []string{"first copy", "second copy"} {
		copies[name] = start(t, sessionCommand(t, folder, "card.mfd"), 80, 24)
	}
	for _, term := range copies {
		term.expect("balance 28.60 yuan")
	}
	copies["second copy"].press(tab, down)
	for name, term := range copies {
		sessionNote(term, name)
	}
	paths, _ := sessions.Files(folder)
	if len(paths) != 2 {
		t.Fatalf("got %v", paths)
	}
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		if info, _ := os.Stat(path); strings.Count(string(content), ` copy"`) != 1 || info.Mode().Perm() != 0o600 {
			t.Errorf("%s has mode %v and holds:\n%s", path, info.Mode(), content)
		}
	}
}

func TestUnwritableFolderIsAnnouncedAndWorkGoesOn(t *testing.T) {
	// A file stands in the folder's way, because permissions do not stop root.
	term := start(t, sessionCommand(t, "card.mfd/sessions", "card.mfd"), 100, 30)
	term.expect("NOT RECORDING", "sessions.dir", "balance 28.60 yuan")
	term.press(down)
	term.expect("Checks, in the terminal's order", "NOT RECORDING")
	term.press("q")
	if status := term.status(); status != 0 {
		t.Errorf("exit status %d", status)
	}
}

func TestFullDiskIsAnnouncedAndTheJournalStillOpens(t *testing.T) {
	folder := t.TempDir()
	cmd := sessionCommand(t, folder, "card.mfd")
	// The limit on a file's size stops the card's entry part of the way through.
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -f 2; exec "$@"`, "sh"}, cmd.Args...)
	start(t, cmd, 100, 30).expect("NOT RECORDING", "balance 28.60 yuan")
	if shown := sessionOutput(t, sessionCommand(t, folder, "session", "show", "last")); !strings.Contains(shown, "session.torn") {
		t.Errorf("got:\n%s", shown)
	}
}

func TestJournalOpensByItsPath(t *testing.T) {
	cmd := command(t, "attachment")
	if err := os.WriteFile(filepath.Join(cmd.Dir, "attachment"), fixtures.Session(cmd.Dir), 0o600); err != nil {
		t.Fatal(err)
	}
	term := start(t, cmd, 80, 24)
	term.expect("History]", "PASS  Zibo ordinary card 20010001")
	term.press("x")
	term.expect("report-attachment.html")
	term.press(enter)
	term.expect("Saved")
	if report, _ := os.ReadFile(filepath.Join(cmd.Dir, "report-attachment.html")); !strings.Contains(string(report), "Sector 5 · title 1") {
		t.Errorf("the report has no annotated sector in its %d bytes", len(report))
	}
}
