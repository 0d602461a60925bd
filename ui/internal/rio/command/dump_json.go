package command

import (
	"bytes"
	"strconv"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/sessions"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
)

// recordJSON is one line of the dump for scripts.
type recordJSON struct {
	Line     int                  `json:"line"`
	Offset   int64                `json:"offset"`
	Type     *int                 `json:"type"`
	Version  *int                 `json:"version"`
	Name     string               `json:"name"`
	Length   int                  `json:"length"`
	Findings []render.FindingJSON `json:"findings"`
	Notes    []noteJSON           `json:"notes,omitempty"`
	Fields   []render.FieldJSON   `json:"fields"`
}

// noteJSON is a user's note. Its offset counts from the record's start.
type noteJSON struct {
	Field  string `json:"field,omitempty"`
	Offset int    `json:"offset"`
	Length int    `json:"length"`
	Text   string `json:"text"`
}

func newRecordJSON(record *riocard.Record, names *rio.Names, notes []sessions.Note) recordJSON {
	_, leaves := names.Nodes(record)
	converted := recordJSON{
		Line: record.Line, Offset: record.Offset, Type: rio.IfKnown(record.Type), Version: rio.IfKnown(record.Version),
		Name: record.Name(), Length: len(record.Text), Findings: render.FindingsJSON(decoders.FindingsOf(leaves)),
		Fields: render.FieldsJSON(leaves, decoders.Bytes{Data: record.Text}),
	}
	for _, note := range notes {
		start, end := note.Span().ByteRange()
		converted.Notes = append(converted.Notes, noteJSON{note.Field, start, end - start, note.Text})
	}
	return converted
}

// jsonWriter writes records as recordJSON would, many times faster. It lets
// encoding/json write one record of each shape, and for the others fills in only
// what differs.
type jsonWriter struct {
	names     *rio.Names
	templates map[shape]*template
	value     []byte
}

// shape is what sound records share when their JSON differs only in values.
type shape struct {
	layout          *riocard.Layout
	version, length int
}

// template is a record's JSON between its values.
type template struct {
	head   []byte   // from the type to the start of the fields
	fields [][]byte // each from its start to its raw text
}

func (w *jsonWriter) append(text []byte, record *riocard.Record, sound bool, notes []sessions.Note) []byte {
	key := shape{record.Layout, record.Version, len(record.Text)}
	if known := w.templates[key]; sound && notes == nil && known != nil {
		return w.fill(text, known, record)
	}
	line := bytes.NewBuffer(text)
	_ = render.JSONLine(line, newRecordJSON(record, w.names, notes)) // a buffer takes everything
	if sound && notes == nil {
		w.templates[key] = cutTemplate(line.Bytes()[len(text):])
	}
	return line.Bytes()
}

// cutTemplate can search for keys: within a string, their quotes would be escaped.
func cutTemplate(line []byte) *template {
	const fieldStart = `{"key":`
	pieces := bytes.Split(bytes.Clone(line), []byte(fieldStart))
	t := &template{head: pieces[0][bytes.Index(pieces[0], []byte(`,"type":`)):]}
	for _, piece := range pieces[1:] {
		t.fields = append(t.fields, append([]byte(fieldStart), piece[:bytes.Index(piece, []byte(`,"raw":`))+len(`,"raw":`)]...))
	}
	return t
}

func (w *jsonWriter) fill(text []byte, t *template, record *riocard.Record) []byte {
	text = strconv.AppendInt(append(text, `{"line":`...), int64(record.Line), 10)
	text = append(strconv.AppendInt(append(text, `,"offset":`...), record.Offset, 10), t.head...)
	for i := range record.Fields {
		field := &record.Fields[i]
		text = append(rio.AppendJSONString(append(text, t.fields[i]...), record.Raw(field)), `,"value":`...)
		value, known := record.AppendValue(w.value[:0], field)
		if !known {
			value = nil
		}
		text = rio.AppendJSONValue(text, field.Kind, value)
		w.value = w.names.AppendMeaning(w.value[:0], record, field)
		if text = rio.AppendJSONString(append(text, `,"text":`...), w.value); field.Inferred {
			text = append(text, `,"inferred":true`...)
		}
		text = append(text, "},"...)
	}
	return append(text[:len(text)-1], "]}\n"...)
}
