package pane

import (
	"context"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/tui"
)

// filter is the conditions that rows must all meet. The zero value has none.
type filter struct {
	recordType int
	card       *rio.Card // its records are put in time order
	period     *period
	problems   bool
}

func (f filter) isSet() bool { return f != filter{} }

func (f filter) String() string {
	var parts []string
	if f.card != nil {
		parts = append(parts, "card "+f.card.Text)
	}
	if f.recordType != 0 {
		parts = append(parts, fmt.Sprintf("type %02d", f.recordType))
	}
	if f.period != nil {
		parts = append(parts, f.period.text)
	}
	if f.problems {
		parts = append(parts, "problems")
	}
	return "Only " + strings.Join(parts, ", ")
}

func (p *Pane) chooseFilter(d *document) {
	choice := func(text string, choose func() tea.Cmd) tui.Choice {
		return tui.Choice{Line: render.Text(render.Plain, " "+text), Choose: choose}
	}
	asking := func(ask func(*document)) func() tea.Cmd { return func() tea.Cmd { ask(d); return nil } }
	problems := "Problems only"
	if d.filter.problems {
		problems = "Not only problems"
	}
	choices := []tui.Choice{
		choice("Type…", asking(p.chooseType)), choice("Card…", asking(p.askCard)), choice("Time…", asking(p.askPeriod)),
		choice(problems, func() tea.Cmd { return p.toggleProblems(d) }),
	}
	if d.filter.isSet() {
		choices = append(choices, choice("All the records", func() tea.Cmd { return p.refilter(d, func(f *filter) { *f = filter{} }) }))
	}
	p.host.Choose("Filter", choices)
}

func (p *Pane) chooseType(d *document) {
	var choices []tui.Choice
	add := func(recordType int, line render.Line) {
		choices = append(choices, tui.Choice{Line: line, Choose: func() tea.Cmd {
			return p.refilter(d, func(f *filter) { f.recordType = recordType })
		}})
	}
	layouts := riocard.Layouts()
	for i, layout := range layouts {
		if i == 0 || layout.Type != layouts[i-1].Type {
			add(layout.Type, render.Textf(render.Dim, " %3s ", fmt.Sprintf("%02d", layout.Type)).Add(render.Plain, layout.Name))
		}
	}
	add(0, render.Text(render.Plain, "     any type"))
	p.host.Choose("Type", choices)
}

func (p *Pane) askCard(d *document) {
	askCondition(p, d, "Card", "the printed number or the chip number; nothing for any card", rio.ParseCard,
		func(f *filter, card *rio.Card) { f.card = card })
}

func (p *Pane) askPeriod(d *document) {
	askCondition(p, d, "Time", "08:00-09:30, 2016-01-04, or both; nothing for any time", parsePeriod,
		func(f *filter, within *period) { f.period = within })
}

// askCondition sets one condition from what is typed, or drops it if nothing is.
func askCondition[T any](p *Pane, d *document, title, placeholder string, parse func(string) (T, error), set func(*filter, *T)) {
	p.host.Ask(tui.Prompt{Title: title, Placeholder: placeholder, Accept: func(text string) (tea.Cmd, error) {
		var condition *T
		if text != "" {
			parsed, err := parse(text)
			if err != nil {
				return nil, err
			}
			condition = &parsed
		}
		return p.refilter(d, func(f *filter) { set(f, condition) }), nil
	}})
}

func (p *Pane) toggleProblems(d *document) tea.Cmd {
	return p.refilter(d, func(f *filter) { f.problems = !f.problems })
}

func (p *Pane) showHistory(d *document) tea.Cmd {
	if number, exists := d.selected(); exists && d.loaded[number] != nil {
		var id rio.Identity
		if d.summariser.Cards.Read(d.loaded[number], &id); id.Named() {
			return p.refilter(d, func(f *filter) { *f = filter{card: new(rio.CardOf(id))} })
		}
	}
	p.host.Notify(render.MarkInfo, "This record names no card. To look for one by its number, press f.")
	return nil
}

func (p *Pane) refilter(d *document, change func(*filter)) tea.Cmd {
	chosen := d.filter
	if change(&chosen); !chosen.isSet() {
		p.endTask()
		d.show(chosen, nil)
		return p.followCursor()
	}
	if d.result == nil {
		p.host.Notify(render.MarkInfo, "The filter will apply when everything has been read.")
		p.endTask()
		d.awaited = &chosen
		return nil
	}
	snapshot := d.snapshot()
	return p.start("filtering", func(ctx context.Context) (func(), error) {
		rows, err := chosen.run(ctx, snapshot)
		return func() { d.show(chosen, rows) }, err
	})
}

// show changes the rows, and stays on the selected record if it is among them.
func (d *document) show(chosen filter, rows []int) {
	number, _ := d.selected()
	d.filter, d.rows, d.awaited = chosen, rows, nil
	d.selectAfresh(max(0, d.rowOf(number)))
}

func (f filter) run(ctx context.Context, l *listing) ([]int, error) {
	r, problems, clock, cards := reader{index: l.index}, problemFinder{listing: l}, rio.NewClock(), rio.NewCardReader()
	defer r.close()
	var rows []int
	var hits []rio.Hit[int] // with -1 for one that only links a number to a chip
	for number, page := range l.index {
		if ctx.Err() != nil || (f.problems && f.card == nil && !problems.mayHold(number)) {
			continue
		}
		for next := page.first; next < page.first+page.count; next++ {
			record, err := r.read(next)
			if err != nil {
				return nil, err
			}
			hit := rio.Hit[int]{Moment: clock.Of(record), Item: next}
			passes := (f.recordType == 0 || record.Type == f.recordType) && (f.period == nil || f.period.holds(hit.Moment)) &&
				(!f.problems || problems.in(number, record))
			if !passes {
				hit.Item = -1
			}
			if f.card == nil && passes {
				rows = append(rows, next)
			} else if f.card != nil {
				if cards.Read(record, &hit.Identity); f.card.MayConcern(hit.Identity) {
					hits = append(hits, hit)
				}
			}
		}
	}
	if f.card != nil {
		for _, hit := range rio.History(*f.card, hits) {
			if hit.Item >= 0 {
				rows = append(rows, hit.Item)
			}
		}
	}
	return rows, nil
}
