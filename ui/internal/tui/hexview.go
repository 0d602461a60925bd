package tui

import (
	"strconv"

	"farescope/decoders"
	"farescope/ui/internal/render"
)

// hexView shows an item's bytes, and has a cursor of its own on one of them.
type hexView struct {
	offset  int // the cursor, in the input
	rows    Cursor
	columns int
	margin  int // the width of the row labels
}

const hexColumns = 16

// window gives the bytes of an item that are shown, end excluded.
func (item Item) window() (start, end int) {
	if item.Window.Len == 0 {
		return 0, len(item.Bytes.Data)
	}
	start, end = item.Window.ByteRange()
	end = min(end, len(item.Bytes.Data))
	return min(start, end), end
}

func (item Item) rowLabel(offset int) string {
	if item.RowLabel != nil {
		return item.RowLabel(offset)
	}
	return strconv.FormatInt(item.Origin+int64(offset), 10)
}

func (h *hexView) move(bytes int, item Item) {
	start, end := item.window()
	h.offset = max(start, min(h.offset+bytes, end-1))
}

// fit chooses the bytes in a row for a width, and gives the number of rows.
func (h *hexView) fit(item Item, width int) int {
	start, end := item.window()
	h.margin = 2 + max(render.Width(item.rowLabel(start)), render.Width(item.rowLabel(max(start, end-1))))
	h.columns = hexColumns
	for h.columns > 4 && h.margin+3*h.columns+1 > width {
		h.columns /= 2
	}
	return (end - start + h.columns - 1) / h.columns
}

func (h *hexView) view(item Item, lit decoders.Span, width, height int) []render.Line {
	count := h.fit(item, width)
	start, end := item.window()
	h.move(0, item)
	if _, litEnd := lit.ByteRange(); litEnd > start {
		h.rows.Index = (litEnd - 1 - start) / h.columns // show the field's end too, if both fit
		h.rows.Scroll(count, height)
	}
	h.rows.Index = (h.offset - start) / h.columns
	top := h.rows.Scroll(count, height)
	lines := Rows(nil, height)
	for row := top; row < min(count, top+height); row++ {
		first := start + row*h.columns
		hex := render.HexRow{
			Input: item.Bytes, Fields: item.Fields, Start: first, End: min(first+h.columns, end),
			Columns: h.columns, Lit: lit, WithoutChars: h.margin+4*h.columns+2 > width,
		}
		label := item.rowLabel(first)
		lines[row-top] = render.Text(render.Dim, render.Spaces(h.margin-1-render.Width(label))+label+" ").Join(hex.Line())
	}
	return lines
}

// click moves to the byte drawn at a cell, in the hex or among the characters.
func (h *hexView) click(item Item, x, y int) {
	column := (x - h.margin) / 3
	if characters := x - h.margin - 3*h.columns - 2; characters >= 0 {
		column = characters
	}
	start, _ := item.window()
	h.offset = start + (h.rows.top+y)*h.columns + max(0, min(column, h.columns-1))
	h.move(0, item)
}
