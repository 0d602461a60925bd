package render

import (
	"farescope/decoders"
)

// HexRow is one row of a hex dump, coloured by field.
type HexRow struct {
	Input        decoders.Bytes
	Fields       []*decoders.Node
	Start, End   int           // the bytes to show, end excluded
	Columns      int           // bytes in a full row, to align a short one
	Lit          decoders.Span // shown in brackets, and reversed
	WithoutChars bool
}

// Line draws the row: three cells a byte and one more, then the characters.
func (h HexRow) Line() Line {
	roles := h.roles()
	litStart, litEnd := h.Lit.ByteRange()
	var hex, chars Line
	for offset := h.Start; offset < h.End; offset++ {
		role, gap := roles[offset-h.Start], run{" ", Plain}
		switch lit := offset >= litStart && offset < litEnd; {
		case lit && (offset == litStart || offset == h.Start):
			role, gap = Selected, run{"[", Accent}
		case lit:
			role, gap = Selected, run{" ", Selected}
		case offset == litEnd && litEnd > litStart && offset > h.Start:
			gap = run{"]", Accent}
		}
		hex = append(hex, gap, run{h.Input.Slice(decoders.ByteSpan(offset, 1)).Hex(), role})
		chars = append(chars, run{h.character(offset), role})
	}
	if litStart < h.End && litEnd >= h.End && litEnd > litStart {
		hex = append(hex, run{"]", Accent})
	}
	if h.WithoutChars {
		return hex
	}
	return hex.Pad(3*h.Columns + 2).Join(chars)
}

func (h HexRow) character(offset int) string {
	switch state, b := h.Input.StateAt(offset), h.Input.Data[offset]; {
	case state == decoders.ByteMasked:
		return "*"
	case state == decoders.ByteUnknown:
		return "?"
	case b < ' ' || b > '~':
		return "."
	default:
		return string(rune(b))
	}
}

func (h HexRow) roles() []Role {
	roles := make([]Role, h.End-h.Start)
	index := 0
	for node := range decoders.Walk(h.Fields) {
		if len(node.Children) > 0 {
			continue
		}
		start, end := node.Span.ByteRange()
		for offset := max(start, h.Start); offset < min(end, h.End); offset++ {
			if NodeMark(node) == MarkBad {
				roles[offset-h.Start] = Bad
			} else if roles[offset-h.Start] == Plain {
				roles[offset-h.Start] = FieldRole(index)
			}
		}
		index++
	}
	for i := range roles {
		if h.Input.StateAt(h.Start+i) != decoders.ByteKnown {
			roles[i] = Dim
		}
	}
	return roles
}

// HexDump draws a whole input, sixteen bytes a row, after decimal offsets.
func HexDump(input decoders.Bytes, fields []*decoders.Node) []Line {
	const columns = 16
	var lines []Line
	for start := 0; start < len(input.Data); start += columns {
		row := HexRow{Input: input, Fields: fields, Start: start, End: min(start+columns, len(input.Data)), Columns: columns}
		lines = append(lines, Textf(Dim, "%6d ", start).Join(row.Line()))
	}
	return lines
}
