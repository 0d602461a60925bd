package tui

import (
	"fmt"

	"farescope/ui/internal/render"
)

// Cursor is a position in a list of rows, and the window that keeps it in view.
// Only the rows in the window are ever asked for.
type Cursor struct {
	Index       int
	top, height int
}

// Move shifts the cursor within a list of count rows.
func (c *Cursor) Move(rows, count int) { c.Index = max(0, min(c.Index+rows, count-1)) }

// Page is the number of rows that a page key moves.
func (c *Cursor) Page() int { return max(1, c.height-1) }

// Position is "3/16", for a panel's note.
func (c *Cursor) Position(count int) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", min(c.Index+1, count), count)
}

// Scroll fits the window to the cursor and gives its first row.
func (c *Cursor) Scroll(count, height int) int {
	c.Move(0, count)
	c.height = height
	c.top = max(0, min(max(c.top, c.Index-height+1), c.Index, count-height))
	return c.top
}

// View draws the window. The first column of each row is the cursor's.
func (c *Cursor) View(count, width, height int, focused bool, row func(index int) render.Line) []render.Line {
	lines := Rows(nil, height)
	top := c.Scroll(count, height)
	for index := top; index < min(count, top+height); index++ {
		lines[index-top] = pointAt(row(index), width, index == c.Index, focused)
	}
	return lines
}

func pointAt(line render.Line, width int, current, focused bool) render.Line {
	switch {
	case !current:
		return render.Text(render.Plain, " ").Join(line)
	case focused:
		return render.Text(render.Plain, "▸").Join(line).Fit(width).As(render.Selected)
	default:
		return render.Text(render.Accent, "▸").Join(line)
	}
}

// Actions move the cursor with keys that are not letters, so that they work
// beside a line of text.
func (c *Cursor) Actions(count int) []Action {
	return []Action{
		Do("up", "previous row", func() { c.Move(-1, count) }),
		Do("down", "next row", func() { c.Move(1, count) }),
		Do("pgup", "previous page", func() { c.Move(-c.Page(), count) }),
		Do("pgdown", "next page", func() { c.Move(c.Page(), count) }),
	}
}
