package pane_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/iac/pane"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

type demo struct {
	*tuitest.Driver
	host   *tui.Host
	pane   *pane.Pane
	folder string
}

func startDemo(t *testing.T, host *tui.Host) demo {
	folder := t.TempDir()
	p, err := pane.NewDemo(host, folder)
	if err != nil {
		t.Fatal(err)
	}
	d := demo{tuitest.Start(t, host, p), host, p, folder}
	d.Expect("card 100179", "card 200345, card not registered", "Mode: offline")
	return d
}

func (d demo) enter(key, text string) {
	d.Press(key)
	d.Type(text)
	d.Press("enter")
}

func (d demo) recorded(t *testing.T) (entries []sessions.Entry) {
	if err := sessions.Search(d.host.Settings.Sessions.Folder(), "", func(_ string, entry sessions.Entry) { entries = append(entries, entry) }); err != nil {
		t.Fatal(err)
	}
	return entries
}

func TestTheDemoFitsItsStatusGateAndLog(t *testing.T) {
	d := startDemo(t, tuitest.Host(t))
	startDemo(t, tuitest.Host(t)) // two run at once
	d.Expect("acknowledge it with A.")
	d.Press("s", "enter")
	d.Expect("is alive", "IN1-4", "EXP1-3 ○○○", "2/1000", "holidays ░░░░ 0", "Mode: offline", "exit shut", "98 memory", "Bytes")
	d.ExpectAnySize()
	d.Paste("05 " + strings.Repeat("41", 32) + "01 FF")
	d.Press("enter")
	d.Expect("│ AAAAAAAAAAAAAAAA │")
}

func TestAcknowledgingNeedsYesAndAJournal(t *testing.T) {
	d := startDemo(t, tuitest.Host(t))
	d.Press("A")
	d.Expect("03 acknowledge: card 200345", "never receive it")
	confirm(d.Driver)
	d.Expect("acknowledge answered")
	d.Paste("03 0000000000200345")
	d.Press("enter")
	d.Expect("no journal holds")
	d.Reject("type yes")
	d.Press("esc")
	if err := os.WriteFile(filepath.Join(d.folder, "again.txt"), []byte("beep\nacknowledge card=200345"), 0o600); err != nil {
		t.Fatal(err)
	}
	d.enter("S", "again.txt")
	d.Expect("never receive it")
	d.Press("enter")
	d.Expect("Nothing was sent", "line 2: 03 deletes")
	d.Reject("type yes")

	unrecorded := tuitest.Host(t)
	unrecorded.Journal = nil
	d = startDemo(t, unrecorded)
	d.Press("A")
	d.Expect("recording is off")
	d.Reject("→", "type yes")
}

func TestOnlineDecisionsFilterAndPause(t *testing.T) {
	d := startDemo(t, tuitest.Host(t))
	d.Paste("38 01")
	d.Press("enter")
	confirm(d.Driver)
	d.Expect("mode answered", "Mode: online")
	d.enter("t", "777")
	d.Expect("86 card-presented")
	d.enter("d", "entry")
	confirm(d.Driver)
	d.Expect("decide answered", "card 777, entry completed")
	d.enter("t", "pin 48151623")
	d.Expect("94 keypad-pin")
	d.enter("d", "deny")
	confirm(d.Driver)
	d.Expect("card 0, decision deny", "11/11")
	if journal, _ := os.ReadFile(d.host.Journal.Path()); strings.Contains(string(journal), "48151623") {
		t.Errorf("the PIN is in the journal:\n%s", journal)
	}

	d.enter("f", "event -777")
	d.Expect("2 of 11")
	d.Reject("card 777")
	d.Press("p")
	d.enter("t", "in1 on")
	d.Expect("paused (1 new)")
	d.Press("p")
	d.Expect("2 of 12")
}

func TestScriptsAndListsFromThePane(t *testing.T) {
	d := startDemo(t, tuitest.Host(t))
	d.enter("C", "gate-cards.csv")
	d.Expect("batch 3", "passed over")
	d.Press("enter")
	confirm(d.Driver)
	d.Expect("In: 250 cards")
	d.enter("S", "gate-log.txt")
	d.Expect("Nothing was sent", "line 1")
	d.Press("esc")
	d.enter("S", "gate-setup.txt")
	d.Expect("a free one")
	d.Press("enter")
	d.Expect("type yes", "6 commands from gate-setup.txt", "Class C! (0F flow): A blocked direction")
	confirm(d.Driver)
	d.Expect("6 commands sent", "exit FREE")
}

func TestACaptureIsOpenedRecordedAndReplayed(t *testing.T) {
	d := startDemo(t, tuitest.Host(t))
	d.enter("t", "pin 1234")
	d.Expect("94 keypad-pin")
	path := filepath.Join(d.folder, "gate.pcap")
	d.Run(d.pane.Open(path))
	d.Expect("13 frames, 1 damaged")
	d.Press("n")
	d.Expect("found 7B, expected 7A", "packet 8")
	d.ExpectAnySize()

	entries := d.recorded(t)
	pin := slices.IndexFunc(entries, func(entry sessions.Entry) bool { return strings.HasPrefix(entry.Headline, "94") })
	d.Run(d.host.Replay(tui.Recording{Entries: entries}, pin))
	d.Expect("PASS  94 keypad-pin", "Recorded log", "card 200345", "** ** ** **")
	d.Reject("Mode: offline")
	d.Paste("06 0A 0A 01")
	d.Press("enter")
	d.Expect("Nothing is sent during a replay")
	d.Press("esc", "]")
	d.Expect("13 frames")
	if report, ok := iac.Review(d.host.Settings, entries[pin+1]); !ok || report.Verdict != decoders.Fail {
		t.Errorf("the capture's review is %v", report)
	}
	if err := os.WriteFile(path, []byte("5A A5 05 01 81 7A 5F F5"), 0o600); err != nil {
		t.Fatal(err)
	}
	d.Press("[", "]")
	d.Expect("UNDECIDED", "changed")
	d.Press("esc", "esc")
	d.Expect("Mode: offline")
	if now := d.recorded(t); len(now) != len(entries) {
		t.Errorf("the replay recorded %d entries", len(now)-len(entries))
	}
}

func TestOddEntriesAreReplayed(t *testing.T) {
	d := startDemo(t, tuitest.Host(t))
	entries := []sessions.Entry{{Kind: sessions.KindDatagram}, {Kind: sessions.KindFile, File: &sessions.File{Format: "iac"}}}
	for _, text := range []string{"", "**", "??A5", "5AA5??01**7A5FF5", "5AA5090194**********5FF5", "5AA5060182**355FF5"} {
		datagram := &sessions.Datagram{Peer: "\x1b[2J", RoundTrip: -1}
		if err := datagram.Frame.UnmarshalText([]byte(text)); err != nil {
			t.Fatal(err)
		}
		entries = append(entries, sessions.Entry{Kind: sessions.KindDatagram, Datagram: datagram})
	}
	d.Run(d.host.Replay(tui.Recording{Entries: entries}, 0))
	for range entries {
		d.Press("]")
	}
	d.Expect("6/6")

	masked := entries[len(entries)-2]
	report, _ := iac.Review(d.host.Settings, masked)
	if report.Verdict != decoders.Pass || len(report.Findings) != 1 || report.Findings[0].Severity != decoders.Skipped {
		t.Errorf("a masked checksum gives %v", report.Findings)
	}
	masked.Findings = []sessions.Finding{{Code: "iac.checksum", Severity: decoders.Error, Message: "The checksum is wrong"}}
	if report, _ = iac.Review(d.host.Settings, masked); report.Verdict != decoders.Fail {
		t.Errorf("a checksum that was wrong gives %v", report.Findings)
	}
}

func TestEveryOverlayFits(t *testing.T) {
	d := startDemo(t, tuitest.Host(t))
	d.Paste("38 01")
	d.Press("enter")
	confirm(d.Driver)
	d.Expect("mode answered")
	d.enter("t", "777")
	d.Expect("86 card-presented")
	fits := func(text string) {
		d.Expect(text)
		d.ExpectAnySize()
		d.Press("esc")
	}
	d.enter("d", "deny")
	fits("type yes")
	for key, text := range map[string]string{"s": "5 polls", "c": "R reads", "t": "At the simulated gate", "r": "Send again", "f": "-words", "d": "Allow entry"} {
		d.Press(key)
		fits(text)
	}
	d.enter("S", "gate-setup.txt")
	fits("a free one")
	d.enter("S", "gate-log.txt")
	fits("Nothing was sent")
}
