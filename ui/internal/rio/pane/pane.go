// Package pane is the Rio Card pane: the records of a garage file or a whole
// depot, checked in the background and decoded on demand.
package pane

import (
	"context"
	"path/filepath"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/sessions"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/tui"
)

const howToOpen = "Press o to open a garage file, a folder or an archive, or start with: farescope PATH\n\n" +
	"Garage files are the text files in a depot's TX folder, under Mercury.001\\Dpt0XX\\Data.Ud. " +
	"The BIN files in TG must be converted first."

// Pane shows garage files.
type Pane struct {
	host  *tui.Host
	first string // the path to open at the start

	live, replay slot
	replayed     *sessions.Entry // nil unless one is on show
	task         *task           // nil unless one is running
}

// New makes the pane. It opens the path, unless that is empty.
func New(host *tui.Host, path string) *Pane { return &Pane{host: host, first: path} }

func (p *Pane) shown() *slot {
	if p.replayed != nil || p.host.Replaying() {
		return &p.replay
	}
	return &p.live
}

// Title implements tui.Pane.
func (*Pane) Title() string { return "Rio Card" }

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	switch d := p.shown().document; {
	case d == nil:
		return render.Text(render.Dim, "no file")
	case p.task != nil:
		return render.Text(render.Accent, p.task.doing+"…")
	case d.result == nil:
		return render.Gauge(d.bytes, d.size, 10).Addf(render.Plain, " %d%% ", min(100, 100*d.bytes/max(1, d.size))).
			Add(render.Plain, filepath.Base(d.path))
	default:
		return render.Text(render.Plain, filepath.Base(d.path)).Add(render.Dim, " · "+input.Size(d.size))
	}
}

// Init implements tui.Pane.
func (p *Pane) Init() tea.Cmd {
	if p.first == "" {
		return nil
	}
	return p.Open(p.first)
}

// Close implements io.Closer.
func (p *Pane) Close() error {
	p.EndReplay()
	p.live.document.close()
	return nil
}

// task is work on the shown document that would hold up the keys.
type task struct {
	doing string
	stop  context.CancelFunc
}

// doneMsg ends a task with what is left to do on the screen.
type doneMsg struct {
	task   *task
	finish func()
	err    error
}

// start runs work in place of any other task.
func (p *Pane) start(doing string, work func(context.Context) (finish func(), err error)) tea.Cmd {
	p.endTask()
	ctx, stop := context.WithCancel(context.Background())
	started := &task{doing, stop}
	p.task = started
	return func() tea.Msg {
		finish, err := work(ctx)
		return doneMsg{started, finish, err}
	}
}

func (p *Pane) endTask() {
	if p.task != nil {
		p.task.stop()
		p.task = nil
	}
}

func (p *Pane) done(msg doneMsg) {
	if msg.task != p.task {
		return // it was stopped, or another took its place
	}
	if p.endTask(); msg.err != nil {
		p.host.Notify(render.MarkBad, msg.err.Error())
	} else {
		msg.finish()
	}
}

// Update implements tui.Pane.
func (p *Pane) Update(msg tea.Msg) tea.Cmd {
	var next tea.Cmd
	switch msg := msg.(type) {
	case openedMsg:
		next = p.opened(msg)
	case indexedMsg:
		next = p.indexed(msg)
	case loadedMsg:
		p.loaded(msg)
	case recordedMsg:
		p.recorded(msg)
	case doneMsg:
		p.done(msg)
	case tea.MouseMsg:
		if d := p.shown().document; d != nil {
			d.inspector.Mouse(msg)
		}
	default:
		return nil
	}
	return tea.Batch(next, p.followCursor())
}

func (p *Pane) followCursor() tea.Cmd {
	d := p.shown().document
	if d == nil {
		return nil
	}
	return tea.Batch(d.loadNearCursor(), p.recordCurrentFile(d))
}

// Actions implements tui.Pane. The seeking keys replace the inspector's, which
// would read the whole file between two frames.
func (p *Pane) Actions() []tui.Action {
	d := p.shown().document
	if d == nil {
		return nil
	}
	var actions []tui.Action
	switch {
	case p.task != nil:
		actions = append(actions, tui.Do("esc", "stop "+p.task.doing, p.endTask).Hinted("stop"))
	case d.filter.isSet():
		actions = append(actions, tui.Do("esc", "show all the records again", func() { d.show(filter{}, nil) }).Hinted("all"))
	}
	actions = append(actions,
		tui.Bind("n", "next problem", func() tea.Cmd { return p.seekProblem(d, 1) }).Hinted("problem"),
		tui.Bind("N", "previous problem", func() tea.Cmd { return p.seekProblem(d, -1) }),
		tui.Bind("c", "the history of this record's card", func() tea.Cmd { return p.showHistory(d) }).Hinted("card"),
		tui.Do("f", "filter by type, card, time or problems", func() { p.chooseFilter(d) }).Hinted("filter"),
		tui.Bind("p", "show only the problems, or not", func() tea.Cmd { return p.toggleProblems(d) }),
		tui.Bind("s", "statistics", func() tea.Cmd { return p.showStatistics(d) }).Hinted("stats"),
		tui.Do("/", "search the records and their fields", func() { p.askQuery(d) }).Hinted("search"),
		tui.Do(":", "go to a line or an offset of this file", func() { p.askPlace(d) }),
		tui.Do("i", "the report of all the checks", func() { p.showReport(d) }),
		tui.Do("F", "list the files, and go to one", func() { p.chooseFile(d) }),
	)
	actions = tui.Reachable(append(actions, d.inspector.Actions()...))
	for i, action := range actions {
		actions[i].Run = func() tea.Cmd { return tea.Batch(action.Run(), p.followCursor()) }
	}
	return actions
}

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	shown := p.shown()
	switch {
	case shown.document != nil:
	case p.replayed != nil && shown.trouble != nil:
		return tui.Indent(render.Report(audit.AsRecorded(*p.replayed, shown.trouble), width-2))
	case p.replayed != nil:
		return tui.Message("Looking for the recorded file", p.replayed.File.Path, width, height)
	case shown == &p.replay:
		return tui.Message("A session is being replayed", "Step to a garage file with [ and ], or press esc to end the replay.", width, height)
	case shown.trouble != nil:
		return tui.Message("The file did not open", shown.trouble.Error()+".\n\n"+howToOpen, width, height)
	default:
		return tui.Message("No garage file is open", howToOpen, width, height)
	}
	d := shown.document
	head := tui.Banner(d.verdict(), width, 3)
	for _, remark := range d.remarks() {
		head = slices.Concat(head, tui.Banner(remark, width, 2))
	}
	d.inspector.Title = d.title()
	return d.inspector.View(head, width, height)
}
