// Package pane is the workbench's IAC-500 pane: a controller's status, a catalogue
// of commands with their forms, and a log that is live, a file or a replay.
package pane

import (
	"cmp"
	"context"
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// Pane talks to one controller at a time. It sends nothing until Enter is pressed.
type Pane struct {
	host   *tui.Host
	chosen settings.IAC
	link   *iac.Link
	demo   *demo

	changed chan struct{} // holds one signal, however much has happened
	ctx     context.Context
	stop    context.CancelFunc

	live, file, replay *logView // the last two only while they are shown

	job       *job // nil unless commands are under way
	listening bool
	health    *iac.Health
	history   []iac.Order // oldest first
	folder    string      // where scripts and lists are picked from
}

// changedMsg says that a pane's log has grown, or its job or demo has moved on.
type changedMsg struct{ pane *Pane }

// doneMsg brings the end of a pane's command, as what to do about it.
type doneMsg struct {
	pane   *Pane
	finish func() tea.Cmd
}

// New makes the pane. It opens no port until it is asked to send or listen.
func New(host *tui.Host) *Pane {
	ctx, stop := context.WithCancel(context.Background())
	p := &Pane{host: host, link: iac.NewLink(host.Settings, host.Journal), changed: make(chan struct{}, 1), ctx: ctx, stop: stop,
		live: newLogView(host, "Log"), folder: "."}
	p.link.Observe = func(*iac.Entry) { p.signal() }
	p.choose(host.Settings.IAC)
	return p
}

func (p *Pane) choose(chosen settings.IAC) {
	route, _ := iac.Resolve(chosen) // its fault is shown when it is used
	p.chosen, p.live.expected, p.health = chosen, route.To.Addr(), nil
}

func (p *Pane) signal() {
	select {
	case p.changed <- struct{}{}:
	default:
	}
}

func (p *Pane) awaitChange() tea.Msg {
	select {
	case <-p.changed:
		return changedMsg{p}
	case <-p.ctx.Done():
		return nil
	}
}

// background does I/O, and then runs what that returns as an update.
func (p *Pane) background(work func() (finish func() tea.Cmd)) tea.Cmd {
	return func() tea.Msg { return doneMsg{p, work()} }
}

// Title implements tui.Pane.
func (*Pane) Title() string { return "IAC-500" }

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	route, err := iac.Resolve(p.chosen)
	switch {
	case p.host.Replaying():
		return nil
	case p.demo != nil:
		return render.Text(render.Dim, "simulator on loopback")
	case err != nil && p.listening:
		return render.Text(render.Dim, "listening")
	case err != nil:
		return render.Text(render.Dim, "no controller")
	case route.ReadOnly != "":
		return render.Text(render.Warn, "read-only ").Add(render.Dim, cmp.Or(route.Name, route.To.Addr().String()))
	default:
		return render.Text(render.Dim, cmp.Or(route.Name, route.To.String()))
	}
}

// Init implements tui.Pane.
func (p *Pane) Init() tea.Cmd {
	if p.demo != nil {
		return tea.Batch(p.awaitChange, p.startDemo())
	}
	return p.awaitChange
}

// Close frees the reply port, and stops the demo's simulator.
func (p *Pane) Close() error {
	p.stop()
	if p.demo != nil {
		return errors.Join(p.link.Close(), p.demo.simulator.Close())
	}
	return p.link.Close()
}

// Update implements tui.Pane.
func (p *Pane) Update(msg tea.Msg) tea.Cmd {
	if p.host.Replaying() {
		p.interrupt()
	}
	switch msg := msg.(type) {
	case changedMsg:
		if msg.pane == p {
			p.live.catchUp(p.link.Log.Snapshot())
			return p.awaitChange
		}
	case doneMsg:
		if msg.pane == p {
			p.live.catchUp(p.link.Log.Snapshot())
			return msg.finish()
		}
	default:
		p.shown().inspector.Mouse(msg)
	}
	return nil
}

func (p *Pane) shown() *logView {
	switch {
	case p.host.Replaying():
		if p.replay == nil {
			p.replay = newLogView(p.host, "Recorded log")
			p.replay.banner = render.Text(render.Dim, "The replay has not come to a datagram.")
		}
		return p.replay
	case p.file != nil:
		return p.file
	default:
		return p.live
	}
}

// Actions implements tui.Pane.
func (p *Pane) Actions() []tui.Action {
	log := p.shown()
	var actions []tui.Action
	switch log {
	case p.live:
		actions = p.liveActions()
	case p.file:
		actions = []tui.Action{tui.Do("esc", "close this log, and go back to the live one", func() { p.file = nil }).Hinted("live log")}
	}
	if len(log.entries) == 0 {
		return actions
	}
	actions = append(actions, tui.Do("f", "filter the log", func() { p.askFilter(log) }).Hinted("filter"))
	if log == p.live {
		actions = append(actions, tui.Do("p", "pause the log, or go on; recording never pauses", p.togglePause).Hinted("pause"))
	}
	return append(actions, log.inspector.Actions()...)
}

func (p *Pane) liveActions() []tui.Action {
	var actions []tui.Action
	if p.job != nil {
		actions = append(actions, tui.Do("esc", "stop sending and waiting", p.interrupt).Hinted("stop"))
	}
	actions = append(actions, p.answerActions()...)
	actions = append(actions,
		tui.Do("s", "read the controller's status", p.offerStatus).Hinted("status"),
		tui.Do("c", "choose a command from the catalogue", p.showCatalogue).Hinted("command"))
	if p.demo != nil { // the demo never leaves loopback
		actions = append(actions, tui.Do("t", "try a card, PIN or contact at the simulated gate", p.askAct).Hinted("try card"))
	} else {
		actions = append(actions, tui.Do("t", "choose the controller, by address or name", func() { p.askHost(nil) }).Hinted("controller"))
	}
	if !p.listening {
		actions = append(actions, tui.Bind("L", "listen on the reply port, sending nothing", p.listen).Hinted("listen"))
	}
	if len(p.history) > 0 {
		actions = append(actions, tui.Do("r", "send an earlier command again", p.showHistory))
	}
	return append(actions,
		tui.Do("x", "type a command in raw hex", func() { p.showRaw("") }),
		tui.Do("S", "run a script of commands", p.pickScript),
		tui.Do("C", "load a CSV list of cards", p.pickCards))
}

func (p *Pane) togglePause() {
	p.live.paused = !p.live.paused
	p.live.catchUp(p.link.Log.Snapshot())
}

func (p *Pane) askFilter(log *logView) {
	p.host.Ask(tui.Prompt{Title: "Filter", Text: log.filter, Placeholder: "words that a row must hold, and -words that it must not",
		Accept: func(text string) (tea.Cmd, error) { log.setFilter(text); return nil, nil }})
}

func (p *Pane) listen() tea.Cmd {
	route, err := iac.Resolve(p.chosen)
	if err != nil && !errors.Is(err, iac.ErrNoController) {
		p.host.Notify(render.MarkBad, err.Error())
		return nil
	}
	return p.background(func() func() tea.Cmd {
		client, err := p.link.Open(route.Local)
		return func() tea.Cmd {
			if p.listening = err == nil; p.listening {
				p.live.banner = render.Textf(render.Dim, "Listening on UDP %s. Only controllers that report to this computer are heard.", client.Address())
			} else {
				p.live.banner = render.Verdict(decoders.Fail, err.Error())
			}
			return nil
		}
	})
}

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	const bannerRows = 4
	log := p.shown()
	head := tui.Banner(log.banner, width, bannerRows)
	if log == p.live {
		head = append(tui.Banner(p.liveBanner(), width, bannerRows), p.dashboard(width)...)
	}
	switch {
	case len(log.entries) > 0:
		return log.view(head, width, height)
	case log != p.live:
		return head
	}
	return append(head, tui.Message("Log", "Commands, answers and events will be listed here.\n\n"+
		"  s  read the controller's status\n"+
		"  L  listen for events, sending nothing\n"+
		"  c  choose a command and fill in its fields; x takes raw hex\n"+
		"  t  choose the controller\n"+
		"  o  open a log or capture; or paste frames in hex\n\n"+
		"farescope sends only when you press enter: it never polls or acknowledges an event unasked. "+iac.Diversion,
		width, height-len(head))...)
}

func (p *Pane) liveBanner() render.Line {
	switch {
	case p.job != nil && p.job.checking:
		return render.Text(render.Dim, "Looking for the event in the journals…")
	case p.job != nil && p.job.steps > 1:
		done := p.job.done.Load()
		return render.Gauge(done, p.job.steps, 20).Addf(render.Plain, " %d of %d commands of %s", done, p.job.steps, p.job.name)
	case p.job != nil:
		return render.Textf(render.Dim, "Waiting for the answer to %s…", p.job.name)
	case p.live.banner == nil:
		return render.Text(render.Dim, "Nothing has been sent. Press s for the status, or c to choose a command.")
	default:
		return p.live.banner
	}
}
