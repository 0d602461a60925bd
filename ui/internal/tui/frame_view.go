package tui

import (
	"slices"
	"strings"

	"farescope/ui/internal/render"
)

// Below this size nothing useful fits.
const smallestWidth, smallestHeight = 30, 10

// View implements tea.Model.
func (f *Frame) View() string {
	lines := f.lines()
	painted := make([]string, len(lines))
	for i, line := range lines {
		painted[i] = f.theme.Paint(line.Cut(f.width))
	}
	return strings.Join(painted, "\n")
}

func (f *Frame) lines() []render.Line {
	if f.width < smallestWidth || f.height < smallestHeight {
		advice := render.Textf(render.Warn, "Enlarge the window to %dx%d or more.", smallestWidth, smallestHeight)
		return Rows(advice.Wrap(f.width, 0), f.height)
	}
	head := f.head()
	height := f.height - len(head) - 1
	body := Rows(f.panes[f.front].View(f.width, height), height)
	var notice []render.Line
	if f.host.notice != nil {
		notice = f.host.notice.Wrap(f.width, 3)
		notice = notice[:min(len(notice), height/2)]
	}
	if overlay := f.host.overlay(); overlay != nil {
		coverBottom(body[:height-len(notice)], overlay.View(f.width, height-len(notice)))
	}
	coverBottom(body, notice)
	return slices.Concat(head, body, []render.Line{f.hints()})
}

// head is the tabs, and under them what must not be overlooked.
func (f *Frame) head() []render.Line {
	head := []render.Line{f.tabBar()}
	if err := f.host.Journal.Err(); err != nil {
		head = append(head, Banner(render.Text(render.Bad, "✗ NOT RECORDING  ").Add(render.Plain, err.Error()), f.width, f.height/8+1)...)
	}
	if f.host.replay != nil {
		head = append(head, f.host.replay.bar(f.width))
	}
	return head
}

func coverBottom(body, cover []render.Line) { copy(body[max(0, len(body)-len(cover)):], cover) }

func (f *Frame) tabs() []render.Line {
	const widthForAllTitles = 60
	tabs := make([]render.Line, len(f.panes))
	for index, pane := range f.panes {
		switch {
		case index == f.front:
			tabs[index] = render.Textf(render.Accent, "[%d %s]", index+1, pane.Title())
		case f.width < widthForAllTitles:
			tabs[index] = render.Textf(render.Dim, " %d ", index+1)
		default:
			tabs[index] = render.Textf(render.Dim, " %d ", index+1).Add(render.Plain, pane.Title()+" ")
		}
	}
	return tabs
}

func (f *Frame) tabBar() render.Line {
	tabs := render.Line(nil).Join(f.tabs()...)
	if f.host.Revealed {
		tabs = tabs.Add(render.Warn, " REVEALED")
	}
	return tabs.Spread(f.panes[f.front].Status().Cut(f.width-tabs.Width()-2), f.width)
}

// hints lists as many keys as fit, always leaving room for the way to the rest.
func (f *Frame) hints() render.Line {
	var line, last render.Line
	if f.host.overlay() == nil {
		last = hint("?", "help").Join(hint("q", "quit"))
	}
	for _, action := range Reachable(f.actions()) {
		name, _, _ := strings.Cut(action.Help().Key, " ")
		if longer := line.Join(hint(name, action.Hint)); action.Hint != "" && longer.Width()+last.Width() <= f.width {
			line = longer
		}
	}
	return line.Join(last)
}

func hint(key, text string) render.Line {
	return render.Text(render.Strong, " "+key).Add(render.Dim, " "+text+" ")
}
