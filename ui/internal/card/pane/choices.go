package pane

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders/cards"
	"farescope/devices/pcsc"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// editChoices offers what the flags of "card read" set.
func (p *Pane) editChoices() {
	day, baseYear := "", ""
	if !p.day.IsZero() {
		day = p.day.Format(time.DateOnly)
	}
	if p.chosen.Catalan.BaseYear != 0 {
		baseYear = strconv.Itoa(p.chosen.Catalan.BaseYear)
	}
	typed := func(name, value, otherwise, example string, set func(string) error) tui.Choice {
		return choice(name, cmp.Or(value, otherwise), func() {
			p.host.Ask(tui.Prompt{
				Title: name, Placeholder: fmt.Sprintf("such as %s; empty for %s", example, otherwise),
				Accept: func(text string) (tea.Cmd, error) {
					if err := set(text); err != nil {
						return nil, err
					}
					return p.inspect(), nil
				},
			})
		})
	}
	p.host.Choose("Options for this run", []tui.Choice{
		choice("Layout", string(p.layout), p.chooseLayout),
		typed("Day", day, "today", "2024-06-01", p.setDay),
		typed("Zibo fare", p.chosen.Zibo.Fare, "none", "1.80", p.setFare),
		typed("Catalan base year", baseYear, "none", "2020", p.setBaseYear),
		choice("Blacklist", string(cmp.Or(p.chosen.Zibo.Blacklist, p.chosen.Catalan.Blacklist, "none")), p.chooseBlacklist),
		choice("Reader", cmp.Or(p.chosen.Card.Reader, "the one with a card"), p.chooseReader),
	})
}

func choice(name, value string, open func()) tui.Choice {
	const nameWidth = 20
	return tui.Choice{
		Line:   render.Text(render.Strong, name).Pad(nameWidth).Add(render.Plain, value),
		Choose: func() tea.Cmd { open(); return nil },
	}
}

func (p *Pane) setDay(text string) error {
	day, err := card.ParseDay(text)
	if err != nil && text != "" {
		return err
	}
	p.day = day
	return nil
}

func (p *Pane) setFare(text string) error {
	_, err := card.ParseFare(text)
	if err == nil {
		p.chosen.Zibo.Fare = text
	}
	return err
}

func (p *Pane) setBaseYear(text string) error {
	year, err := strconv.Atoi(cmp.Or(text, "0"))
	if err != nil {
		return fmt.Errorf("%q is not a year; give all four digits, such as 2020", text)
	}
	if err = card.CheckBaseYear(year); err == nil {
		p.chosen.Catalan.BaseYear = year
	}
	return err
}

func (p *Pane) chooseLayout() {
	var choices []tui.Choice
	for _, layout := range cards.Layouts() {
		choices = append(choices, tui.Choice{Line: render.Text(render.Plain, string(layout)), Choose: func() tea.Cmd {
			p.layout = layout
			return p.inspect()
		}})
	}
	p.host.Choose("Layout", choices)
}

func (p *Pane) chooseBlacklist() {
	use := func(path string) tea.Cmd {
		p.chosen.Zibo.Blacklist, p.chosen.Catalan.Blacklist = settings.Path(path), settings.Path(path)
		return p.inspect()
	}
	pick := func() tea.Cmd {
		p.host.PickFile("Blacklist", &p.folder, use)
		return nil
	}
	if p.chosen.Zibo.Blacklist == "" && p.chosen.Catalan.Blacklist == "" {
		pick()
		return
	}
	p.host.Choose("Blacklist", []tui.Choice{
		{Line: render.Text(render.Plain, "another file"), Choose: pick},
		{Line: render.Text(render.Plain, "none"), Choose: func() tea.Cmd { return use("") }},
	})
}

func (p *Pane) chooseReader() {
	if p.reader.state == nil || len(p.reader.state.Readers) == 0 {
		p.host.Notify(render.MarkInfo, sentence(cmp.Or(p.reader.absent, pcsc.ErrNoReader)))
		return
	}
	use := func(label, name string) tui.Choice {
		return tui.Choice{Line: render.Text(render.Plain, label), Choose: func() tea.Cmd {
			p.chosen.Card.Reader = name
			p.reader.choose(*p.reader.state, name)
			return p.readAgain()
		}}
	}
	choices := []tui.Choice{use("the one with a card", "")}
	for _, reader := range p.reader.state.Readers {
		choices = append(choices, use(reader.Name, reader.Name))
	}
	p.host.Choose("Reader", choices)
}
