package audit_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
	"farescope/ui/internal/rio/riotest"
)

func check(t *testing.T, limit int, files ...[]byte) *audit.Result {
	t.Helper()
	named := map[string][]byte{}
	for i, file := range files {
		named[fmt.Sprintf("%c.txt", 'a'+i)] = file
	}
	result, err := (&audit.Auditor{Limit: limit}).Run(t.Context(), depot.Gather([]string{riotest.Folder(t, named)}, nil))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestChecksAcrossRecords(t *testing.T) {
	const use1, use2 = "2 tsn=1 debited=380", "2 tsn=2 debited=380"
	for _, c := range []struct{ name, records, want, says string }{
		{"no header", "1;45", "1 error rio.header record_type", "starts with type 01"},
		{"a second header restarts the checks", "100;" + use1 + ";100 bus=2;2 tsn=1 bus=2 time=5 chip=9", "3 error rio.header record_type", ""},

		{"totals before their change", "100;1;" + use1 + ";" + use2 + ";3 passengers=2 amount=760;1", "", ""},
		{"totals after their change", "100;1;" + use1 + ";1;36 entries=1;3 amount=380;" + use2, "5 info rio.entry_exit exits", ""},
		{"totals on both sides", "100;1;" + use1 + ";2 application=400;3 amount=380;1;3 application=400;1", "", ""},
		{"an open period", "100;1;" + use1, "", ""},
		{"a wrong count", "100;" + use1 + ";3 passengers=2 amount=380;1", "3 warning rio.totals passengers", "2 passengers and R$ 3,80; expected 1 passenger and R$ 3,80"},
		{"a repeated total", "100;" + use1 + ";3 amount=380;3 amount=380;1", "4 warning rio.totals passengers", "added up from 2 records, is 2 passengers"},
		{"a wrong amount", "100;" + use1 + ";1;3 amount=381", "4 warning rio.totals amount", "R$ 3,81"},
		{"no total", "100;1;" + use1 + ";1;1", "3 warning rio.totals application", "no total for application 100 of issuer 1"},
		{"another issuer's total", "100;" + use1 + ";3 amount=380 application_issuer=2;1",
			"2 warning rio.totals application;3 warning rio.totals passengers", "by the button"},
		{"failed uses are not counted", "100;" + use1 + ";2 status=1 debited=380;2 status=2 application=400;3 amount=380;1", "", ""},
		{"failed uses were counted", "100;" + use1 + ";2 status=1;3 passengers=2 amount=380;1", "4 warning rio.totals passengers", "would agree"},
		{"a damaged use", "100;2 debited=38O;3 amount=380;1;" + use2 + ";1",
			"2 error rio.field debited;3 skipped rio.totals application;5 warning rio.totals application", ""},

		{"details in order", "100;20;21;21;22;23;20", "", ""},
		{"details astray", "100;21;20;23;22;21", "2 warning rio.order record_type;4 warning rio.order record_type;6 warning rio.order record_type", "expected type 22 or 23"},

		{"the clock goes back once", "100;5 time=100;5 time=99;5 time=99", "3 warning rio.clock time", "00:01:39; expected 2016-01-04 00:01:40 (line 2)"},
		{"midnight, and dates that are no stamp", "100;5 time=86399;5 date=0;31 date=4753 time=0 purse_a_date=1", "", ""},
		{"a restart", "100;5;45 date=1", "3 warning rio.clock time", "restarted (type 45) on line 3"},

		{"another bus", "100;10 bus=2;7 origin_bus=3;22 service_bus=4;42 card_bus=5", "2 warning rio.bus bus", "is 2; expected 1"},

		{"a repeated line", "100;" + use1 + ";" + use1, "3 warning rio.duplicate tsn", "twice, both at 2016-01-04 08:00:00: here and on line 2"},
		{"a repeated number", "100;5;" + use1 + ";2 version=5 tsn=1 time=28801", "4 warning rio.duplicate tsn", "had it at 2016-01-04 08:00:00 (line 3)"},
		{"no duplicates", "100;2;2 status=1;2 serial=2;2 design=7;2 issuer=2;2 application=400", "", ""},

		{"two check digits", "100;39;5 check_digit=3;31 check_digit=4", "4 warning rio.card check_digit", "digit 4; expected 3"},
		{"two chips", "100;5 chip=99999999999999999991;5 chip=19999999999999999991", "3 warning rio.card chip", "expected 99999999999999999991"},
	} {
		file := riotest.Lines(strings.Split(c.records, ";")...)
		var got []string
		said := ""
		for _, f := range check(t, 10, file).Listed() {
			got, said = append(got, fmt.Sprint(f.Line, " ", f.Severity, " ", f.Code, " ", f.Field)), said+f.Message+f.Advice
			if line := 1 + bytes.Count(file[:*f.Offset], []byte("\n")); line != f.Line || *f.Offset != f.Record.Offset+f.Span.Start/8 {
				t.Errorf("%s: offset %d is not at line %d's %s", c.name, *f.Offset, f.Line, f.Field)
			}
		}
		if strings.Join(got, ";") != c.want || !strings.Contains(said, c.says) {
			t.Errorf("%s: got %q, saying %s", c.name, got, said)
		}
	}
}

func TestNoCheckPassesWhenNothingWasRead(t *testing.T) {
	report := check(t, 3, nil, []byte("<BPe/>")).Report()
	if report.Headline != "2 files, none readable" || report.Checks[0].Key != "files" || report.Checks[0].Outcome != decoders.Failed ||
		slices.ContainsFunc(report.Checks[1:], func(c decoders.Check) bool { return c.Outcome != decoders.NotChecked }) {
		t.Errorf("%s: %+v", report.Headline, report.Checks)
	}
}

func TestTheFixturesAreWhatTheyClaim(t *testing.T) {
	var trips bytes.Buffer
	if err := fixtures.WriteRioTrips(&trips, 5000); err != nil {
		t.Fatal(err)
	}
	for _, file := range [][]byte{fixtures.RioDay(), trips.Bytes()} {
		if result := check(t, 3, file); result.Tally.Errors+result.Tally.Warnings > 0 {
			t.Error(result.Listed()[0].Message)
		}
	}
}

func TestDuplicatesAcrossFilesAreExactlyThoseThatAMapFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 3))
	template := riotest.Lines("2")
	seen, files := map[[2]int]bool{}, make([][]byte, 3)
	var want, got []string
	for i := range files {
		files[i] = riotest.Lines("100")
		for line := 2; line <= 4000; line++ {
			use := [2]int{random.IntN(3000), random.IntN(12)}
			files[i] = fmt.Appendf(files[i], "%s%08d%s%05d%s", template[:21], use[0], template[29:57], use[1], template[62:])
			if seen[use] {
				want = append(want, fmt.Sprintf("%c.txt %d", 'a'+i, line))
			}
			seen[use] = true
		}
	}
	listed := check(t, 1_000_000, files...).Listed()
	for _, finding := range listed {
		got = append(got, fmt.Sprint(filepath.Base(finding.File), " ", finding.Line))
	}
	if !slices.Equal(got, want) || !slices.ContainsFunc(listed, func(l audit.Listed) bool { return strings.Contains(l.Message, " of a.txt") }) {
		t.Errorf("%d duplicates, want %d", len(got), len(want))
	}
}

func TestRepeatsAreAllCountedAndFewListed(t *testing.T) {
	file := append(riotest.Lines("100"), bytes.Repeat(riotest.Lines("5 time=99999"), 20_000)...)
	result := check(t, 2, file, file)
	group := result.Groups[0]
	if len(result.Groups) != 1 || group.Count != 40_000 || group.Files != 2 || len(group.Listed) != 3 || result.Tally.Damaged != 40_000 {
		t.Errorf("%d groups, the first of %d with %d listed; %+v", len(result.Groups), group.Count, len(group.Listed), result.Tally)
	}
}

func TestAReviewShowsTheRecordsThatMatterOrSaysWhyNot(t *testing.T) {
	content := append(fixtures.RioDamagedDay(), riotest.Lines("5 time=1")...)
	path := filepath.Join(riotest.Folder(t, map[string][]byte{"day.txt": content}), "day.txt")
	entry := sessions.FileEntry(path, audit.Format, content).Judged(decoders.Report{Verdict: decoders.Fail, Headline: "4 damaged"})
	report := audit.Review(entry)
	debited := decoders.Find(report.Fields, "line_10", "debited")
	if report.Verdict != decoders.Fail || debited == nil || string(report.Bytes.Slice(debited.Span).Data) != "00038O" ||
		debited.Findings[0].Span != debited.Span || decoders.Find(report.Fields, "line_185", "time").Findings[0].Code != "rio.clock" {
		t.Fatalf("%+v", report)
	}
	for want, change := range map[string]func() error{
		"has changed":        func() error { return os.WriteFile(path, fixtures.RioDay(), 0o600) },
		"is no longer there": func() error { return os.RemoveAll(path) },
	} {
		if err := change(); err != nil {
			t.Fatal(err)
		}
		if report := audit.Review(entry); report.Fields != nil || report.Verdict != decoders.Fail || !strings.Contains(report.Findings[0].Message, want) {
			t.Errorf("%+v", report)
		}
	}
}
