package pane_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
	"farescope/devices/virtualcard"
	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/card/pane"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

func startRecording(t *testing.T, host *tui.Host) (*tuitest.Driver, *pane.Pane, *virtualcard.Reader) {
	host.Settings.Card.Keys = []string{demoKeyA}
	reader := virtualcard.NewReader("Desk reader")
	p := pane.New(host, reader)
	driver := tuitest.Start(t, host, p)
	driver.Expect("Lay a card on Desk reader")
	return driver, p, reader
}

func afterARide(t *testing.T) mifare.Card {
	results, err := zibo.Try(fixtures.ZiboCard(1), zibo.Options{At: time.Now()}, "ride fare=1.80")
	if err != nil {
		t.Fatal(err)
	}
	return results[0].After
}

func recorded(t *testing.T, host *tui.Host) []sessions.Entry {
	var entries []sessions.Entry
	if err := sessions.Search(host.Settings.Sessions.Folder(), "", func(_ string, entry sessions.Entry) { entries = append(entries, entry) }); err != nil {
		t.Fatal(err)
	}
	return entries
}

func TestSecondTapFillsInTheRest(t *testing.T) {
	driver, _, reader := start(t, demoKeyA)
	card := virtualcard.Classic(fixtures.CatalanCard())
	reader.RemoveAfter(25)
	reader.Insert(card)
	driver.Expect("UNDECIDED  Catalan card 3000000001", "cut short", "no card")
	reader.RemoveAfter(65) // too few for the whole card
	reader.Insert(card)
	driver.Expect("PASS", "Filled in from the tap before")
}

func TestRestartedServiceIsOutlived(t *testing.T) {
	driver, _, reader := start(t, demoKeyA)
	reader.Insert(virtualcard.Classic(fixtures.CatalanCard()))
	driver.Expect("PASS  Catalan")
	reader.SetRunning(false)
	driver.Expect("no PC/SC service", "PASS  Catalan")
	reader.SetRunning(true)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("PASS  Zibo", "card present")
}

func TestDryRunInTheDemo(t *testing.T) {
	host := tuitest.Host(t)
	host.Now = func() time.Time { return time.Date(2026, 6, 1, 8, 15, 0, 0, time.UTC) }
	folder := t.TempDir()
	p, err := pane.NewDemo(host, folder)
	if err != nil {
		t.Fatal(err)
	}
	driver := tuitest.Start(t, host, p)
	driver.Expect("PASS", "t try")
	driver.Press("t", "enter")
	driver.Expect("DRY RUN", "leaving 26.80 yuan", "28.60 yuan → 26.80 yuan")
	driver.Press("esc")
	driver.Expect("balance 28.60 yuan")
	driver.Run(p.Open(folder + "/catalan-good.mfd"))
	driver.Expect("Ten trips")
	driver.Press("t", "enter", "t")
	driver.Type("cancle")
	driver.Press("enter")
	driver.Expect("is not a step")
	driver.Press("backspace", "backspace", "e", "l", "enter")
	driver.Resize(140, 40)
	driver.Expect("CANCELLED", "17 → 7")
	for range 10 {
		driver.Press("down")
	}
	driver.ExpectAnySize()
	if entries := recorded(t, host); len(entries) != 3 {
		t.Errorf("%d entries, want the session and two cards", len(entries))
	}
}

func TestCardIsComparedWithItsEarlierSelf(t *testing.T) {
	host := tuitest.Host(t)
	driver, _, reader := startRecording(t, host)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("balance 28.60")
	reader.Insert(virtualcard.Classic(afterARide(t)))
	driver.Expect("balance 26.80", "Since the read at", "8 fields differ")
	driver.Press("d", "down", "enter")
	driver.Paste(clitest.File(t, "old.mfd", fixtures.ZiboCard(1).Memory.Data))
	driver.Press("enter")
	driver.Expect("Changes since old.mfd", "28.60 yuan → 26.80 yuan")

	later := tui.NewHost(host.Settings)
	later.Now = func() time.Time { return time.Now().Add(time.Hour) }
	driver, _, reader = startRecording(t, later)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("PASS")
	driver.Press("d", "enter")
	driver.Expect("Changes since the read of", "26.80 yuan → 28.60 yuan")
}

func TestReplay(t *testing.T) {
	host := tuitest.Host(t)
	driver, p, reader := startRecording(t, host)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("balance 28.60")
	reader.Insert(virtualcard.Classic(afterARide(t)))
	driver.Expect("balance 26.80")
	driver.Press("a")
	driver.Type("seen at the desk")
	driver.Press("enter")
	records := clitest.File(t, "bus.bin", fixtures.Records())
	driver.Run(p.Open(records))
	driver.Expect("Terminal records")

	entries := recorded(t, host)[1:] // two cards, the note and the file
	if text, _ := os.ReadFile(host.Journal.Path()); len(entries) != 4 || strings.Contains(string(text), demoKeyA) || strings.Contains(string(text), "099999999999") {
		t.Fatalf("%d entries, or a secret:\n%s", len(entries), text)
	}
	entries = append(entries, sessions.Entry{Kind: sessions.KindCard}, sessions.Entry{Kind: sessions.KindCard, Card: &sessions.Card{Memory: sessions.Hex{Data: []byte{1}}}})
	driver.Run(host.Replay(tui.Recording{Entries: entries, Earlier: func(int) *sessions.Entry { return &entries[0] }}, 1))
	driver.Expect("REPLAY", "PASS  Zibo ordinary card 20010001: in order, balance 26.80", "8 fields differ", "seen at the desk")
	driver.Press("z")
	driver.Reject("As recorded", "unread  ", "partly read")
	driver.ExpectAnySize()
	reader.Insert(virtualcard.Classic(fixtures.CatalanCard()))
	driver.Press("]", "]")
	driver.Expect("Terminal records")
	if err := os.Remove(records); err != nil {
		t.Fatal(err)
	}
	driver.Press("]")
	driver.Expect("does not hold a card's memory")
	driver.Press("]", "[", "[")
	driver.Expect("As recorded", "has changed")
	if count := len(recorded(t, host)); count != 5 {
		t.Errorf("the replay left %d entries", count)
	}
	driver.Press("esc")
	driver.Expect("PASS  Catalan")
}

func TestOpenedKeyFileIsUsed(t *testing.T) {
	driver, p, reader := start(t)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("UNDECIDED", "its key A is needed")
	driver.Run(p.Open(clitest.File(t, "depot.keys", fixtures.CardKeys())))
	driver.Expect("PASS")
}
