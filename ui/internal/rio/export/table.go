// Package export writes the records of one type as a table, with the columns of
// all its versions.
package export

import (
	"context"
	"slices"
	"strconv"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

// column is a field, the name of its code, or something said about the record.
type column struct {
	key   string
	kind  riocard.Kind
	width int
	names map[int64]string // if it is the name of the field before it
}

// The columns around the fields.
const (
	fileKey, lineKey = "file", "file_line"
	groupKey         = "counter"
	problemsKey      = "problems"
)

// table is the shape of one record type's rows.
type table struct {
	recordType int
	name       string
	columns    []column
	grouped    bool // a record has a row for each repeating group
}

// Types lists the record types.
func Types() []int {
	var types []int
	for _, layout := range riocard.Layouts() {
		types = append(types, layout.Type)
	}
	return slices.Compact(types)
}

func newTable(recordType int, names rio.Names) *table {
	t := &table{recordType: recordType}
	var fields []column
	for _, layout := range slices.Backward(riocard.Layouts()) {
		if layout.Type == recordType {
			t.name, t.grouped, fields = layout.Name, layout.Fields[len(layout.Fields)-1].Group > 0, unite(fields, layout.Fields)
		}
	}
	t.columns = []column{{key: fileKey, kind: riocard.KindText, width: 30}, {key: lineKey}}
	if t.grouped {
		t.columns = append(t.columns, column{key: groupKey})
	}
	for _, field := range fields {
		t.columns = append(t.columns, field)
		if named := names.For(field.key); named != nil {
			t.columns = append(t.columns, column{key: field.key + "_name", kind: riocard.KindText, width: 24, names: named})
		}
	}
	t.columns = append(t.columns, column{key: problemsKey, kind: riocard.KindText})
	return t
}

// unite puts each new field after the one that it follows in its own layout.
func unite(columns []column, fields []riocard.Field) []column {
	next := 0
	for _, field := range fields {
		at := indexOf(columns, field.Key)
		if at < 0 {
			at, columns = next, slices.Insert(columns, next, column{key: field.Key, kind: field.Kind, width: field.Width})
		}
		next = at + 1
	}
	return columns
}

func indexOf(columns []column, key string) int {
	return slices.IndexFunc(columns, func(c column) bool { return c.key == key })
}

// format writes rows.
type format interface {
	// appendRow may run on several goroutines. A cell is a value as
	// Record.AppendValue gives it, or nil.
	appendRow(encoded []byte, t *table, cells [][]byte) []byte
	// write takes what appendRow made, in order.
	write(encoded []byte) error
	finish() error
}

// Result says what was exported.
type Result struct {
	depot.Coverage
	Rows    int
	Damaged int // records that have an error, and so may lack values
}

// Export is a table to write.
type Export struct {
	Types    []int
	Names    rio.Names
	Progress func(*depot.File, int64)
}

func (e Export) tables() []*table {
	var tables []*table
	for _, recordType := range e.Types {
		tables = append(tables, newTable(recordType, e.Names))
	}
	return tables
}

func (e Export) run(ctx context.Context, set *depot.Set, tables []*table, out format) (*Result, error) {
	result := new(Result)
	err := set.Run(ctx, depot.Job{Finished: result.Finished, Progress: e.Progress, NewWorker: func() depot.Worker {
		return &worker{result: result, out: out, tables: tables, places: map[*riocard.Layout][]int{}}
	}})
	if err != nil {
		return result, err
	}
	return result, out.finish()
}

type worker struct {
	result  *Result
	out     format
	tables  []*table
	places  map[*riocard.Layout][]int // each field's column
	checker rio.Checker

	cells           [][]byte
	values, encoded []byte
	part            Result
}

func (w *worker) Read(file *depot.File, record *riocard.Record) {
	w.part.Records++
	at := slices.IndexFunc(w.tables, func(t *table) bool { return t.recordType == record.Type })
	if at < 0 {
		if record.Type == riocard.None {
			w.part.LeftOut++
		}
		return
	}
	t := w.tables[at]
	w.values, w.cells = w.values[:0], slices.Grow(w.cells[:0], len(t.columns))[:len(t.columns)]
	clear(w.cells)
	w.set(0, append(w.values, file.Name...))
	w.set(1, strconv.AppendInt(w.values, int64(record.Line), 10))
	if w.noteProblems(record); w.checker.Shifted() {
		w.addRow(t)
		return
	}
	places := w.placesOf(t, record.Layout)
	for i, field := 0, 0; i < len(record.Fields); i++ {
		if record.Fields[i].Group > 1 && field == len(places) {
			field = slices.IndexFunc(record.Fields, func(f riocard.Field) bool { return f.Group > 0 })
		}
		w.setField(t, places[field], record, &record.Fields[i])
		if field++; field == len(places) {
			if t.grouped {
				w.set(indexOf(t.columns, groupKey), strconv.AppendInt(w.values, int64(record.Fields[i].Group), 10))
			}
			w.addRow(t)
		}
	}
}

// set gives a cell what was just appended to the values.
func (w *worker) set(column int, values []byte) {
	w.cells[column], w.values = values[len(w.values):], values
}

func (w *worker) setField(t *table, column int, record *riocard.Record, field *riocard.Field) {
	if column < 0 {
		return
	}
	w.cells[column] = nil
	if values, known := record.AppendValue(w.values, field); known {
		w.set(column, values)
	}
	if names := t.columns[column+1].names; names != nil {
		w.cells[column+1] = nil
		if code, ok := record.Number(field); ok && names[code] != "" {
			w.set(column+1, append(w.values, names[code]...))
		}
	}
}

// noteProblems lists the record's errors and warnings in the last cell.
func (w *worker) noteProblems(record *riocard.Record) {
	if !w.checker.Check(record).Problem() {
		return
	}
	values, damaged := w.values, false
	for _, fault := range w.checker.Faults {
		if len(values) > len(w.values) {
			values = append(values, ' ')
		}
		values, damaged = append(values, fault.Code()...), damaged || fault.Severity() == decoders.Error
		if fault.Code() != rio.CodeLength && fault.Code() != rio.CodeUnknownLayout {
			values = append(append(values, ':'), record.Fields[fault.Field].Key...)
		}
	}
	if w.set(len(w.cells)-1, values); damaged {
		w.part.Damaged++
	}
}

func (w *worker) placesOf(t *table, layout *riocard.Layout) []int {
	places := w.places[layout]
	if places == nil {
		for _, field := range layout.Fields {
			places = append(places, indexOf(t.columns, field.Key))
		}
		w.places[layout] = places
	}
	return places
}

func (w *worker) addRow(t *table) {
	w.encoded = w.out.appendRow(w.encoded, t, w.cells)
	w.part.Rows++
}

func (w *worker) Deliver(*depot.File) error {
	all, part, encoded := w.result, w.part, w.encoded
	all.Records, all.LeftOut, all.Rows, all.Damaged = all.Records+part.Records, all.LeftOut+part.LeftOut, all.Rows+part.Rows, all.Damaged+part.Damaged
	w.part, w.encoded = Result{}, w.encoded[:0]
	return w.out.write(encoded)
}
