package export

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

// Workbook writes an Excel workbook with a sheet for each type that has records,
// and further sheets for the rows beyond Excel's limit.
func (e Export) Workbook(ctx context.Context, set *depot.Set, out io.Writer) (*Result, error) {
	return e.workbook(ctx, set, out, excelize.TotalRows)
}

func (e Export) workbook(ctx context.Context, set *depot.Set, out io.Writer, rowLimit int) (*Result, error) {
	book := &workbook{file: excelize.NewFile(), out: out, tables: e.tables(), rowLimit: rowLimit, current: map[*table]*sheet{}}
	defer func() { _ = book.file.Close() }() // which removes its temporary files
	if err := book.addStyles(); err != nil {
		return nil, err
	}
	return e.run(ctx, set, book.tables, book)
}

type workbook struct {
	file     *excelize.File
	out      io.Writer
	tables   []*table
	rowLimit int

	styles  [riocard.KindUnknown]int // by kind
	heading int
	sheets  []*sheet
	current map[*table]*sheet
	cells   []any // as the library takes them
}

type sheet struct {
	*excelize.StreamWriter
	table        *table
	number, rows int
}

func (b *workbook) addStyles() (err error) {
	const text = "@"
	for kind, format := range [...]string{
		riocard.KindNumber: "0", riocard.KindIdentifier: text, riocard.KindMoney: "0.00",
		riocard.KindDate: "yyyy-mm-dd", riocard.KindTime: "hh:mm:ss", riocard.KindText: text,
	} {
		if b.styles[kind], err = b.file.NewStyle(&excelize.Style{CustomNumFmt: &format}); err != nil {
			return err
		}
	}
	b.heading, err = b.file.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	return err
}

// appendRow only lines the cells up, since the library takes one row at a time.
// Safe text has no tabs or line ends.
func (b *workbook) appendRow(row []byte, t *table, cells [][]byte) []byte {
	row = strconv.AppendInt(row, int64(slices.Index(b.tables, t)), 10)
	for i, cell := range cells {
		if t.columns[i].kind == riocard.KindText {
			cell = []byte(render.Safe(string(cell)))
		}
		row = append(append(row, '\t'), cell...)
	}
	return append(row, '\n')
}

func (b *workbook) write(encoded []byte) error {
	for row := range bytes.Lines(encoded) {
		cells := strings.Split(string(row[:len(row)-1]), "\t")
		index, _ := strconv.Atoi(cells[0])
		t := b.tables[index]
		s, err := b.sheetFor(t)
		if err == nil {
			b.cells = b.cells[:0]
			for i, text := range cells[1:] {
				b.cells = append(b.cells, b.cell(t.columns[i].kind, text))
			}
			err = s.add(b.cells)
		}
		if err != nil {
			return explainBuild(err)
		}
	}
	return nil
}

// cell gives a value its type. Text is stored as text, and so is never a formula.
func (b *workbook) cell(kind riocard.Kind, text string) any {
	const dayOf1970 = 25569 // as spreadsheets count
	if text == "" {
		return nil
	}
	cell := excelize.Cell{StyleID: b.styles[kind], Value: text}
	switch kind { // the texts are our own, and so parse
	case riocard.KindNumber:
		cell.Value, _ = strconv.Atoi(text)
	case riocard.KindMoney:
		centavos, _ := strconv.Atoi(text)
		cell.Value = float64(centavos) / 100
	case riocard.KindDate:
		day, _ := time.Parse(time.DateOnly, text)
		cell.Value = day.Unix()/rio.SecondsADay + dayOf1970
	case riocard.KindTime:
		at, _ := time.Parse(time.TimeOnly, text)
		cell.Value = float64(at.Hour()*3600+at.Minute()*60+at.Second()) / rio.SecondsADay
	}
	return cell
}

func (s *sheet) add(cells []any) error {
	s.rows++
	return s.SetRow("A"+strconv.Itoa(s.rows), cells)
}

func (b *workbook) sheetFor(t *table) (*sheet, error) {
	last := b.current[t]
	if last != nil && last.rows < b.rowLimit {
		return last, nil
	}
	s := &sheet{table: t, number: 1}
	name := fmt.Sprintf("%02d %s", t.recordType, strings.ReplaceAll(t.name, "/", "-"))
	if last != nil {
		s.number = last.number + 1
		name += fmt.Sprintf(" (%d)", s.number)
	}
	_, err := b.file.NewSheet(name)
	if err == nil {
		// A stream cannot state its size, and some readers stop at the A1 of a new sheet.
		err = b.file.SetSheetDimension(name, "")
	}
	if err == nil {
		s.StreamWriter, err = b.file.NewStreamWriter(name)
	}
	if err != nil {
		return nil, err
	}
	b.sheets, b.current[t] = append(b.sheets, s), s
	return s, s.start(b.heading)
}

func (s *sheet) start(style int) error {
	var headings []any
	for i, column := range s.table.columns {
		headings = append(headings, excelize.Cell{StyleID: style, Value: column.key})
		if err := s.SetColWidth(i+1, i+1, float64(max(len(time.DateOnly), len(column.key), column.width)+2)); err != nil {
			return err
		}
	}
	if err := s.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	return s.add(headings)
}

func (b *workbook) finish() error {
	if len(b.sheets) == 0 {
		if _, err := b.sheetFor(b.tables[0]); err != nil {
			return err
		}
	}
	// Arranging comes first: after a flush, the library cannot read a large sheet back.
	if err := b.arrange(); err != nil {
		return explainBuild(err)
	}
	for _, s := range b.sheets {
		if err := s.Flush(); err != nil {
			return explainBuild(err)
		}
	}
	return b.file.Write(b.out)
}

// arrange orders the sheets by type, and drops the blank one of a new workbook.
func (b *workbook) arrange() error {
	slices.SortStableFunc(b.sheets, func(x, y *sheet) int { return x.table.recordType - y.table.recordType })
	blank := b.file.GetSheetName(0)
	for _, s := range b.sheets {
		if err := b.file.MoveSheet(s.Sheet, blank); err != nil {
			return err
		}
	}
	err := b.file.DeleteSheet(blank)
	b.file.SetActiveSheet(0)
	return err
}

func explainBuild(err error) error {
	return fmt.Errorf("the workbook cannot be built (%w); set TMPDIR to a folder that has room, or export CSV", err)
}
