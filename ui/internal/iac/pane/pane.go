// Package pane is the workbench's IAC-500 pane: a catalogue of commands, their
// forms, and a live log.
package pane

import (
	"errors"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// Pane talks to one controller at a time. It sends nothing until Enter is pressed.
type Pane struct {
	host      *tui.Host
	route     settings.IAC
	link      *link
	log       logView
	inspector *tui.Inspector
	banner    render.Line // the last command's outcome
	waiting   bool
	polls     int
	demo      *demo
}

// outcomeMsg ends a command.
type outcomeMsg struct {
	link    *link
	command iac500.Frame
	answer  controller.Datagram
	err     error
}

// New makes the pane. It opens no port until the first command.
func New(host *tui.Host) *Pane {
	const logWidth = 64
	p := &Pane{host: host, route: host.Settings.IAC, link: newLink(), inspector: tui.NewInspector(host, "Log", logWidth)}
	p.log.host = p.route.Host
	p.inspector.SetSource(&p.log)
	return p
}

// Title implements tui.Pane.
func (*Pane) Title() string { return "IAC-500" }

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	switch {
	case p.demo != nil:
		return render.Text(render.Dim, "simulator on loopback")
	case p.route.Host == "":
		return render.Text(render.Dim, "no controller")
	default:
		return render.Textf(render.Dim, "%s:%d", p.route.Host, p.route.Port)
	}
}

// Init implements tui.Pane.
func (p *Pane) Init() tea.Cmd {
	if p.demo != nil {
		return tea.Batch(p.link.awaitTraffic, p.demo.start(p.link, p.route))
	}
	return p.link.awaitTraffic
}

// Close frees the reply port, and stops the demo's simulator.
func (p *Pane) Close() error {
	if p.demo != nil {
		return errors.Join(p.link.close(), p.demo.simulator.Close())
	}
	return p.link.close()
}

// Update implements tui.Pane.
func (p *Pane) Update(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case trafficMsg:
		if msg.link == p.link {
			p.catchUp()
			return p.link.awaitTraffic
		}
	case outcomeMsg:
		if msg.link == p.link {
			p.conclude(msg)
		}
	default:
		p.inspector.Mouse(msg)
	}
	return nil
}

// catchUp follows the end of the log, unless the user has moved up in it.
func (p *Pane) catchUp() {
	selected, _ := p.inspector.Selected()
	following, droppedBefore := selected >= p.log.Len()-1, p.log.dropped
	p.log.datagrams, p.log.dropped = p.link.log.Snapshot()
	if selected -= p.log.dropped - droppedBefore; following {
		selected = p.log.Len() - 1
	}
	p.inspector.Select(selected)
	if p.log.dropped > droppedBefore {
		p.inspector.Title = fmt.Sprintf("Log, less the oldest %d", p.log.dropped)
		p.inspector.Refresh()
	}
}

func (p *Pane) conclude(outcome outcomeMsg) {
	p.waiting = false
	p.catchUp()
	_, timedOut := errors.AsType[*controller.NoReplyError](outcome.err)
	switch {
	case timedOut:
		p.banner = render.Verdict(decoders.Undecided, iac.Name(outcome.command)+": "+outcome.err.Error())
	case outcome.err != nil:
		p.banner = render.Verdict(decoders.Fail, outcome.err.Error())
	default:
		p.banner = render.Verdict(iac.Outcome(outcome.command, outcome.answer))
	}
}

// Actions implements tui.Pane.
func (p *Pane) Actions() []tui.Action {
	actions := []tui.Action{
		tui.Do("c", "choose a command from the catalogue", p.showCatalogue).Hinted("command"),
		tui.Do("x", "type a command in raw hex", func() { p.showRaw("") }).Hinted("hex"),
	}
	if p.demo == nil { // the demo never leaves loopback
		actions = append(actions, tui.Do("t", "set the controller's address", func() { p.askHost(nil) }).Hinted("address"))
	}
	if p.log.Len() == 0 {
		return actions
	}
	return append(actions, p.inspector.Actions()...)
}

// Paste implements tui.Paster: pasted hex is previewed, not sent.
func (p *Pane) Paste(text string) tea.Cmd {
	p.showRaw(text)
	return nil
}

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	const bannerRows = 4
	banner := p.banner
	if banner == nil {
		banner = render.Text(render.Dim, "Nothing has been sent. Press c to choose a command.")
	}
	head := tui.Banner(banner, width, bannerRows)
	if p.log.Len() > 0 {
		return p.inspector.View(head, width, height)
	}
	return append(head, tui.Message("Log", "Commands, answers and events will be listed here.\n\n"+
		"  c  choose a command and fill in its fields\n"+
		"  x  type or paste one in raw hex\n"+
		"  t  set the controller's address\n\n"+
		"farescope sends only when you press enter: it never polls, and never acknowledges an event. "+iac.Diversion,
		width, height-len(head))...)
}

func (p *Pane) showCatalogue() {
	var choices []tui.Choice
	for _, command := range iac500.Commands() {
		choices = append(choices, tui.Choice{Line: iac.CatalogueRow(command), Choose: func() tea.Cmd {
			p.host.Show(newForm(p, command))
			return nil
		}})
	}
	p.host.Choose("Commands: R reads, C configures, C! affects passage, D destroys", choices)
}

// askHost asks for the controller's address, and then goes on if there is more to do.
func (p *Pane) askHost(then func() tea.Cmd) {
	title := "Controller's IP address"
	if then != nil {
		title += ", to send to"
	}
	p.host.Ask(tui.Prompt{
		Title: title, Text: p.route.Host, Placeholder: "there is no default",
		Explain: func(_ string, width int) []render.Line {
			return render.Paragraphs(render.Plain, fmt.Sprintf("Commands go to UDP port %d, and replies come to port %d. %s",
				p.route.Port, p.route.ReplyPort, iac.Diversion), width)
		},
		Accept: func(text string) (tea.Cmd, error) {
			address, err := iac.ParseHost(text)
			if err != nil {
				return nil, err
			}
			p.route.Host, p.log.host = address.String(), address.String()
			if then == nil {
				return nil, nil
			}
			return then(), nil
		},
	})
}

// submit is the way of every command from an overlay to the network. The overlay
// stays, with what was typed, until the command goes.
func (p *Pane) submit(frame iac500.Frame) tea.Cmd {
	if p.waiting {
		p.host.Notify(render.MarkWarning, "The last command still awaits its answer; press enter again when it has one.")
		return nil
	}
	if p.route.Host == "" {
		p.askHost(func() tea.Cmd { return p.submit(frame) })
		return nil
	}
	request, err := iac.NewRequest(p.route, frame)
	if err != nil {
		p.host.Notify(render.MarkBad, err.Error())
		return nil
	}
	if request.Check() == nil {
		return p.send(request)
	}
	p.host.Confirm("Send to "+request.To.String()+"?", iac500.Decode(frame).Headline+"\n"+iac.Consequence(frame), func() tea.Cmd {
		request.Confirmed = true
		return p.send(request)
	})
	return nil
}

func (p *Pane) send(request controller.Request) tea.Cmd {
	p.host.Dismiss()
	p.waiting = true
	p.banner = render.Textf(render.Dim, "Waiting for the answer to %s…", iac.Name(request.Frame))
	p.inspector.Select(p.log.Len() - 1)
	link, route := p.link, p.route
	return func() tea.Msg {
		answer, err := link.send(route, request)
		return outcomeMsg{link: link, command: request.Frame, answer: answer, err: err}
	}
}
