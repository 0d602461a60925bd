package pane

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders/iac500"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// form takes a command's fields and previews its frame.
type form struct {
	pane    *Pane
	command iac500.Message
	entries map[string]*tui.Entry
	cursor  tui.Cursor
}

func newForm(pane *Pane, command iac500.Message) *form {
	f := &form{pane: pane, command: command, entries: map[string]*tui.Entry{}}
	for _, field := range iac.Fields(command, nil) {
		entry := tui.NewEntry("")
		if entry.Placeholder = field.Default; field.Required {
			entry.Placeholder = "needed"
		}
		f.entries[field.Key] = entry
	}
	return f
}

// state gives the fields that apply to what has been typed, and their values.
func (f *form) state() ([]iac500.Field, iac500.Values) {
	values := iac500.Values{}
	for key, entry := range f.entries {
		if entry.Value() != "" {
			values[key] = entry.Value()
		}
	}
	fields, applying := iac.Fields(f.command, values), iac500.Values{}
	for _, field := range fields {
		if value, typed := values[field.Key]; typed {
			applying[field.Key] = value
		}
	}
	f.cursor.Move(0, len(fields))
	return fields, applying
}

func (f *form) Actions() []tui.Action {
	fields, _ := f.state()
	actions := []tui.Action{tui.Bind("enter", "send", f.send).Hinted("send")}
	if len(fields) > 1 {
		step := func(rows int) func() {
			return func() { f.cursor.Index = (f.cursor.Index + rows + len(fields)) % len(fields) }
		}
		actions = append(actions, tui.Do("tab down", "next field", step(1)).Hinted("next field"), tui.Do("shift+tab up", "previous field", step(-1)))
	}
	if len(fields) > 0 && len(fields[f.cursor.Index].Choices) > 0 {
		field := fields[f.cursor.Index]
		actions = append(actions,
			tui.Do("right space", "next choice", func() { f.cycle(field, 1) }).Hinted("next choice"),
			tui.Do("left", "previous choice", func() { f.cycle(field, -1) }))
	}
	if slices.ContainsFunc(fields, func(field iac500.Field) bool { return field.Secret }) {
		actions = append(actions, revealAction(f.pane.host))
	}
	return append(actions, f.pane.host.Cancel())
}

func revealAction(host *tui.Host) tui.Action {
	return tui.Do("ctrl+r", "reveal or mask secrets", func() { host.Revealed = !host.Revealed }).Hinted("reveal")
}

func (f *form) cycle(field iac500.Field, step int) {
	entry, count := f.entries[field.Key], len(field.Choices)
	current := slices.Index(field.Choices, cmp.Or(entry.Value(), field.Default))
	if current < 0 && step < 0 {
		current = 0
	}
	entry.Set(field.Choices[(current+step+count)%count])
}

func (f *form) Type(msg tea.KeyMsg) tea.Cmd {
	if fields, _ := f.state(); len(fields) > 0 {
		f.entries[fields[f.cursor.Index].Key].Type(msg)
	}
	return nil
}

// send submits the command, or goes to the field that keeps it from being built.
func (f *form) send() tea.Cmd {
	fields, values := f.state()
	order, err := iac.NewOrder(f.command, values, f.pane.host.Now())
	if err == nil {
		return f.pane.submit(order)
	}
	if fault, ok := errors.AsType[*iac500.FieldError](err); ok {
		f.cursor.Index = max(0, slices.IndexFunc(fields, func(field iac500.Field) bool { return field.Key == fault.Key }))
	}
	f.pane.host.Notify(render.MarkWarning, "Nothing was sent: a value is missing or out of range.")
	return nil
}

func (f *form) View(width, height int) []render.Line {
	fields, values := f.state()
	inner := width - 4
	about := render.Paragraphs(render.Warn, f.command.Consequence, inner)
	if f.command.Consequence == "" {
		about = nil
	}
	if f.command.Remark != "" {
		about = append(about, render.Paragraphs(render.Dim, f.command.Remark, inner)...)
	}
	var help []render.Line
	if len(fields) > 0 {
		help = render.Paragraphs(render.Dim, iac.FieldHelp(fields[f.cursor.Index]), inner)
	}
	frame := f.preview(values, inner)

	// The fields and the frame come first in a short window.
	room := height - 3
	frame = frame[:max(0, min(len(frame), room/2))]
	rowCount := min(len(fields), max(room/3, room-len(frame)-len(help)-len(about)))
	help = help[:max(0, min(len(help), room-len(frame)-rowCount))]
	about = about[:max(0, min(len(about), room-len(frame)-rowCount-len(help)))]
	title := fmt.Sprintf("%s %s: %s", f.command.Function, f.command.Name, f.command.Title)
	return tui.Box(width,
		tui.Panel{Title: title, Note: f.cursor.Position(len(fields)), Focused: true,
			Lines: slices.Concat(tui.Indent(about), f.rows(fields, width-2, rowCount), tui.Indent(help))},
		tui.Panel{Title: "Frame", Note: "class " + string(f.command.Risk), Lines: tui.Indent(frame)})
}

func (f *form) rows(fields []iac500.Field, width, height int) []render.Line {
	keyWidth := 0
	for _, field := range fields {
		keyWidth = max(keyWidth, len(field.Key))
	}
	return f.cursor.View(len(fields), width, max(0, height), false, func(index int) render.Line {
		field := fields[index]
		entry := f.entries[field.Key]
		entry.Hidden = field.Secret && !f.pane.host.Revealed
		return render.Textf(render.Strong, " %-*s  ", keyWidth, field.Key).Join(entry.View(width-keyWidth-5, index == f.cursor.Index))
	})
}

func (f *form) preview(values iac500.Values, width int) []render.Line {
	order, err := iac.NewOrder(f.command, values, f.pane.host.Now())
	if err == nil {
		return frameRows(order.Frame, f.pane.host.Revealed, width)
	}
	if fault, ok := errors.AsType[*iac500.FieldError](err); ok && fault.Missing {
		return render.Paragraphs(render.Dim, "Give "+fault.Key+" to see the frame.", width)
	}
	return problem(err, width)
}

func problem(err error, width int) []render.Line {
	return render.Text(render.Bad, "✗ "+err.Error()).Wrap(width, 2)
}

// frameRows shows a frame's bytes, leaving out the middle of a long one.
func frameRows(frame iac500.Frame, revealed bool, width int) []render.Line {
	const mostRows, tail = 3, 8
	pairs := strings.Fields(iac.Inspect(frame, revealed).Bytes.SpacedHex())
	if room := max(2*tail, mostRows*(width/3)); len(pairs) > room {
		pairs = slices.Concat(pairs[:room-tail-1], []string{"……"}, pairs[len(pairs)-tail:])
	}
	return render.Paragraphs(render.Plain, strings.Join(pairs, " "), width)
}
