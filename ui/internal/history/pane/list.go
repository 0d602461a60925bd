package pane

import (
	"fmt"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// list is the sessions in the folder, narrowed by a search.
type list struct {
	listedMsg
	ready  bool
	query  string
	shown  []history.Overview
	cursor tui.Cursor
	height int // of the rows, as last drawn
}

func (l *list) take(msg listedMsg, now time.Time) {
	selected, _ := l.selected()
	l.listedMsg, l.ready = msg, true
	l.search(l.query, now)
	l.cursor.Index = max(0, slices.IndexFunc(l.shown, func(o history.Overview) bool { return o.Path == selected.Path }))
}

func (l *list) search(query string, now time.Time) {
	l.query, l.cursor.Index = query, 0
	l.shown = slices.DeleteFunc(slices.Clone(l.sessions), func(o history.Overview) bool { return !o.Matches(query, now) })
}

func (l *list) selected() (history.Overview, bool) {
	if len(l.shown) == 0 {
		return history.Overview{}, false
	}
	return l.shown[l.cursor.Index], true
}

func (l *list) mouse(msg tea.MouseMsg) {
	const firstRow = 2 // under the banner and the border
	switch row := msg.Y - firstRow; {
	case msg.Button == tea.MouseButtonWheelUp:
		l.cursor.Move(-1, len(l.shown))
	case msg.Button == tea.MouseButtonWheelDown:
		l.cursor.Move(1, len(l.shown))
	case msg.Button == tea.MouseButtonLeft && row >= 0 && row < l.height:
		l.cursor.Move(l.cursor.Scroll(len(l.shown), l.height)+row-l.cursor.Index, len(l.shown))
	}
}

func (p *Pane) listActions() []tui.Action {
	l := &p.list
	var actions []tui.Action
	if selected, exists := l.selected(); exists {
		with := func(then func(*history.Journal) tea.Cmd) func() tea.Cmd {
			return func() tea.Cmd { return p.load(selected.Path, then) }
		}
		move := func(rows int) func() { return func() { l.cursor.Move(rows, len(l.shown)) } }
		actions = []tui.Action{
			tui.Bind("enter", "show the session's entries", with(p.show)).Hinted("entries"),
			tui.Bind("p", "replay the session in the other panes", with(func(j *history.Journal) tea.Cmd { return p.replay(j, 0) })).Hinted("replay"),
			tui.Do("x", "export the session as a masked report", func() { p.askToExport(selected) }).Hinted("export"),
			tui.Do("down j", "move down", move(1)),
			tui.Do("up k", "move up", move(-1)),
			tui.Do("pgdown", "next page", move(l.cursor.Page())),
			tui.Do("pgup", "previous page", move(-l.cursor.Page())),
			tui.Do("home g", "go to the latest", move(-len(l.shown))),
			tui.Do("end G", "go to the oldest", move(len(l.shown))),
		}
	}
	if l.query != "" {
		actions = append(actions, tui.Do("esc", "show all sessions again", func() { l.search("", p.host.Now()) }).Hinted("all"))
	}
	return append(actions,
		tui.Do("/", "search by card number, controller or date", p.askToSearch).Hinted("search"),
		tui.Do("r", "list the folder again", p.markStale))
}

func (p *Pane) askToSearch() {
	p.host.Ask(tui.Prompt{
		Title: "Search the sessions", Text: p.list.query, Placeholder: "a card number, a controller, 2026-06-01, today; or several",
		Accept: func(query string) (tea.Cmd, error) {
			p.list.search(query, p.host.Now())
			return nil, nil
		},
	})
}

func (p *Pane) listView(width, height int) []render.Line {
	const elsewhere = "\n\nTo open a journal from elsewhere, press o."
	l := &p.list
	switch {
	case p.opening != "" && len(l.shown) == 0:
		return tui.Message("Sessions", "Opening "+p.opening+"…", width, height)
	case !l.ready:
		return tui.Message("Sessions", "Looking in "+p.catalogue.Folder+"…", width, height)
	case l.err != nil:
		return tui.Message("Sessions", "No session is shown: "+l.err.Error()+"."+elsewhere, width, height)
	case len(l.sessions) == 0 && p.host.Journal == nil:
		return tui.Message("No sessions", "Recording is off; turn sessions.record on to keep sessions in "+p.catalogue.Folder+"."+elsewhere, width, height)
	case len(l.sessions) == 0:
		return tui.Message("No sessions yet", "Each card, frame, file, ticket and note is recorded in "+p.catalogue.Folder+
			" as you work, and this session will be listed with the first of them."+elsewhere, width, height)
	case len(l.shown) == 0:
		return tui.Message("No match", fmt.Sprintf("No session has %q as a card, a controller, a date or a file. Give a card's whole "+
			"number or its last four digits, and a date with its year first.\n\nPress esc to see all %d.", l.query, len(l.sessions)), width, height)
	}
	selected, _ := l.selected()
	details := render.Facts(append(selected.Facts(), &decoders.Node{Label: "Journal", Text: selected.Path}), width-3)
	details = tui.Rows(details, min(9, (height-4)/2))
	l.height = height - 4 - len(details)
	rows := l.cursor.View(len(l.shown), width-2, l.height, true, func(index int) render.Line { return l.row(l.shown[index], width) })
	return append([]render.Line{p.listBanner()}, tui.Box(width,
		tui.Panel{Title: "Sessions", Note: l.cursor.Position(len(l.shown)), Focused: true, Lines: rows},
		tui.Panel{Title: selected.Name(), Lines: details})...)
}

func (p *Pane) listBanner() render.Line {
	switch l := &p.list; {
	case p.opening != "":
		return render.Text(render.Plain, " Opening "+p.opening+"…")
	case l.query != "":
		return render.Textf(render.Strong, " %d of %s", len(l.shown), render.Count(len(l.sessions), "session")).Addf(render.Plain, " with %q", l.query)
	default:
		return render.Text(render.Strong, " "+render.Count(len(l.sessions), "session")).Add(render.Dim, " in "+p.catalogue.Folder)
	}
}

func (l *list) row(o history.Overview, width int) render.Line {
	const roomForNames = 110
	command := render.Text(render.Dim, o.Start.Command)
	if o.Path == l.current {
		command = render.Text(render.Accent, "this one")
	}
	line := render.Text(render.Strong, o.Began.Format(" 2006-01-02 15:04  ")).Join(command.Fit(11), o.Gist())
	if width >= roomForNames {
		line = line.Add(render.Dim, "  "+strings.Join(slices.Concat(o.Cards, o.Controllers), ", "))
	}
	return line
}
