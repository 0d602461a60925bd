package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/ui/internal/render"
)

// Actions are the inspector's keys. A pane lists its own first to replace one,
// as a pane whose rows are on disk does for "/", "n" and "N".
func (in *Inspector) Actions() []Action {
	const everything = 1 << 30
	in.sync()
	move := func(rows int) func() { return func() { in.move(in.focus, rows) } }
	return []Action{
		Do("tab", "next part: list, fields, bytes", func() { in.focus = (in.focus + 1) % partCount }).Hinted("focus"),
		Do("shift+tab", "previous part", func() { in.focus = (in.focus + partCount - 1) % partCount }),
		Do("down j", "move down", move(1)),
		Do("up k", "move up", move(-1)),
		Do("right l", "next byte; elsewhere, next part", func() { in.sideways(1) }),
		Do("left h", "previous byte; elsewhere, previous part", func() { in.sideways(-1) }),
		Do("pgdown", "next page", move(in.cursorOf(in.focus).Page())),
		Do("pgup", "previous page", move(-in.cursorOf(in.focus).Page())),
		Do("home g", "go to the first", move(-everything)),
		Do("end G", "go to the last", move(everything)),
		Bind("n", "next problem", func() tea.Cmd { return in.seekProblem(1) }).Hinted("problem"),
		Bind("N", "previous problem", func() tea.Cmd { return in.seekProblem(-1) }),
		Do("/", "search the list and the fields", in.askQuery).Hinted("search"),
		Do("enter", "go into the row; on a field, show all about it", in.enter),
		Do("z", "give the focused part the whole pane, and back", func() { in.zoomed = !in.zoomed }),
		Bind("y", "copy the field's value; in the bytes, its hex", in.copy),
		Do("v", "mark a range of bytes from here, or stop marking", in.markRange),
		Do("a", "write a note on the field or the marked bytes", in.annotate).Hinted("note"),
	}
}

func (in *Inspector) cursorOf(p part) *Cursor {
	return [...]*Cursor{&in.list, &in.tree.cursor, &in.hex.rows}[p]
}

func (in *Inspector) move(p part, rows int) {
	switch p {
	case listPart:
		in.Select(in.list.Index + rows)
	case fieldsPart:
		in.tree.cursor.Move(rows, len(in.tree.rows))
		in.followField()
	default:
		in.hex.move(max(-len(in.item.Bytes.Data), min(rows, len(in.item.Bytes.Data)))*in.hex.columns, in.item)
		in.followByte()
	}
}

func (in *Inspector) sideways(direction int) {
	if in.focus != bytesPart {
		in.focus = max(listPart, in.focus+part(direction))
		return
	}
	in.hex.move(direction, in.item)
	in.followByte()
}

// Mouse takes a click or a turn of the wheel; it ignores other messages.
func (in *Inspector) Mouse(msg tea.Msg) {
	const wheelRows = 3
	mouse, isMouse := msg.(tea.MouseMsg)
	under := slices.IndexFunc(in.areas[:], func(a area) bool { return a.holds(mouse.X, mouse.Y) })
	if !isMouse || under < 0 {
		return
	}
	in.sync()
	switch mouse.Button {
	case tea.MouseButtonWheelUp:
		in.move(part(under), -wheelRows)
	case tea.MouseButtonWheelDown:
		in.move(part(under), wheelRows)
	case tea.MouseButtonLeft:
		in.focus = part(under)
		in.click(mouse.X-in.areas[under].x, mouse.Y-in.areas[under].y)
	}
}

func (in *Inspector) click(x, y int) {
	switch {
	case in.focus == listPart && in.list.top+y < in.count():
		in.Select(in.list.top + y)
	case in.focus == fieldsPart && y < len(in.tree.screen):
		in.move(fieldsPart, in.tree.screen[y]-in.tree.cursor.Index)
	case in.focus == bytesPart:
		in.hex.click(in.item, x, y)
		in.followByte()
	}
}

func (in *Inspector) copy() tea.Cmd {
	field := in.tree.selected()
	switch {
	case in.focus == bytesPart && in.anchor >= 0:
		return in.host.Copy(in.item.Bytes.Slice(in.lit()).Hex())
	case field == nil:
		return nil
	case field.Masked:
		in.host.Notify(render.MarkWarning, "This field is masked. Press R to reveal it, then copy it.")
		return nil
	case in.focus == bytesPart || !field.Value.Known():
		return in.host.Copy(in.item.Bytes.Slice(field.Span).Hex())
	default:
		return in.host.Copy(field.Value.String())
	}
}

func (in *Inspector) enter() {
	field := in.tree.selected()
	if in.focus == listPart || field == nil {
		in.focus = fieldsPart
		return
	}
	facts := slices.DeleteFunc([]*decoders.Node{
		{Label: "Meaning", Text: render.Meaning(field).String()},
		{Label: "As written", Text: field.Raw},
		{Label: "Specification", Text: field.Term},
		{Label: "JSON key", Text: field.Key},
		{Label: "Place", Text: in.item.place(field)},
		{Label: "Bytes", Text: in.item.Bytes.Slice(field.Span).SpacedHex()},
	}, func(fact *decoders.Node) bool { return fact.Text == "" })
	in.host.Read(field.Label, func(width int) []render.Line {
		return append(render.Facts(facts, width), render.Section("Findings", render.Findings(field.Findings, width))...)
	})
}
