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
	"farescope/decoders/dumpfile"
	"farescope/devices/pcsc"
	"farescope/ui/internal/card"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// Pane reads each card that is laid on the reader, or a dump, and shows it.
type Pane struct {
	host      *tui.Host
	inspector *tui.Inspector
	close     context.CancelFunc
	reader    reader
	demo      *demo // nil outside the demo

	// The user's choices, which start as the settings and last for this run.
	chosen settings.Settings
	layout cards.Layout
	day    time.Time // zero for today
	folder string

	// job numbers the reads, loads and inspections, so that a late result is dropped.
	job      int
	specimen *card.Specimen
	file     string // the dump that is shown or on its way; empty for a card from the reader
	report   decoders.Report
	trouble  error // of the read or the load
	badTerms error
}

// New makes the pane on the readers of a service.
func New(host *tui.Host, service pcsc.Service) *Pane {
	const listWidth = 60
	ctx, cancel := context.WithCancel(context.Background())
	return &Pane{
		host: host, inspector: tui.NewInspector(host, "Sectors  "+card.Legend, listWidth), close: cancel,
		reader: reader{ctx: ctx, service: service, stop: func() {}},
		chosen: host.Settings, layout: cards.Auto, folder: ".",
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
	return !sample.Folder && sample.Size == int64(len(sample.Head)) && dumpfile.Recognises(sample.Head)
}

// loadedMsg brings a dump.
type loadedMsg struct {
	job      int
	specimen card.Specimen
	err      error
}

// Open implements tui.Opener.
func (p *Pane) Open(path string) tea.Cmd {
	job := p.begin(path)
	return func() tea.Msg {
		specimen, err := card.LoadDump(path, strings.NewReader(""))
		return loadedMsg{job, specimen, err}
	}
}

// begin clears the pane for another card, so that no verdict is taken for the wrong one.
func (p *Pane) begin(file string) int {
	p.reader.stop()
	p.reader.progress = nil
	p.specimen, p.file, p.report, p.trouble = nil, file, decoders.Report{}, nil
	p.job++
	return p.job
}

// inspectedMsg brings a report.
type inspectedMsg struct {
	job      int
	report   decoders.Report
	badTerms error
}

// inspect judges the card by the present choices, some of which are files.
func (p *Pane) inspect() tea.Cmd {
	if p.specimen == nil {
		return nil
	}
	p.job++
	job, specimen, chosen, layout, day := p.job, *p.specimen, p.chosen, p.layout, cmp.Or(p.day, p.host.Now())
	return func() tea.Msg {
		terms, err := card.LoadTerms(chosen, layout, day)
		return inspectedMsg{job, specimen.Inspect(terms), err}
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
		if msg.job == p.job {
			if p.trouble = msg.err; msg.err == nil {
				p.specimen = &msg.specimen
			}
			return p.inspect()
		}
	case inspectedMsg:
		if msg.job == p.job {
			p.reader.progress, p.badTerms = nil, msg.badTerms
			p.show(msg.report)
		}
	case keyFileMsg:
		return p.addKeyFile(msg)
	case noticeMsg:
		p.host.Notify(msg.mark, msg.text)
	default:
		p.inspector.Mouse(msg)
	}
	return nil
}

// show opens a new card on the bytes that reject it, and keeps the place in one
// that was only judged again.
func (p *Pane) show(report decoders.Report) {
	row, _ := p.inspector.Selected()
	isNew := !p.showing()
	p.report = report
	p.inspector.SetSource(newSource(report, p.host))
	if !isNew {
		p.inspector.Select(row)
	} else if report.Verdict == decoders.Fail {
		first := report.Findings[0]
		p.inspector.Select(rowOf(first.Span))
		p.inspector.SelectSpan(first.Span)
	}
}

func (p *Pane) showing() bool { return p.report.Verdict != "" }

// Actions implements tui.Pane.
func (p *Pane) Actions() []tui.Action {
	var actions []tui.Action
	if p.demo != nil {
		actions = append(actions, tui.Do("s", "swap the card on the virtual reader for the next", p.swapCard).Hinted("swap card"))
	}
	if p.showing() {
		actions = append(actions, p.inspector.Actions()...)
	}
	keys := tui.Do("K", "add a file of keys, and read the card again", p.pickKeyFile)
	if !p.showing() || p.report.Verdict == decoders.Undecided {
		keys = keys.Hinted("keys")
		actions = slices.Insert(actions, min(1, len(actions)), keys)
	} else {
		actions = append(actions, keys)
	}
	return append(actions,
		tui.Do("e", "set the layout, day, fare, blacklist, base year or reader", p.editChoices).Hinted("options"),
		tui.Bind("r", "read the card on the reader again", p.readAgain),
		tui.Do("w", "write the card to a dump file", p.askToSave))
}

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	if p.file != "" {
		return render.Text(render.Dim, "dump ").Add(render.Plain, filepath.Base(p.file))
	}
	if p.demo != nil {
		return p.demoStatus()
	}
	return p.reader.status()
}

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	if !p.showing() {
		return p.waitingView(width, height)
	}
	head := tui.Banner(render.Verdict(p.report.Verdict, p.report.Headline), width, 3)
	for _, err := range []error{p.trouble, p.badTerms} {
		if err != nil {
			head = append(head, tui.Banner(render.MarkWarning.Glyph().Add(render.Warn, " "+sentence(err)), width, 2)...)
		}
	}
	return p.inspector.View(head, width, height)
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
