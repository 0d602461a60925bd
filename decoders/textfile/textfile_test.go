package textfile

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	for name, saved := range map[string]string{
		"clean":          "São\nb\n",
		"mark":           "\xEF\xBB\xBFSão\r\nb\r\n",
		"CR":             "São\rb\r",
		"Ctrl-Z":         "São\r\nb\r\n\x1a",
		"Windows-1252":   "S\xE3o\r\nb\r\n",
		"UTF-16LE":       "\xFF\xFES\x00\xE3\x00o\x00\r\x00\n\x00b\x00\n\x00",
		"UTF-16BE":       "\xFE\xFF\x00S\x00\xE3\x00o\x00\n\x00b\x00\n",
		"UTF-16 no mark": "S\x00\xE3\x00o\x00\n\x00b\x00\n\x00",
	} {
		if got := Decode([]byte(saved)); got != "São\nb\n" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestTableAsSpreadsheetsSaveIt(t *testing.T) {
	want := []string{"0012", "Praça, norte"}
	for name, saved := range map[string]string{
		"commas":     "Lines\n\n0012,\"Praça, norte\"\n",
		"semicolons": "Lines;;\r\n;;\r\n0012;Pra\xE7a, norte;\r\n",
		"tabs":       "Lines\n# note\n'0012\tPraça, norte\n",
		"declared":   "sep=|\nLines\n=\"0012\"| Praça, norte \n",
	} {
		rows, err := Table([]byte(saved))
		if err != nil || len(rows) != 2 || rows[1].Line != 3 || !reflect.DeepEqual(rows[1].Cells, want) {
			t.Errorf("%s: got %+v, %v", name, rows, err)
		}
	}
}

func TestWorkbookIsNotTakenForATable(t *testing.T) {
	if _, err := Table([]byte("PK\x03\x04\x14\x00")); err == nil || !strings.Contains(err.Error(), "as CSV") {
		t.Errorf("got %v", err)
	}
}

func FuzzTable(f *testing.F) {
	f.Add([]byte("sep=;\na;\"b\"\r\n"))
	f.Add([]byte("\xFF\xFEa\x00,\x00b"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if !utf8.ValidString(Decode(data)) {
			t.Error("the text is not UTF-8")
		}
		rows, _ := Table(data)
		for _, row := range rows {
			if row.Line < 1 || len(row.Cells) == 0 {
				t.Errorf("empty or unplaced row %+v", row)
			}
		}
	})
}

func TestFailedFormulaIsNotAComment(t *testing.T) {
	rows, err := Table([]byte("#N/A;1\n# remark\n#VALOR!;2\n"))
	if err != nil || len(rows) != 2 || rows[0].Cells[0] != "#N/A" || rows[1].Line != 3 {
		t.Errorf("got %+v, %v", rows, err)
	}
}
