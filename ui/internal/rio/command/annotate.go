package command

import (
	"bytes"
	"strconv"
	"unicode/utf8"

	"farescope/decoders/riocard"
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
	text       []byte
}

func newAnnotator(theme render.Theme, width int) *annotator {
	return &annotator{theme: theme, width: width, summariser: rio.NewSummariser()}
}

// annotate gives the text for a record, which lasts until the next call.
func (a *annotator) annotate(record *riocard.Record, mark render.Mark, faults []riocard.Fault) []byte {
	text := a.appendHeading(a.text[:0], record, mark)
	for index := range record.Fields {
		role := render.FieldRole(index)
		for _, fault := range faults {
			if fault.Field == index && render.SeverityMark(fault.Severity()) == render.MarkBad {
				role = render.Bad
			}
		}
		text = a.appendField(text, record, &record.Fields[index], role)
		for _, fault := range faults {
			if fault.Field == index {
				text = a.appendLines(text, render.Finding(record.Finding(fault), hexAt, a.width))
			}
		}
	}
	a.text = append(text, '\n')
	return a.text
}

func (a *annotator) appendLines(text []byte, lines []render.Line) []byte {
	for _, line := range lines {
		text = append(append(text, a.theme.Paint(line)...), '\n')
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
	text = a.showable(record.AppendMeaning(text, field), meaning)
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
