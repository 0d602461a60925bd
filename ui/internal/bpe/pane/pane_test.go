package pane

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/input"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

func startDemo(t *testing.T, host *tui.Host) (*tuitest.Driver, *Pane) {
	t.Helper()
	pane, err := NewDemo(host, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	driver := tuitest.Start(t, host, pane)
	driver.Expect("PASS  Ticket 1001 breaks no rule")
	return driver, pane
}

func goodQRText() string {
	_, text, _ := strings.Cut(string(fixtures.GoodTicket()), "<![CDATA[")
	text, _, _ = strings.Cut(text, "]]>")
	return text
}

func TestRejectedTicketOpensOnItsMaskedBytes(t *testing.T) {
	driver, _ := startDemo(t, tuitest.Host(t))
	driver.ExpectAnySize()
	driver.Press("s")
	driver.Expect("rejections 497 and 500", "CPF do passageiro inválido", "[** **")
	driver.Press("R")
	driver.Expect("[31 31")
	driver.Press("t")
	driver.Expect("5 checked: 3 passed, 2 failed", "497 500")
	driver.ExpectAnySize()
	driver.Press("down", "enter")
	driver.Expect("rejection 496", "whole URL")
}

func TestPastedAndScannedText(t *testing.T) {
	host := tuitest.Host(t)
	now := time.Now()
	host.Now = func() time.Time { return now }
	driver, pane := startDemo(t, host)
	text := goodQRText()
	driver.Paste(text[:200]) // a scanner's first burst
	driver.Paste(text[200:])
	driver.Press("enter")
	driver.Expect("its sign was not", "ticket 6 of 6", "c certificate")
	driver.Press("c")
	driver.ExpectAnySize()
	driver.Paste(filepath.Join(pane.folder, "bpe-good.xml"))
	driver.Press("enter")
	driver.Expect("its sign verifies", "ticket 6 of 6")

	driver.Press("i")
	driver.Type("4324 0611")
	driver.Press("enter")
	driver.Expect("this has 8")
	driver.ExpectAnySize()
	driver.Type(" 2223 3300 0181 6300 1000 0010 0127 0411 0013")
	driver.Press("enter")
	driver.Expect("Access key of ticket 1001")

	driver.Press("tab")
	driver.Paste(strings.Replace(text, "0013&", "0014&", 1))
	driver.Press("enter") // the scanner's, which must not open the field
	driver.Expect("rejection 496")
	driver.Reject("JSON key")
}

func TestQRCodeIsDrawnOrOfferedAsPNG(t *testing.T) {
	driver, pane := startDemo(t, tuitest.Host(t))
	driver.Press("d")
	driver.Expect("there is room for 80x22", "press w")
	driver.ExpectAnySize()
	driver.Press("w")
	driver.ExpectAnySize()
	driver.Press("enter")
	driver.Expect("The QR code is in")
	driver.Run(pane.Open(filepath.Join(pane.folder, "qr.png")))
	driver.Expect("QR text of ticket 1001")
	driver.Press("w", "enter")
	driver.Expect("Replace the file")
	driver.ExpectAnySize()
	driver.Press("esc", "s", "s", "d")
	driver.Expect("█▀▀▀▀▀█")
	driver.ExpectAnySize()
}

func TestCheckingCanBeStopped(t *testing.T) {
	host := tuitest.Host(t)
	pane := New(host)
	driver := tuitest.Start(t, host, pane)
	driver.Expect("No ticket")
	driver.ExpectAnySize()
	late := pane.Paste(goodQRText())
	driver.Resize(81, 24)
	driver.Expect("0 checked so far", "esc stop")
	driver.ExpectAnySize()
	driver.Press("esc")
	driver.Send(late())
	driver.Expect("No ticket")
}

func TestFolderWithAnUnreadableFile(t *testing.T) {
	driver, pane := startDemo(t, tuitest.Host(t))
	folder := pane.folder
	if err := os.WriteFile(filepath.Join(folder, "a.xml"), []byte("<NFe/>"), 0o600); err != nil {
		t.Fatal(err)
	}
	if !pane.Recognises(input.Sample{Path: folder, Folder: true}) || pane.Recognises(input.Sample{Path: t.TempDir(), Folder: true}) {
		t.Error("folders are not told apart by their content")
	}
	driver.Run(pane.Open(folder))
	driver.Expect("6 checked: 3 passed, 2 failed, 1 unreadable", "holds no BPe")
	driver.Press("enter", "tab", "enter", "y", "n")
	driver.Expect("UNDECIDED  Not read")
}

func journalOf(t *testing.T, host *tui.Host) (text string, tickets []sessions.Entry) {
	t.Helper()
	data, err := os.ReadFile(host.Journal.Path())
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		var entry sessions.Entry
		if err := json.Unmarshal([]byte(line), &entry); err != nil {
			t.Fatal(err)
		}
		if entry.Kind == sessions.KindTicket {
			tickets = append(tickets, entry)
		}
	}
	return string(data), tickets
}

func TestPersonalDataIsRecordedOnlyByItsSetting(t *testing.T) {
	for _, allowed := range []bool{false, true} {
		host := tuitest.Host(t)
		host.Revealed, host.Settings.Sessions.PersonalData = true, allowed
		startDemo(t, host)
		text, tickets := journalOf(t, host)
		for _, personal := range []string{"PASSAGEIRO DE EXEMPLO", "11144477735", "11144477700", "9876501234"} {
			if strings.Contains(text, personal) != allowed {
				t.Errorf("with personal_data %t, %s in the journal is %t", allowed, personal, !allowed)
			}
		}
		if first := tickets[0].Ticket; len(tickets) != 5 || first.Masked == allowed || !filepath.IsAbs(first.Source) || tickets[4].Ticket.Content != goodQRText() {
			t.Errorf("%+v", tickets)
		}
	}
}

func TestReplayGivesMaskedChecksAsRecorded(t *testing.T) {
	host := tuitest.Host(t)
	driver, _ := startDemo(t, host)
	before, tickets := journalOf(t, host)
	edited := sessions.Entry{Kind: sessions.KindTicket, Headline: "edited", Ticket: &sessions.Ticket{Content: "?"}}
	driver.Run(host.Replay(tui.Recording{Entries: append(tickets[:2], edited, sessions.Entry{Kind: sessions.KindTicket})}, 0))
	driver.Expect("REPLAY 1/4", "PASS  Ticket 1001 breaks no rule")
	driver.Press("]")
	driver.Expect("rejections 497 and 500", "recorded)", "[** **")
	driver.Paste(goodQRText())
	driver.Press("]", "tab", "n")
	driver.Expect("cannot be read again")
	driver.Press("]", "esc")
	driver.Expect("ticket 1 of 5")
	if after, _ := journalOf(t, host); after != before {
		t.Error("the replay was recorded")
	}
}
