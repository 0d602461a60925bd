package tui

import (
	"farescope/decoders"
	"farescope/ui/internal/render"
)

// tree shows an item's fields, a row each, with their findings under them.
type tree struct {
	rows   []treeRow
	cursor Cursor // over rows

	screen []int // the row drawn on each line of the last view, for the mouse
	top    int   // the first row of that view
}

type treeRow struct {
	node  *decoders.Node
	depth int
}

func (t *tree) load(fields []*decoders.Node) {
	t.rows = t.rows[:0]
	t.add(fields, 0)
	t.cursor.Move(0, len(t.rows))
}

func (t *tree) add(nodes []*decoders.Node, depth int) {
	for _, node := range nodes {
		t.rows = append(t.rows, treeRow{node, depth})
		t.add(node.Children, depth+1)
	}
}

// selected is the field under the cursor, or nil if there are none.
func (t *tree) selected() *decoders.Node {
	if len(t.rows) == 0 {
		return nil
	}
	return t.rows[t.cursor.Index].node
}

func (t *tree) selectSpan(span decoders.Span) {
	if index := t.find(span); index >= 0 {
		t.cursor.Index = index
	}
}

// find gives the row with exactly those bits, or else the first of the
// innermost rows that hold some of them, or else -1.
func (t *tree) find(span decoders.Span) int {
	best := -1
	for index, row := range t.rows {
		if !row.node.Span.Overlaps(span) {
			continue
		}
		if row.node.Span == span && len(row.node.Children) == 0 {
			return index
		}
		if best < 0 || (row.depth > t.rows[best].depth && t.rows[best].node.Span != span) {
			best = index
		}
	}
	return best
}

// ownProblem reports whether a row is wrong itself, and not just through a child.
func (r treeRow) ownProblem() bool {
	if render.FindingsMark(r.node.Findings).Problem() {
		return true
	}
	for _, child := range r.node.Children {
		if render.NodeMark(child).Problem() {
			return false
		}
	}
	return r.node.Integrity == decoders.IntegrityBad
}

// treeColumns are the widths shared by the rows of one view.
type treeColumns struct{ label, term, raw, place, total int }

func (t *tree) columns(width int, place func(*decoders.Node) string) treeColumns {
	const roomForMeaning, longestRaw = 26, 20
	columns := treeColumns{total: width - 2}
	for _, row := range t.rows {
		if len(row.node.Children) == 0 {
			columns.label = max(columns.label, 2*row.depth+2+render.Width(row.node.Label))
			columns.term = max(columns.term, render.Width(row.node.Term))
			columns.raw = max(columns.raw, min(longestRaw, len(row.node.Raw)))
		}
		columns.place = max(columns.place, min(width/4, render.Width(place(row.node))))
	}
	columns.label = min(columns.label, width*2/5)
	room := columns.total - columns.label - 2 - roomForMeaning
	for _, optional := range []*int{&columns.place, &columns.raw, &columns.term} {
		if *optional > 0 && *optional+2 <= room {
			room -= *optional + 2
		} else {
			*optional = 0
		}
	}
	return columns
}

func (r treeRow) line(columns treeColumns, place string) render.Line {
	line := render.Text(render.Plain, render.Spaces(2*r.depth)).Join(render.NodeMark(r.node).Glyph())
	if len(r.node.Children) > 0 {
		line = line.Add(render.Strong, " "+r.node.Label).Add(render.Plain, "  ")
	} else {
		line = line.Add(render.Plain, " "+r.node.Label).Fit(columns.label).Add(render.Plain, "  ")
		for _, cell := range []struct {
			text  string
			width int
		}{{r.node.Term, columns.term}, {r.node.Raw, columns.raw}} {
			if cell.width > 0 {
				line = line.Join(render.Text(render.Dim, cell.text).Fit(cell.width)).Add(render.Plain, "  ")
			}
		}
	}
	return line.Join(render.Meaning(r.node)).Spread(render.Text(render.Dim, place).Cut(columns.place), columns.total)
}

// view keeps the selected row and what stands under it on the screen.
func (t *tree) view(width, height int, focused bool, place func(*decoders.Node) string, under func(*decoders.Node) []render.Line) []render.Line {
	t.cursor.height, t.screen = height, t.screen[:0]
	if len(t.rows) == 0 {
		return Rows(nil, height)
	}
	columns := t.columns(width, place)
	draw := func(index int) []render.Line {
		row := t.rows[index]
		lines := []render.Line{pointAt(row.line(columns, place(row.node)), width, index == t.cursor.Index, focused)}
		for _, remark := range under(row.node) {
			indent := 2*row.depth + 3
			lines = append(lines, render.Text(render.Plain, render.Spaces(indent)).Join(remark).Wrap(width-1, indent+2)...)
		}
		return lines
	}
	first, used := t.cursor.Index, len(draw(t.cursor.Index))
	for ; first > min(t.top, max(0, len(t.rows)-height)); first-- {
		if used += len(draw(first - 1)); used > height {
			break
		}
	}
	t.top = first
	var lines []render.Line
	for index := first; index < len(t.rows) && len(lines) < height; index++ {
		for _, line := range draw(index) {
			lines, t.screen = append(lines, line), append(t.screen, index)
		}
	}
	return Rows(lines, height)
}
