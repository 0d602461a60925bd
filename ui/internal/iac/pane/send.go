package pane

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// job is the commands under way.
type job struct {
	name   string
	cancel context.CancelFunc
	steps  int64
	done   atomic.Int64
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
	refusal := iac.Screen(route, order, false)
	return p.withConsent(route, refusal, order.String()+"\n"+iac.Consequence(order.Frame), func(confirmed bool) tea.Cmd {
		p.remember(order)
		return p.start(&job{name: iac.Name(order.Frame)}, func(ctx context.Context) func() (decoders.Verdict, string) {
			return p.link.Send(ctx, route, order, confirmed).Outcome
		})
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
		title += ", to send to"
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

// answerActions answer the selected event or question, to the controller that sent it.
func (p *Pane) answerActions() []tui.Action {
	entry := p.live.selected()
	if entry == nil || entry.Sent {
		return nil
	}
	if order, isEvent := iac.Acknowledgement(entry.Frame); isEvent {
		return []tui.Action{tui.Bind("A", "acknowledge the event, which deletes it from the controller",
			func() tea.Cmd { return p.answer(entry, order) }).Hinted("acknowledge")}
	}
	if _, isQuestion := iac.Decision(entry.Frame, "deny"); isQuestion {
		return []tui.Action{tui.Do("d", "allow or deny the card or PIN", func() { p.showDecisions(entry) }).Hinted("decide")}
	}
	return nil
}

func (p *Pane) showDecisions(question *iac.Entry) {
	var choices []tui.Choice
	for _, decision := range [][2]string{{"entry", "Allow entry"}, {"exit", "Allow exit"}, {"either", "Allow either way"}, {"deny", "Deny"}} {
		order, _ := iac.Decision(question.Frame, decision[0])
		choices = append(choices, tui.Choice{Line: render.Text(render.Plain, " "+decision[1]), Choose: func() tea.Cmd { return p.answer(question, order) }})
	}
	p.host.Choose(iac500.Decode(question.Frame).Headline, choices)
}

func (p *Pane) answer(entry *iac.Entry, order iac.Order) tea.Cmd {
	route, err := iac.Resolve(p.chosen)
	if err != nil || route.To.Addr() != entry.Peer.Addr() {
		sender, heardAt := p.chosen, route.Local
		sender.Host = cmp.Or(entry.Name, entry.Peer.Addr().String())
		route, err = iac.Resolve(sender)
		route.Local = heardAt
	}
	if err != nil {
		p.host.Notify(render.MarkBad, err.Error())
	}
	if err != nil || p.isBusy() {
		return nil
	}
	return p.submitTo(route, order)
}

func (p *Pane) pickScript() {
	now := p.host.Now()
	p.pickBatch("Script to run", iac.ScriptFile, func(name string, content []byte) (iac.Batch, error) { return iac.ParseScript(name, content, now) })
}

func (p *Pane) pickCards() { p.pickBatch("List of cards to load", iac.CardsFile, iac.ParseCards) }

func (p *Pane) pickBatch(title string, kind input.Kind, parse func(name string, content []byte) (iac.Batch, error)) {
	p.host.PickFile(title, &p.folder, func(path string) tea.Cmd {
		return p.background(func() func() tea.Cmd {
			var batch iac.Batch
			content, err := kind.Read(path)
			if err == nil {
				batch, err = parse(filepath.Base(path), content)
			}
			return func() tea.Cmd {
				if err != nil {
					p.refuseBatch(err)
				} else {
					p.offerBatch(filepath.Base(path), batch)
				}
				return nil
			}
		})
	})
}

func (p *Pane) refuseBatch(faults error) {
	p.host.Read("Nothing was sent", func(width int) []render.Line { return render.Paragraphs(render.Bad, faults.Error(), width) })
}

// offerBatch always asks for "yes": it appears when its file has been read, and so
// may catch an Enter that was meant for the picker.
func (p *Pane) offerBatch(name string, batch iac.Batch) {
	layOut := func(width int) (lines []render.Line) {
		for _, remark := range batch.Remarks {
			lines = append(lines, render.Paragraphs(render.Dim, remark, width)...)
		}
		return append(lines, batch.Lines(width)...)
	}
	p.offer(name, layOut, func(route iac.Route) tea.Cmd {
		if err := batch.Check(func(order iac.Order) error { return iac.Screen(route, order, true) }); err != nil {
			p.refuseBatch(err)
			return nil
		}
		about := render.Count(len(batch.Steps), "command") + " of " + name + ", as listed."
		return p.withConsent(route, controller.ErrUnconfirmed, about, func(confirmed bool) tea.Cmd { return p.runBatch(route, name, batch, confirmed) })
	})
}

func (p *Pane) runBatch(route iac.Route, name string, batch iac.Batch, confirmed bool) tea.Cmd {
	j := &job{name: name, steps: int64(len(batch.Steps))}
	return p.start(j, func(ctx context.Context) func() (decoders.Verdict, string) {
		run, err := p.link.Run(ctx, route, batch, confirmed, func(done int) { j.done.Store(int64(done)); p.signal() })
		if err != nil {
			first, _, _ := strings.Cut(err.Error(), "\n")
			return func() (decoders.Verdict, string) { return decoders.Fail, first }
		}
		return run.Outcome
	})
}
