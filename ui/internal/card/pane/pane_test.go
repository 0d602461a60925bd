package pane_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"farescope/devices/virtualcard"
	"farescope/fixtures"
	"farescope/ui/internal/card/pane"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

func start(t *testing.T, keys ...string) (*tuitest.Driver, *pane.Pane, *virtualcard.Reader) {
	chosen := settings.Defaults()
	chosen.Card.Keys = keys
	host, reader := tui.NewHost(chosen), virtualcard.NewReader("Desk reader")
	p := pane.New(host, reader)
	driver := tuitest.Start(t, host, p)
	driver.Expect("Lay a card on Desk reader")
	return driver, p, reader
}

const demoKeyA = "44454D4FA001"

func TestEveryDemoCard(t *testing.T) {
	host, folder := tui.NewHost(settings.Defaults()), t.TempDir()
	p, err := pane.NewDemo(host, folder)
	if err != nil {
		t.Fatal(err)
	}
	driver := tuitest.Start(t, host, p)
	driver.Expect("Reading the card", "s swap card", "PASS  Zibo ordinary card 20010001")
	driver.Press("s")
	driver.Expect("FAIL  Catalan card 3000000002", "Sector 5 · title 1", "found 66, expected 54", "[66]")
	driver.ExpectAnySize()
	verdicts := []string{"PASS", "FAIL", "PASS", "FAIL", "FAIL", "FAIL", "PASS", "PASS", "PASS", "UNDECIDED", "PASS", "PASS"}
	for i, sample := range fixtures.Cards() {
		driver.Run(p.Open(filepath.Join(folder, sample.File)))
		driver.Expect("dump "+sample.File, verdicts[i])
	}
}

func TestSecretsAreMaskedInEveryRow(t *testing.T) {
	driver, _, reader := start(t, demoKeyA)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("PASS")
	driver.Resize(140, 60)
	for range 18 {
		driver.Reject("示例", "44 45 4D 4F A0", "099999999999")
		driver.Press("down")
	}
	driver.Press("home", "R")
	driver.Expect("示例", "44 45 4D 4F A0")
}

func TestOptionsJudgeTheCardAgain(t *testing.T) {
	driver, _, reader := start(t, demoKeyA)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("PASS")
	answer := func(texts ...string) {
		for _, text := range texts {
			driver.Paste(text)
			driver.Press("enter")
		}
	}
	driver.Press("e")
	answer("fare", "much")
	driver.Expect("is not an amount")
	driver.Press("ctrl+u")
	answer("30")
	driver.Expect("FAIL", "below the fare")
	driver.Press("e")
	answer("layout", "raw")
	driver.Expect("UNDECIDED")
}

func TestKeysAreAddedAndTheCardSaved(t *testing.T) {
	driver, _, reader := start(t)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("UNDECIDED", "K keys")
	driver.Press("K")
	driver.Paste(clitest.File(t, "depot.keys", fixtures.CardKeys()))
	driver.Press("enter")
	driver.Expect("PASS")
	driver.Press("w")
	driver.Expect("card-2B0C0101.nfc")
	driver.Press("esc")
	out := filepath.Join(t.TempDir(), "out.mfd")
	for _, message := range []string{"Saved", "exists"} {
		driver.Press("w", "ctrl+u")
		driver.Paste(out)
		driver.Press("enter")
		driver.Expect(message)
	}
	if info, err := os.Stat(out); err != nil || info.Size() != 1024 {
		t.Errorf("%v, %v", info, err)
	}
}

func TestTroubleIsShownAndOutlived(t *testing.T) {
	driver, _, reader := start(t, demoKeyA)
	reader.Insert(virtualcard.DESFire())
	driver.Expect("Not read", "DESFire")
	card := virtualcard.Classic(fixtures.CatalanCard())
	reader.RemoveAfter(12)
	reader.Insert(card)
	driver.Expect("UNDECIDED", "cut short", "no card")
	driver.ExpectAnySize()
	reader.SetPlugged(false)
	driver.Expect("no reader")
	reader.SetPlugged(true)
	reader.Insert(card)
	driver.Expect("PASS", "card present")
}

func TestHeaderKeepsTheStateOnANarrowScreen(t *testing.T) {
	host, reader := tuitest.Host(t), virtualcard.NewReader("ACS ACR122U PICC Interface 00 00")
	driver := tuitest.Start(t, host, pane.New(host, reader))
	driver.Resize(40, 24) // leaves the header as little room as five tabs do at 80
	driver.Expect("no card · ACS")
	reader.SetRunning(false)
	driver.Expect("no PC/SC service", "No PC/SC service")
	driver.ExpectAnySize()
}

func TestBlacklistIsChosenAndDropped(t *testing.T) {
	driver, _, reader := start(t, demoKeyA)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("PASS")
	for _, answer := range []string{clitest.File(t, "list", []byte("20010001\n")), "none"} {
		driver.Press("e")
		driver.Paste("blacklist")
		driver.Press("enter")
		driver.Paste(answer)
		driver.Press("enter")
		if answer != "none" {
			driver.Expect("FAIL", "is in the blacklist")
		}
	}
	driver.Expect("PASS")
}

func TestRecordsAreSearched(t *testing.T) {
	driver, p, _ := start(t)
	driver.Run(p.Open(clitest.File(t, "bus.rec", fixtures.Records())))
	driver.Expect("Terminal records")
	driver.Press("n")
	driver.Expect("Record 17 ·", "2 rides are missing")
	for query, want := range map[string]string{"20010100": "Record 4 ·", "always zero": "Record 1 ·", "tram": `Nothing matches "tram"`} {
		driver.Press("home", "/")
		driver.Paste(query)
		driver.Press("enter")
		driver.Expect(want)
	}
	driver.ExpectAnySize()
}

func TestEveryOverlayFitsAnySize(t *testing.T) {
	driver, _, reader := start(t, demoKeyA)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	driver.Expect("PASS")
	for keys, title := range map[string]string{
		"e": "Options for this run", "e enter": "catalan", "e down enter": "empty for today", "e r e a d e r enter": "Desk reader",
		"K": "Key file", "t": "Dry run", "t r i d e": "is needed", "d": "Compare with", "d down enter": "Dump to compare with", "w": "Save a dump",
	} {
		driver.Press(strings.Fields(keys)...)
		driver.Expect(title)
		driver.ExpectAnySize()
		driver.Press("esc")
	}
}
