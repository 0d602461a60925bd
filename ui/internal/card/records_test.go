package card_test

import (
	"path/filepath"
	"strings"
	"testing"

	"farescope/fixtures"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli/clitest"
)

func TestRecordsAsAList(t *testing.T) {
	records, err := card.LoadRecords(clitest.File(t, fixtures.RecordsFile, fixtures.Records()), nil)
	if err != nil {
		t.Fatal(err)
	}
	entry := records.Entry()
	if !filepath.IsAbs(entry.File.Path) || !strings.Contains(entry.Headline, "the sequence lacks 2 rides") {
		t.Errorf("%+v", entry)
	}
	origins := map[int64]bool{}
	var problems []string
	for index := range records.Len() {
		item := records.Item(index)
		if item.Subject != entry.Subject || origins[item.Origin] || len(item.Fields) == 0 {
			t.Errorf("row %d: %+v", index, item)
		}
		origins[item.Origin] = true
		if row := records.Row(index); row.Problem {
			problems = append(problems, row.Line.String())
		}
	}
	if len(problems) != 1 || !strings.Contains(problems[0], " 1215 ") {
		t.Errorf("the problems are %q, want the ride after the gap", problems)
	}
}
