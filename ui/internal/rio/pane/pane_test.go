package pane_test

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"farescope/fixtures"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/input"
	"farescope/ui/internal/rio/pane"
	"farescope/ui/internal/tui/tuitest"
)

func show(t *testing.T, path string) (*tuitest.Driver, *pane.Pane) {
	host := tuitest.Host(t)
	shown := pane.New(host, path)
	return tuitest.Start(t, host, shown), shown
}

// trips is a file of many pages, with the signature of some lines replaced.
func trips(t *testing.T, records int, signatures map[int]string) string {
	var file bytes.Buffer
	if err := fixtures.WriteRioTrips(&file, records); err != nil {
		t.Fatal(err)
	}
	lines := slices.Collect(bytes.Lines(file.Bytes()))
	for number, signature := range signatures {
		line := lines[number-1]
		lines[number-1] = slices.Concat(line[:len(line)-6], []byte(signature+"\r\n"))
	}
	return clitest.File(t, "trips.txt", slices.Concat(lines...))
}

func TestWithoutAFileItSaysHowToOpenOne(t *testing.T) {
	screen, _ := show(t, "")
	screen.Expect("Press o to open a garage file")
	screen.Press("n", "/", "down")
	screen.ExpectAnySize()
}

func TestProblemsAreVisitedInOrder(t *testing.T) {
	screen, _ := show(t, clitest.File(t, "day.txt", fixtures.RioDamagedDay()))
	screen.Expect("FAIL", "4 damaged", "1 warning", "file header", "42 REDENTOR")
	for _, want := range []string{`Debited is "00038O"`, "length is 131", "U+00E7", "type 02 version 12", "padded with spaces", `Debited is "00038O"`} {
		screen.Press("n")
		screen.Expect(want)
	}
	screen.Expect("+74", "[30 30 30 33 38 4F]")
	screen.Press("N")
	screen.Expect("padded with spaces")
	screen.ExpectAnySize()
}

func TestALongFileIsReadOnDemand(t *testing.T) {
	screen, _ := show(t, trips(t, 3000, map[int]string{700: "x", 701: "x", 1500: "MaRk", 2900: "x"}))
	screen.Expect("3000 records, 3 damaged (first on line 700)")
	for _, step := range [][2]string{
		{"G", "Line 3000 ·"}, {"n", "Line 700 ·"}, {"n", "Line 701 ·"}, {"n", "Line 2900 ·"},
		{"N", "Line 701 ·"}, {"N", "Line 700 ·"}, {"N", "Line 2900 ·"}, {"g", "Line 1 ·"},
	} {
		screen.Press(step[0])
		screen.Expect(step[1])
	}
	screen.Type("/signature mark")
	screen.Press("enter")
	screen.Expect("Line 1500 ·", "▸  Signature")
	screen.Type("/bus mark") // both words are in the record, but not in one field
	screen.Press("enter")
	screen.Expect(`Nothing matches "bus mark".`)
}

func TestASearchDoesNotHoldUpTheKeys(t *testing.T) {
	screen, _ := show(t, clitest.File(t, "day.txt", fixtures.RioDay()))
	screen.Expect("PASS")
	screen.Type("/RODOVIÁRIO")
	screen.Press("enter")
	screen.Expect("searching…", "esc stop")
	screen.Press("down", "esc")
	screen.Expect("Line 2 ·")
	screen.Reject("searching…")
	screen.Press("n")
	screen.Expect("No record has a problem.")
	screen.Type("/NÚMERO DE SÉRIE")
	screen.Press("enter")
	screen.Expect("▸  Card serial")
}

func TestAFileThatDoesNotOpenIsExplained(t *testing.T) {
	binary := clitest.File(t, "TG0001.BIN1", []byte{0, 1, 2, 0xF3})
	screen, shown := show(t, binary)
	screen.Resize(300, 24)
	screen.Expect("is a validator's BIN file")
	screen.Run(shown.Open(clitest.File(t, "day.txt", fixtures.RioDay())))
	screen.Expect("PASS")
	screen.Run(shown.Open(binary))
	screen.Expect("is a validator's BIN file", "file header")
}

func TestAFileCutAfterItWasIndexedIsReported(t *testing.T) {
	path := trips(t, 3000, nil)
	screen, _ := show(t, path)
	screen.Resize(300, 24)
	screen.Expect("3000 records")
	if err := os.Truncate(path, 500_000); err != nil {
		t.Fatal(err)
	}
	screen.Press("G")
	screen.Expect("has changed since it was opened")
}

func TestItRecognisesOnlyGarageFiles(t *testing.T) {
	_, shown := show(t, "")
	for head, want := range map[string]bool{
		string(fixtures.RioDay()): true, string(fixtures.RioDay()[28:]): true,
		"00100000000000000000000000000000\n": false, "<BPe/>": false, "100 things to do on a bus!\n": false,
	} {
		if got := shown.Recognises(input.Sample{Path: "file", Head: []byte(head)}); got != want {
			t.Errorf("%.40q: got %t", head, got)
		}
	}
}
