package pane

import (
	"cmp"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders/iac500"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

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
