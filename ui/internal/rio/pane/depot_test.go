package pane_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/input"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/pane"
	"farescope/ui/internal/rio/riotest"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

func answer(screen *tuitest.Driver, keys ...string) {
	for _, text := range keys {
		screen.Type(text)
		screen.Press("enter")
	}
}

func TestADepotIsOneListWithItsProblemsAndHistories(t *testing.T) {
	tree := fixtures.RioDepot()
	for _, name := range []string{"rio-lines.csv", "rio-errors.csv", "rio-names.yaml"} {
		delete(tree, name)
	}
	for _, path := range []string{riotest.Folder(t, tree), clitest.File(t, "depot.zip", riotest.Zip(t, tree))} {
		screen, shown := show(t, path)
		if sample, err := input.Peek(path); err != nil || !shown.Recognises(sample) {
			t.Errorf("%s is not recognised (%v)", path, err)
		}
		screen.Expect("3 files", "2 warnings", "2 depots: 1 BIN0 waiting, 3 BIN1 converted, 1 BIN2 failed", "47601-20160104.txt")
		screen.Press("n")
		screen.Expect("47602-20160104.txt", "The total of application 500")
		screen.Press("n")
		screen.Expect("47603-20160104.txt", "has transaction")
		screen.Press("down")
		screen.Expect("type 05 v1, card rejected")
		screen.Press("c")
		screen.Expect("Only card 01.08.10000000-9", "type 05 v1, card rejected")
		screen.ExpectAnySize()
		screen.Press("g")
		screen.Expect("47601-20160104.txt", "2016-01-04 05:21:03")
		answer(screen, "F47602")
		screen.Expect("bus 47602", "Line 1 ·")
		screen.Reject("Only card")
		screen.Press("s")
		screen.Expect("286 passengers", "05:00  ███")
		screen.Press("esc", "i")
		screen.Expect("No use is repeated: 1 warning")
	}
}

func TestFiltersNarrowOneAnother(t *testing.T) {
	screen, _ := show(t, clitest.File(t, "day.txt", riotest.Lines(
		"100", "5 time=3600", "2 time=3700", "5 time=7200 serial=2 chip=2", "5 time=7300 design=32", "5 date=4753 time=3600")))
	screen.Expect("6 records")
	for _, step := range []struct {
		keys []string
		want []string
	}{
		{[]string{"ftype", "rejected"}, []string{"Only type 05", "1/4"}},
		{[]string{"ftime", "01:00-01:59"}, []string{"Only type 05, 01:00-01:59", "1/2"}},
		{[]string{"ftime", "2016-01-04 01:30-02:01"}, []string{"Line 4 ·", "1/2"}},
		{[]string{"fproblems"}, []string{"Line 5 ·", "1/1"}},
		{[]string{"fcard", "1.8.2"}, []string{"No record passes the filter"}},
		{[]string{"fall"}, []string{"Records", "1/6"}},
		{[]string{"ftime", "23-1"}, []string{"Line 2 ·", "1/3"}},
		{[]string{"ftime", "2016-01-05"}, []string{"Line 6 ·", "1/1"}},
		{[]string{"ftime", "noon"}, []string{"this is not a time"}},
	} {
		answer(screen, step.keys...)
		screen.Expect(step.want...)
		screen.ExpectAnySize()
	}
}

func TestGoingToALineOrAnOffset(t *testing.T) {
	content := append(riotest.Lines("100"), bytes.Repeat(riotest.Lines("5"), 9000)...) // 28 bytes, then 68 each
	for _, path := range []string{clitest.File(t, "day.txt", content), clitest.File(t, "day.gz", riotest.Gzip(t, content))} {
		screen, _ := show(t, path)
		screen.Expect("9001 records")
		for _, step := range [][]string{
			{":7000", "Line 7000 ·"}, {":@340085", "Line 5002 ·", "▸  Error code"}, {":0x1C", "Line 2 ·"}, {":99999", "nearest is on line 9001"},
		} {
			answer(screen, step[0])
			screen.Expect(step[1:]...)
		}
	}
}

func recordedFiles(t *testing.T, host *tui.Host) (entries []sessions.Entry) {
	t.Helper()
	if err := sessions.Search(host.Settings.Sessions.Folder(), `"kind":"file"`, func(_ string, e sessions.Entry) { entries = append(entries, e) }); err != nil {
		t.Fatal(err)
	}
	return entries
}

func TestAFileIsRecordedAnnotatedAndReplayed(t *testing.T) {
	content, host := fixtures.RioDamagedDay(), tuitest.Host(t)
	path := clitest.File(t, "day.txt", content)
	shown := pane.New(host, path)
	screen := tuitest.Start(t, host, shown)
	screen.Resize(200, 30)
	screen.Expect("4 damaged")
	entries := recordedFiles(t, host)
	if want := sessions.FileEntry(path, "rio", content); len(entries) != 1 || *entries[0].File != *want.File || entries[0].Findings[0].Code != "rio.field" {
		t.Fatalf("%+v", entries)
	}
	answer(screen, "aask the depot")
	screen.Run(shown.Open(clitest.File(t, "renamed.txt", content)))
	screen.Expect("renamed.txt", "✎ ask the depot", "file header ✎")

	screen.Run(shown.Open(clitest.File(t, "sound.txt", fixtures.RioDay())))
	screen.Expect("PASS")
	replay := func(want ...string) {
		screen.Run(host.Replay(tui.Recording{Entries: entries}, 0))
		screen.Expect(want...)
		screen.ExpectAnySize()
		screen.Press("esc")
		screen.Expect("PASS", "sound.txt")
	}
	replay("4 damaged", "✎ ask the depot")
	if err := os.WriteFile(path, content[1:], 0o600); err != nil {
		t.Fatal(err)
	}
	replay("As recorded: 184 records", "has changed since it was recorded", `Debited is "00038O"`)
	entries[0].File.Path = filepath.Join(t.TempDir(), "none.txt")
	replay("is no longer there")
	if got := len(recordedFiles(t, host)); got != 3 || shown.Replays(sessions.Entry{Kind: sessions.KindFile}) {
		t.Errorf("%d files are recorded, want the 3 that were opened", got)
	}
}

func TestALargeFileIsFilteredAndRecordedOnceItIsRead(t *testing.T) {
	host := tuitest.Host(t)
	content := append(riotest.Lines("100"), bytes.Repeat(riotest.Lines("2 status=1"), 20_000)...)
	screen := tuitest.Start(t, host, pane.New(host, clitest.File(t, "day.txt", append(content, riotest.Lines("5 time=1")...))))
	screen.Expect("file header")
	opened := recordedFiles(t, host)[0]
	if report := audit.Review(opened); opened.File.Size != 4_960_096 || !strings.Contains(report.Findings[0].Message, "still being read") {
		t.Errorf("%+v is reviewed as %+v", opened.File, report)
	}
	screen.Press("p")
	screen.Expect("Only problems", "Line 20002 ·", "The clock goes back")
}

func TestTheFirstFileOfALargeDepotIsRecordedBeforeItIsShown(t *testing.T) {
	host := tuitest.Host(t)
	folder := riotest.Folder(t, map[string][]byte{"a.txt": fixtures.RioDamagedDay(), "b.txt": bytes.Repeat(riotest.Lines("2 status=1"), 20_000)})
	shown := pane.New(host, "")
	opened := shown.Open(folder)()
	defer func() { shown.Update(opened); _ = shown.Close() }()
	entries := recordedFiles(t, host)
	if len(entries) != 1 || entries[0].File.SHA256 == "" || !strings.Contains(entries[0].Headline, "184 records, 4 damaged") {
		t.Errorf("%+v", entries)
	}
}

func TestEveryOverlayFitsAnySize(t *testing.T) {
	screen, _ := show(t, clitest.File(t, "day.txt", fixtures.RioDamagedDay()))
	screen.Expect("4 damaged")
	for _, overlay := range [][2]string{
		{"f", "Problems only"}, {"ftype\n", "state change"}, {"fcard\n", "the printed number"}, {"ftime\n", "08:00-09:30"},
		{"s", "passengers and"}, {"i", "Checks · day.txt"}, {"F", "Files"}, {":", "Go to, in day.txt"}, {"/", "Search"},
	} {
		keys, enter := strings.CutSuffix(overlay[0], "\n")
		if screen.Type(keys); enter {
			screen.Press("enter")
		}
		screen.Expect(overlay[1])
		screen.ExpectAnySize()
		screen.Press("esc")
	}
}
