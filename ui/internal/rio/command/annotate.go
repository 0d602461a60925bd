package command

import (
	"bytes"
	"slices"
	"strconv"
	"unicode/utf8"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/sessions"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
)

// The columns of a row: offset, hex, characters, label and meaning.
const (
	rowBytes    = 10
	offsetWidth = 4
	hexAt       = offsetWidth + 2
	textAt      = hexAt + 2*rowBytes + 2
	labelAt     = textAt + rowBytes + 2
	meaningAt   = labelAt + 20
)

const markWidth = len("! ")

const blanks = "                                                                "

// annotator writes the dump's text. A depot's day is gigabytes of it, so rows
// are appended as bytes, not built as render.Lines; of the file's own bytes only
// printable ASCII is ever copied.
type annotator struct {
	theme      render.Theme
	width      int
	summariser *rio.Summariser

	current, previous annotation
}

func newAnnotator(theme render.Theme, width int, names rio.Names) *annotator {
	return &annotator{theme: theme, width: width, summariser: rio.NewSummariser(names)}
}

// annotate gives the text for a record, which lasts until the next call. It
// reorders the faults.
func (a *annotator) annotate(record *riocard.Record, mark render.Mark, faults []riocard.Fault, notes []sessions.Note) []byte {
	a.current, a.previous = a.previous, a.current
	now, before := &a.current, &a.previous
	now.layout, now.raw = nil, append(now.raw[:0], record.Text...)
	if len(faults) == 0 && notes == nil {
		now.layout = record.Layout
	}
	alike := now.layout != nil && now.layout == before.layout && len(now.raw) == len(before.raw)
	slices.SortStableFunc(faults, func(a, b riocard.Fault) int { return a.Field - b.Field })
	text, starts := a.appendHeading(now.text[:0], record, mark), now.starts[:0]
	for index := range record.Fields {
		starts = append(starts, len(text))
		if alike && before.agreesOn(record, index) {
			text = append(text, before.text[before.starts[index]:before.starts[index+1]]...)
		} else {
			text, faults = a.appendWithFaults(text, record, index, faults)
			text = a.appendNotes(text, record, index, notes)
		}
	}
	now.text, now.starts = append(text, '\n'), append(starts, len(text))
	return now.text
}

// annotation is a record's text, kept because most rows of the next record are
// the same: its date, bus, crew and fare.
type annotation struct {
	layout *riocard.Layout // nil if the record had faults or notes
	raw    []byte
	text   []byte
	starts []int // of each field's rows in the text, and their end
}

// agreesOn compares a field and the next, on which its meaning may depend.
func (a *annotation) agreesOn(record *riocard.Record, index int) bool {
	next := &record.Fields[min(index+1, len(record.Fields)-1)]
	start, end := record.Fields[index].Offset, next.Offset+next.Width
	return bytes.Equal(a.raw[start:end], record.Text[start:end])
}

// appendWithFaults takes the field's own faults from the front, and returns the rest.
func (a *annotator) appendWithFaults(text []byte, record *riocard.Record, index int, faults []riocard.Fault) ([]byte, []riocard.Fault) {
	role := render.FieldRole(index)
	var findings []render.Line
	for ; len(faults) > 0 && faults[0].Field == index; faults = faults[1:] {
		findings = append(findings, render.Finding(record.Finding(faults[0]), hexAt, a.width)...)
		if faults[0].Severity() == decoders.Error {
			role = render.Bad
		}
	}
	text = a.appendField(text, record, &record.Fields[index], role)
	for _, line := range findings {
		text = append(append(text, a.theme.Paint(line)...), '\n')
	}
	return text, faults
}

// appendNotes writes the notes that start in a field. The first and the last take
// any that an edited journal puts outside the record.
func (a *annotator) appendNotes(text []byte, record *riocard.Record, index int, notes []sessions.Note) []byte {
	field := &record.Fields[index]
	for _, note := range notes {
		start, _ := note.Span().ByteRange()
		if start = max(0, min(start, len(record.Text)-1)); start < field.Offset || start >= field.Offset+field.Width {
			continue
		}
		line := render.Text(render.Accent, render.Spaces(hexAt)+"✎ "+note.Text)
		if note.Field != field.Key {
			line = line.Addf(render.Dim, " (%s)", note.Label)
		}
		for _, row := range line.Wrap(a.width, hexAt+markWidth) {
			text = append(append(text, a.theme.Paint(row)...), '\n')
		}
	}
	return text
}

func (a *annotator) appendHeading(text []byte, record *riocard.Record, mark render.Mark) []byte {
	if mark != render.NoMark {
		text = append(append(text, a.theme.Paint(mark.Glyph())...), ' ')
	}
	open, shut := a.theme.Escapes(render.Strong)
	text = append(text, open...)
	start := len(text)
	text = strconv.AppendInt(append(text, "Line "...), int64(record.Line), 10)
	text = strconv.AppendInt(append(text, ", offset "...), record.Offset, 10)
	text = rio.AppendKind(append(text, ": "...), record)
	column := markWidth + len(text) - start
	text = append(text, shut...)
	details := len(text)
	text = a.showable(a.summariser.AppendDetails(text, record), details)
	return append(a.fitted(text, details, column, offsetWidth), '\n')
}

func (a *annotator) appendField(text []byte, record *riocard.Record, field *riocard.Field, role render.Role) []byte {
	raw := record.Raw(field)
	text = a.appendBytes(text, field.Offset, raw[:min(len(raw), rowBytes)], role)
	text = append(text, blanks[:labelAt-textAt-min(len(raw), rowBytes)]...)
	text = append(append(text, field.Label...), blanks[:max(1, meaningAt-labelAt-len(field.Label))]...)
	meaning := len(text)
	text = a.showable(a.summariser.AppendMeaning(text, record, field), meaning)
	if field.Inferred {
		text = append(text, " (inferred)"...)
	}
	text = a.fitted(text, meaning, meaningAt, meaningAt)
	for done := rowBytes; done < len(raw); done += rowBytes {
		text = a.appendBytes(append(text, '\n'), field.Offset+done, raw[done:min(len(raw), done+rowBytes)], role)
	}
	return append(text, '\n')
}

// fitted moves what was appended since an offset, at a column, to a row of its
// own if a terminal would break it in two.
func (a *annotator) fitted(text []byte, from, column, indent int) []byte {
	if a.width == 0 || column+len(text)-from <= a.width || len(text) == from {
		return text
	}
	moved := string(text[from:])
	text = append(bytes.TrimRight(text[:from], " "), '\n')
	return append(append(text, render.Spaces(min(indent, a.width-render.Width(moved)))...), moved...)
}

// appendBytes writes the start of a row: an offset, hex, and characters.
func (a *annotator) appendBytes(text []byte, offset int, raw []byte, role render.Role) []byte {
	const hexDigits = "0123456789ABCDEF"
	var row [labelAt - hexAt]byte
	copy(row[:], blanks)
	for i, b := range raw {
		row[2*i], row[2*i+1] = hexDigits[b>>4], hexDigits[b&0x0F]
		if b < ' ' || b > '~' {
			b = '.'
		}
		row[textAt-hexAt+i] = b
	}
	open, shut := a.theme.Escapes(role)
	text = append(appendOffset(text, offset), open...)
	return append(append(text, row[:textAt-hexAt+len(raw)]...), shut...)
}

func appendOffset(text []byte, offset int) []byte {
	switch {
	case offset < 10:
		return append(text, ' ', ' ', ' ', byte('0'+offset), ' ', ' ')
	case offset < 100:
		return append(text, ' ', ' ', byte('0'+offset/10), byte('0'+offset%10), ' ', ' ')
	case offset < 1000:
		return append(text, ' ', byte('0'+offset/100), byte('0'+offset/10%10), byte('0'+offset%10), ' ', ' ')
	default:
		return append(strconv.AppendInt(text, int64(offset), 10), ' ', ' ')
	}
}

// showable lets the theme replace the accents in what was appended since an offset.
func (a *annotator) showable(text []byte, from int) []byte {
	for _, b := range text[from:] {
		if b >= utf8.RuneSelf {
			return append(text[:from], a.theme.Characters(string(text[from:]))...)
		}
	}
	return text
}
