//go:build unix

package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"farescope/fixtures"
	"farescope/sessions"
)

func sessionAt(t *testing.T, pattern string) (path string, session sessions.Session) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	for _, candidate := range paths {
		if filepath.Base(candidate) != fixtures.SessionFile {
			path, _ = filepath.Abs(candidate)
		}
	}
	data, _ := os.ReadFile(path)
	session, err := sessions.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return path, session
}

func TestDemoSessionReplaysInItsPanes(t *testing.T) {
	cmd := command(t, "demo")
	term := start(t, cmd, 200, 40)
	for _, shown := range [][2]string{{"Card", "balance 28.60 yuan"}, {"Rio Card", "4 damaged"}, {"IAC-500", "card 200345"}, {"BP-e", "Ticket 1001"}} {
		sessionPane(term, shown[0])
		term.expect(shown[1])
	}
	sessionPane(term, "History")
	term.expect("this one", "2025-11-03 09:12")
	term.press("g", "p")
	term.expect("REPLAY 2/")

	// The demo's gate goes on sending, so the replay may hold fewer entries than the file.
	var count int
	_, bar, _ := strings.Cut(term.screen(), "REPLAY 2/")
	_, _ = fmt.Sscan(bar, &count)
	_, session := sessionAt(t, filepath.Join(cmd.Dir, "farescope-demo-*", "sessions", "*"))
	panes := map[sessions.Kind]string{sessions.KindCard: "Card", sessions.KindFile: "Rio Card", sessions.KindDatagram: "IAC-500", sessions.KindTicket: "BP-e"}
	replayed := map[sessions.Kind]bool{}
	for _, entry := range session.Entries[1:count] {
		pane := panes[entry.Kind]
		term.expect(fmt.Sprintf("REPLAY %d/", entry.Line), fmt.Sprintf("[%d %s]", sessionTab(pane), pane), entry.Headline[:min(len(entry.Headline), 30)])
		if replayed[entry.Kind] = true; entry.Card != nil {
			term.expect("2025-11-03 09:13:35") // its earlier read, in the other session
		}
		term.press("]")
	}
	term.expect("no more entries")
	term.press(escape)
	term.expect("History]")
	if len(replayed) != len(panes) {
		t.Errorf("only %v were replayed", replayed)
	}
}

func TestVersion1JournalIsStillDecodedAndExported(t *testing.T) {
	path, session := sessionAt(t, "../../../sessions/testdata/version-1.jsonl")
	for _, entry := range session.Entries {
		if entry.Card == nil && entry.Datagram == nil && entry.Ticket == nil {
			continue
		}
		var report struct {
			Verdict string
			Fields  []struct{ Key string }
		}
		output := sessionOutput(t, command(t, "session", "show", path, "--json", "--line", strconv.Itoa(entry.Line)))
		if err := json.Unmarshal([]byte(output), &report); err != nil || report.Verdict != string(entry.Verdict) || len(report.Fields) < 2 {
			t.Errorf("line %d: got %+v, %v", entry.Line, report, err)
		}
	}
	report := sessionOutput(t, command(t, "session", "export", path))
	for _, want := range []string{"Sector 5 · title 1", "Refused at gate 3 &lt;twice&gt;", "三个字节", "tpDesconto", "Line 10 of the file", "handkey-template"} {
		if !strings.Contains(report, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func TestExportsMaskThePersonalDataThatAJournalHolds(t *testing.T) {
	folder := t.TempDir()
	for name, shown := range map[string]string{"card.mfd": "balance 28.60 yuan", "ticket.xml": "Ticket 1002"} {
		cmd := sessionCommand(t, filepath.Join(folder, name), name)
		cmd.Env = append(cmd.Env, "FARESCOPE_SESSIONS_PERSONAL_DATA=true")
		if err := os.WriteFile(filepath.Join(cmd.Dir, "ticket.xml"), fixtures.RejectedTicket(), 0o600); err != nil {
			t.Fatal(err)
		}
		start(t, cmd, 100, 30).expect(shown)
	}
	for name, personal := range map[string][]string{
		"card.mfd":   {"99999999", "99 99 99", "示例"},
		"ticket.xml": {"PASSAGEIRO DE EXEMPLO", "11144477700", "111.444.777"},
	} {
		for _, args := range []string{"show last --json", "show last --line 2", "show last --line 2 --json", "export last", "export last --format md"} {
			run := func(more ...string) string {
				words := append(strings.Fields("session "+args), more...)
				return sessionOutput(t, sessionCommand(t, filepath.Join(folder, name), words...))
			}
			masked := run()
			for _, text := range personal {
				if strings.Contains(masked, text) {
					t.Errorf("%s: %s shows %s", name, args, text)
				}
			}
			if revealed := run("--reveal"); !strings.Contains(revealed, personal[0]) || strings.Contains(revealed, "44454D4FA001") {
				t.Errorf("%s: %s --reveal lacks the personal data, or has a key", name, args)
			}
		}
	}
}
