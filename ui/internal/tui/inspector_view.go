package tui

import (
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/ui/internal/render"
)

// sideBySideWidth is the least width at which the list stands beside the rest.
const sideBySideWidth = 100

// area is the inside of a part, in the pane's coordinates.
type area struct{ x, y, width, height int }

func (a area) holds(x, y int) bool {
	return x >= a.x && x < a.x+a.width && y >= a.y && y < a.y+a.height
}

// Banner wraps a verdict for the top of a pane, cutting it after some rows.
func Banner(line render.Line, width, mostRows int) []render.Line {
	rows := line.Wrap(width-1, 2)
	if len(rows) > mostRows {
		rows = rows[:mostRows]
		rows[mostRows-1] = rows[mostRows-1].Add(render.Dim, " …").Cut(width - 1)
	}
	return Indent(rows)
}

// View draws the pane's own head lines, then the three parts.
func (in *Inspector) View(head []render.Line, width, height int) []render.Line {
	const leastForThreeParts = 10
	in.sync()
	head = head[:max(0, min(len(head), height/2))]
	top, height := len(head), height-len(head)
	in.areas = [partCount]area{}
	switch {
	case in.zoomed || height < leastForThreeParts:
		in.areas[in.focus] = area{1, top + 1, width - 2, height - 2}
		return slices.Concat(head, Box(width, in.panel(in.focus)))
	case width < sideBySideWidth:
		in.stack(top, width, height)
		return slices.Concat(head, Box(width, in.panel(listPart), in.panel(fieldsPart), in.panel(bytesPart)))
	default:
		left := max(24, min(in.ListWidth, width*9/20))
		in.areas[listPart] = area{1, top + 1, left - 2, height - 2}
		bytesRows := in.bytesRows(width-left-2, (height-3)/2, (height-3)/4)
		in.areas[fieldsPart] = area{left + 1, top + 1, width - left - 2, height - 3 - bytesRows}
		in.areas[bytesPart] = area{left + 1, top + height - 1 - bytesRows, width - left - 2, bytesRows}
		right := Box(width-left, in.panel(fieldsPart), in.panel(bytesPart))
		return slices.Concat(head, Beside(Box(left, in.panel(listPart)), left, right))
	}
}

// stack shares the rows of a narrow pane, giving the focused part the most.
func (in *Inspector) stack(top, width, height int) {
	rows := height - 4
	listRows := max(2, rows/5)
	if in.focus == listPart {
		listRows = rows * 2 / 5
	}
	listRows = min(listRows, max(1, in.count()))
	bytesRows := in.bytesRows(width-2, rows/2, max(1, rows/4))
	in.areas[listPart] = area{1, top + 1, width - 2, listRows}
	in.areas[fieldsPart] = area{1, top + 2 + listRows, width - 2, rows - listRows - bytesRows}
	in.areas[bytesPart] = area{1, top + height - 1 - bytesRows, width - 2, bytesRows}
}

func (in *Inspector) bytesRows(width, whenFocused, otherwise int) int {
	needed := max(1, in.hex.fit(in.item, width))
	if in.focus == bytesPart {
		return min(needed, whenFocused)
	}
	return min(needed, otherwise)
}

func (in *Inspector) panel(p part) Panel {
	inside, focused := in.areas[p], in.focus == p
	switch p {
	case listPart:
		row := func(index int) render.Line { return in.source.Row(index).Line }
		lines := in.list.View(in.count(), inside.width, inside.height, focused, row)
		return Panel{Title: in.Title, Note: in.list.Position(in.count()), Focused: focused, Lines: lines}
	case fieldsPart:
		lines := in.tree.view(inside.width, inside.height, focused, in.item.place, in.remarks)
		return Panel{Title: in.item.Title, Note: in.tree.cursor.Position(len(in.tree.rows)), Focused: focused, Lines: lines}
	default:
		panel := Panel{Title: "Bytes", Focused: focused, Lines: in.hex.view(in.item, in.lit(), inside.width, inside.height)}
		if focused && len(in.item.Bytes.Data) > 0 {
			panel.Note = fmt.Sprintf("offset %d", in.item.Origin+int64(in.hex.offset))
		}
		return panel
	}
}

// remarks are the lines under a field.
func (in *Inspector) remarks(node *decoders.Node) []render.Line {
	var lines []render.Line
	for _, finding := range node.Findings {
		mark := render.SeverityMark(finding.Severity)
		lines = append(lines, mark.Glyph().Add(mark.Role(), " "+finding.Message))
		if finding.Advice != "" && node == in.tree.selected() {
			lines = append(lines, render.Text(render.Accent, "→ ").Add(render.Plain, finding.Advice))
		}
	}
	return append(lines, in.notesUnder(node)...)
}
