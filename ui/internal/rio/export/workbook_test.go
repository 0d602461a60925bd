package export

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"testing"

	"github.com/xuri/excelize/v2"

	"farescope/ui/internal/rio/depot"
	"farescope/ui/internal/rio/riotest"
)

func TestAWorkbookKeepsTypesAndGoesOnBeyondTheRowLimit(t *testing.T) {
	file := riotest.Lines("100", "5", "2 version=9 chip=99999999999999999991 debited=380 signature==1+1", "2", "2", "10")
	var out bytes.Buffer
	if _, err := (Export{Types: Types()}).workbook(t.Context(), depot.Gather([]string{"-"}, bytes.NewReader(file)), &out, 3); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprintf("%q", book.GetSheetList()); got != `["02 card use" "02 card use (2)" "05 card rejected" "10 crew sign on-off" "100 file header"]` {
		t.Fatal(got)
	}
	rows, _ := book.GetRows("02 card use")
	if more, _ := book.GetRows("02 card use (2)"); len(rows) != 3 || len(more) != 2 || more[1][1] != "5" {
		t.Fatal(rows, more)
	}
	wanted := map[string]string{"chip": "99999999999999999991", "debited": "3.80", "date": "2016-01-04", "time": "08:00:00", "fare": "", "signature": "=1+1"}
	for i, key := range rows[0][:len(rows[1])] {
		cell, _ := excelize.CoordinatesToCellName(i+1, 2)
		formula, _ := book.GetCellFormula("02 card use", cell)
		kind, _ := book.GetCellType("02 card use", cell)
		if want, found := wanted[key]; found && (rows[1][i] != want || formula != "" || (kind == excelize.CellTypeInlineString) != (key == "chip" || key == "signature")) {
			t.Errorf("%s is %q, of type %v with formula %q", key, rows[1][i], kind, formula)
		}
	}
}

// The library moves a sheet to a temporary file at 16 MiB.
func TestASheetTooLargeForMemoryIsWrittenWhole(t *testing.T) {
	const rows = 12_000
	var out bytes.Buffer
	file := bytes.NewReader(append(bytes.Repeat(riotest.Lines("2"), rows), riotest.Lines("1")...))
	if _, err := (Export{Types: Types()}).Workbook(t.Context(), depot.Gather([]string{"-"}, file), &out); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(out.Bytes()), int64(out.Len()))
	if err != nil {
		t.Fatal(err)
	}
	sheet, err := fs.ReadFile(archive, "xl/worksheets/sheet2.xml")
	if got := bytes.Count(sheet, []byte("</row>")); err != nil || len(sheet) < excelize.StreamChunkSize || got != 1+rows {
		t.Errorf("%d rows in %d bytes, %v", got, len(sheet), err)
	}
	if bytes.Contains(sheet, []byte("<dimension")) {
		t.Error("the sheet states a size, which was not known when it was begun")
	}
}
