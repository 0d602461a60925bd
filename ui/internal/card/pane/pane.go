// Package pane is the workbench's Card pane.
package pane

import (
	"cmp"
	"context"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/devices/pcsc"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// Pane reads each card that is laid on the reader, or a file, and shows it.
type Pane struct {
	host   *tui.Host
	close  context.CancelFunc
	reader reader
	demo   *demo // nil outside the demo

	// The user's choices, which start as the settings and last for this run.
	chosen settings.Settings
	layout cards.Layout
	day    time.Time // zero for today
	folder string

	// job numbers the reads, loads and inspections, so that a late result is dropped.
	job      int
	opened   int // the same for files
	specimen *card.Specimen
	takenAt  time.Time
	file     string // the file that is shown or on its way; empty for a card from the reader
	trouble  error  // of the read or the load
	badTerms error

	seen      map[string]*counterpart // by UID
	other     *counterpart
	toChanges bool // the next report opens on the comparison

	live, dry *view  // nil while there is none; a dry run covers the live view
	script    string // of the dry run
	replay    replay
}

// New makes the pane on the readers of a service.
func New(host *tui.Host, service pcsc.Service) *Pane {
	ctx, cancel := context.WithCancel(context.Background())
	return &Pane{
		host: host, close: cancel, reader: reader{ctx: ctx, service: service, stop: func() {}},
		chosen: host.Settings, layout: cards.Auto, folder: ".", seen: map[string]*counterpart{},
	}
}

// Title implements tui.Pane.
func (p *Pane) Title() string { return "Card" }

// Init implements tui.Pane.
func (p *Pane) Init() tea.Cmd { return p.reader.watch() }

// Close stops watching and reading.
func (p *Pane) Close() error {
	p.close()
	return nil
}

// begin clears the pane for another card, so that no verdict is taken for the wrong one.
func (p *Pane) begin(file string) int {
	p.reader.stop()
	p.reader.progress, p.reader.missedTap = nil, false
	p.specimen, p.file, p.trouble, p.badTerms = nil, file, nil, nil
	p.live, p.dry, p.script, p.toChanges = nil, nil, "", false
	p.job++
	return p.job
}

// inspectedMsg brings a report.
type inspectedMsg struct {
	job      int
	card     *judged
	badTerms error
}

// inspect judges the card by the present choices, some of which are files. It
// records a new card, and a new verdict on the same one.
func (p *Pane) inspect() tea.Cmd {
	if p.specimen == nil {
		return nil
	}
	p.job++
	job, specimen, other, file, told := p.job, *p.specimen, p.other, p.file, ""
	chosen, layout, now, day, journal := p.chosen, p.layout, p.host.Now(), p.day, p.host.Journal
	if p.live != nil {
		told = p.live.card.report.Headline
	}
	return func() tea.Msg {
		terms, err := card.LoadTerms(chosen, layout, cmp.Or(day, now))
		shown := judge(specimen, terms, other)
		if shown.report.Headline != told {
			entry := specimen.Entry(shown.report, terms, file, chosen.Sessions)
			entry.Time = now
			_ = journal.Record(entry) // the frame announces a failure
		}
		return inspectedMsg{job, shown, err}
	}
}

// noticeMsg brings the result of a command that changes nothing on the screen.
type noticeMsg struct {
	mark render.Mark
	text string
}

// Update implements tui.Pane.
func (p *Pane) Update(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case stateMsg:
		return p.stateChanged(msg)
	case readingMsg:
		return p.readingAdvanced(msg)
	case loadedMsg:
		return p.loaded(msg)
	case inspectedMsg:
		if msg.job == p.job {
			p.reader.progress, p.badTerms = nil, msg.badTerms
			p.show(msg.card)
		}
	case counterpartMsg:
		return p.compare(msg)
	case keyFileMsg:
		return p.addKeyFile(msg)
	case replayedMsg:
		p.showReplayed(msg)
	case replayEndedMsg:
		return p.readMissedTap()
	case noticeMsg:
		p.host.Notify(msg.mark, msg.text)
	case tea.MouseMsg:
		if front := p.front(); front != nil {
			front.inspector.Mouse(msg)
		}
	}
	return nil
}

// show keeps the place in a card that was only judged again.
func (p *Pane) show(shown *judged) {
	earlier := p.live
	p.live, p.dry = newCardView(p.host, shown), nil
	if reading := shown.specimen.Reading; reading != nil && reading.Carried > 0 {
		p.live.remark(render.MarkInfo, "Filled in from the tap before: "+render.Count(reading.Carried, "sector")+".")
	}
	if p.toChanges {
		p.live.inspector.Select(changesRow)
	} else if earlier != nil {
		row, _ := earlier.inspector.Selected()
		p.live.inspector.Select(row)
	}
	p.toChanges = false
}

// front is the view on show, or nil.
func (p *Pane) front() *view {
	if p.host.Replaying() {
		return p.replay.view
	}
	return cmp.Or(p.dry, p.live)
}

// Actions implements tui.Pane.
func (p *Pane) Actions() []tui.Action {
	var first, inspecting []tui.Action
	front := p.front()
	if front != nil {
		inspecting = front.inspector.Actions()
	}
	if p.host.Replaying() {
		return inspecting
	}
	if p.dry != nil {
		return append([]tui.Action{
			tui.Do("esc", "leave the dry run", func() { p.dry, p.script = nil, "" }).Hinted("back to the card"),
			tui.Do("t", "change the steps, or add one", p.askForSteps).Hinted("more steps"),
		}, inspecting...)
	}
	if p.demo != nil {
		first = append(first, tui.Do("s", "swap the card on the virtual reader for the next", p.swapCard).Hinted("swap card"))
	}
	keys := tui.Do("K", "add a file of keys, and read the card again", p.pickKeyFile)
	if front == nil || (front.card != nil && front.card.report.Verdict == decoders.Undecided) {
		keys = keys.Hinted("keys")
	}
	first = append(first, keys)
	options := tui.Do("e", "set the layout, day, fare, blacklist, base year or reader", p.editChoices).Hinted("options")
	if front == nil || front.card == nil {
		return slices.Concat(first, inspecting, []tui.Action{options, p.readAction()})
	}
	first = append(first, tui.Do("t", "try a ride, load or other procedure, in memory only", p.askForSteps).Hinted("try"), options)
	return slices.Concat(first, inspecting, []tui.Action{
		tui.Do("d", "compare with an earlier read or a dump", p.chooseCounterpart).Hinted("compare"),
		p.readAction(), tui.Do("w", "write the card to a dump file", p.askToSave),
	})
}

func (p *Pane) readAction() tui.Action {
	return tui.Bind("r", "read the card on the reader again", p.readAgain)
}
