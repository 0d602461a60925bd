package pane

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// job is the commands under way.
type job struct {
	name   string
	cancel context.CancelFunc
	steps  int64
	done   atomic.Int64
	// checking says that the guard is still reading the journals, and nothing has been sent.
	checking bool
}

func (p *Pane) interrupt() {
	if p.job != nil {
		p.job.cancel()
	}
}

// start closes the overlay that asked for some work, does the work, and shows its outcome.
func (p *Pane) start(j *job, work func(context.Context) (conclude func() (decoders.Verdict, string))) tea.Cmd {
	p.host.Dismiss()
	ctx, cancel := context.WithCancel(p.ctx)
	p.job, j.cancel, p.file = j, cancel, nil
	p.live.inspector.Select(p.live.Len() - 1)
	return p.background(func() func() tea.Cmd {
		defer cancel()
		conclude, listening := work(ctx), p.link.IsOpen()
		return func() tea.Cmd {
			p.job, p.listening, p.live.banner = nil, listening, render.Verdict(conclude())
			return nil
		}
	})
}

// withRoute goes on once the pane is free to send and knows where to.
func (p *Pane) withRoute(then func(iac.Route) tea.Cmd) tea.Cmd {
	route, err := iac.Resolve(p.chosen)
	switch {
	case errors.Is(err, iac.ErrNoController) && !p.host.Replaying():
		p.askHost(func() tea.Cmd { return p.withRoute(then) })
	case p.isBusy():
	case err != nil:
		p.host.Notify(render.MarkBad, err.Error())
	default:
		return then(route)
	}
	return nil
}

// isBusy says why nothing can be sent now, if that is so.
func (p *Pane) isBusy() bool {
	switch {
	case p.host.Replaying():
		p.host.Notify(render.MarkWarning, "Nothing is sent during a replay; end it first.")
	case p.job != nil:
		p.host.Notify(render.MarkWarning, "The last command still awaits its answer; try again when it has one.")
	default:
		return false
	}
	return true
}

// submit is the way of every command from an overlay to the network. The overlay
// stays, with what was typed, until the command goes.
func (p *Pane) submit(order iac.Order) tea.Cmd {
	return p.withRoute(func(route iac.Route) tea.Cmd { return p.submitTo(route, order) })
}

func (p *Pane) submitTo(route iac.Route, order iac.Order) tea.Cmd {
	send := func(confirmed bool) tea.Cmd {
		p.remember(order)
		return p.start(&job{name: iac.Name(order.Frame)}, func(ctx context.Context) func() (decoders.Verdict, string) {
			return p.link.Send(ctx, route, order, confirmed).Outcome
		})
	}
	return p.guard(order.Acknowledges(), func() error { return p.link.Check(route, order, false) }, func(refusal error) tea.Cmd {
		return p.withConsent(route, refusal, order.String()+"\n"+iac.Consequence(order.Frame), send)
	})
}

// guard goes on with what a check says, so that nobody agrees to what will be
// refused. One that reads the journals runs in the background.
func (p *Pane) guard(readsJournals bool, check func() error, then func(refusal error) tea.Cmd) tea.Cmd {
	if !readsJournals {
		return then(check())
	}
	ctx, cancel := context.WithCancel(p.ctx)
	p.job = &job{cancel: cancel, checking: true}
	return p.background(func() func() tea.Cmd {
		refusal := check()
		return func() tea.Cmd {
			defer cancel()
			if p.job = nil; ctx.Err() != nil {
				return nil
			}
			return then(refusal)
		}
	})
}

// withConsent acts on what the guard said of sending without it.
func (p *Pane) withConsent(route iac.Route, refusal error, consequence string, send func(confirmed bool) tea.Cmd) tea.Cmd {
	switch {
	case refusal == nil:
		return send(false)
	case errors.Is(refusal, controller.ErrWrongFrame):
		p.host.Notify(render.MarkWarning, "Nothing was sent, as "+refusal.Error()+"; press ctrl+p to send it on purpose.")
	case errors.Is(refusal, controller.ErrUnconfirmed):
		p.host.Confirm("Send to "+route.String()+"?", consequence, func() tea.Cmd { return send(true) })
	default:
		p.host.Notify(render.MarkBad, refusal.Error())
	}
	return nil
}

func (p *Pane) remember(order iac.Order) {
	const most = 100
	p.history = slices.DeleteFunc(p.history, order.Equal)
	p.history = append(p.history[max(0, len(p.history)+1-most):], order)
}

func (p *Pane) showHistory() {
	var choices []tui.Choice
	for _, order := range slices.Backward(p.history) {
		choices = append(choices, tui.Choice{Line: iac.RiskTag(order.Frame.Safety().Risk).Add(render.Plain, " "+order.String()),
			Choose: func() tea.Cmd { return p.submit(order) }})
	}
	p.host.Choose("Send again", choices)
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

// askHost asks for the controller, and then goes on if there is more to do.
func (p *Pane) askHost(then func() tea.Cmd) {
	title, about := "Controller's IP address", iac.Diversion
	if len(p.chosen.Controllers) > 0 {
		var names []string
		for _, named := range p.chosen.Controllers {
			names = append(names, named.Name)
		}
		title, about = title+" or name", "In the settings: "+strings.Join(names, ", ")+".\n"+about
	}
	if then != nil {
		about = "Enter sends to it at once. " + about
	}
	p.host.Ask(tui.Prompt{
		Title: title, Text: p.chosen.Host, Placeholder: "there is no default",
		Explain: func(_ string, width int) []render.Line { return render.Paragraphs(render.Plain, about, width) },
		Accept: func(text string) (tea.Cmd, error) {
			chosen := p.chosen
			chosen.Host = text
			if _, err := iac.Resolve(chosen); errors.Is(err, iac.ErrNoController) {
				return nil, errors.New("there is no default; give an address, or press esc")
			} else if err != nil {
				return nil, err
			}
			p.listening = false // its reply port may be another
			if p.choose(chosen); then == nil {
				return nil, nil
			}
			return then(), nil
		},
	})
}

// offer shows what Enter would send, since a lone key sends nothing.
func (p *Pane) offer(title string, layOut func(width int) []render.Line, send func(iac.Route) tea.Cmd) {
	p.host.Read(title, layOut, tui.Bind("enter", "send", func() tea.Cmd { return p.withRoute(send) }).Hinted("send"))
}

func (p *Pane) offerStatus() {
	about := fmt.Sprintf("Enter sends %d polls, and reads the versions, inputs, outputs and memory use. All of these only read. %s", iac.StatusPolls, iac.Diversion)
	p.offer("Status", func(width int) []render.Line { return render.Paragraphs(render.Plain, about, width) }, func(route iac.Route) tea.Cmd {
		return p.start(&job{name: "the status"}, func(ctx context.Context) func() (decoders.Verdict, string) {
			health, err := p.link.Health(ctx, route, iac.StatusPolls)
			return func() (decoders.Verdict, string) {
				if p.health = nil; err != nil {
					return decoders.Undecided, err.Error()
				}
				if p.live.expected == route.To.Addr() {
					p.health = &health
				}
				return health.Outcome(route)
			}
		})
	})
}
