package pane_test

import (
	"os"
	"path/filepath"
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
