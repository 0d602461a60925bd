// Package pane is the workbench's Card pane.
package pane

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/devices/pcsc"
	"farescope/ui/internal/card"
	"farescope/ui/internal/input"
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

// Recognises implements tui.Opener.
func (p *Pane) Recognises(sample input.Sample) bool {
	return !sample.Folder && (card.IsDump(sample) || card.IsRecords(sample) || card.IsKeyFile(sample))
}

// loadedMsg brings a dump or a file of records.
type loadedMsg struct {
	job      int
	path     string
	specimen card.Specimen
	records  *card.Records
	err      error
}

// Open implements tui.Opener. A key file is used, and leaves the card on show.
func (p *Pane) Open(path string) tea.Cmd {
	p.opened++
	p.reader.missedTap = false
	msg, journal := loadedMsg{job: p.opened, path: path}, p.host.Journal
	return func() tea.Msg {
		switch sample, err := input.Peek(path); {
		case err == nil && card.IsKeyFile(sample):
			return checkKeyFile(path)
		case err == nil && card.IsRecords(sample):
			if msg.records, msg.err = card.LoadRecords(path, nil); msg.err == nil {
				_ = journal.Record(msg.records.Entry()) // the frame announces a failure
			}
		default:
			msg.specimen, msg.err = card.LoadDump(path, strings.NewReader(""))
		}
		return msg
	}
}

func (p *Pane) loaded(msg loadedMsg) tea.Cmd {
	if msg.job != p.opened {
		return nil
	}
	p.begin(msg.path)
	switch {
	case msg.err != nil:
		p.trouble = msg.err
	case msg.records != nil:
		p.live = newRecordsView(p.host, msg.records)
	default:
		return p.takeCard(msg.specimen)
	}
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

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	switch {
	case p.host.Replaying():
		return render.Text(render.Dim, p.replay.source[strings.LastIndexAny(p.replay.source, `/\`)+1:])
	case p.file != "" && p.specimen == nil:
		return render.Text(render.Plain, filepath.Base(p.file))
	case p.file != "":
		return render.Text(render.Dim, "dump ").Add(render.Plain, filepath.Base(p.file))
	case p.demo != nil:
		return p.demoStatus()
	default:
		return p.reader.status()
	}
}

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	switch {
	case p.host.Replaying():
		return p.replayView(width, height)
	case p.dry != nil:
		return p.dry.draw(width, height)
	case p.live != nil:
		return p.live.draw(width, height, p.trouble, p.badTerms)
	default:
		return p.waitingView(width, height)
	}
}

func (p *Pane) waitingView(width, height int) []render.Line {
	const dumps = "\n\nTo look at a dump of a card instead, press o."
	switch progress := p.reader.progress; {
	case progress != nil:
		line := render.Text(render.Strong, " Reading the card  ").Join(render.Gauge(int64(progress.done), int64(progress.total), 24))
		if progress.total > 0 {
			line = line.Addf(render.Plain, "  %d of %d sectors", progress.done, progress.total)
		}
		return append([]render.Line{line}, tui.Message("Card", "Leave the card on the reader."+p.demoCaption(), width, height-1)...)
	case p.trouble != nil:
		return tui.Message("Not read", sentence(p.trouble), width, height)
	case p.file != "":
		return tui.Message("Card", fmt.Sprintf("Opening %s…", p.file), width, height)
	case p.reader.absent != nil:
		return tui.Message("No reader", sentence(p.reader.absent)+dumps, width, height)
	case p.reader.current.Name == "":
		return tui.Message("Card", "Looking for a reader…"+dumps, width, height)
	default:
		return tui.Message("No card", "Lay a card on "+p.reader.current.Name+". It is read at once, and never written to."+dumps, width, height)
	}
}

// sentence starts an error with a capital, unless it starts with a file's name.
func sentence(err error) string {
	text := err.Error()
	if first, _, _ := strings.Cut(text, " "); slices.Contains([]string{"the", "this", "no", "there", "another", "a", "an", "key", "entry"}, first) {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return text + "."
}
