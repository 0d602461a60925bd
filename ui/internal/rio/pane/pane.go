// Package pane is the Rio Card pane: the records of a garage file, indexed in
// the background and decoded on demand.
package pane

import (
	"context"
	"io"
	"path/filepath"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders/riocard"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/tui"
)

const howToOpen = "Press o to open a garage file, or start with: farescope FILE\n\n" +
	"Garage files are the text files in a depot's TX folder, under Mercury.001\\Dpt0XX\\Data.Ud. " +
	"The BIN files in TG must be converted first."

// Pane shows one garage file.
type Pane struct {
	host      *tui.Host
	inspector *tui.Inspector
	first     string // the file to open at the start

	document *document          // nil until a file is open
	opening  int                // counts the requests, so that only the last is shown
	trouble  error              // why the last file did not open, if none is open
	stopSeek context.CancelFunc // nil unless a search is running
}

// New makes the pane. It opens the file at path, unless that is empty.
func New(host *tui.Host, path string) *Pane {
	const listWidth = 60
	return &Pane{host: host, inspector: tui.NewInspector(host, "Records", listWidth), first: path}
}

// Title implements tui.Pane.
func (*Pane) Title() string { return "Rio Card" }

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	switch d := p.document; {
	case d == nil:
		return render.Text(render.Dim, "no file")
	case p.stopSeek != nil:
		return render.Text(render.Accent, "searching…")
	case !d.progress.done:
		return render.Gauge(d.progress.offset, d.size, 10).Addf(render.Plain, " %d%% ", 100*d.progress.offset/max(1, d.size)).
			Add(render.Plain, filepath.Base(d.path))
	default:
		return render.Text(render.Plain, filepath.Base(d.path)).Add(render.Dim, " · "+input.Size(d.size))
	}
}

// Init implements tui.Pane.
func (p *Pane) Init() tea.Cmd {
	if p.first == "" {
		return nil
	}
	return p.Open(p.first)
}

// Recognises implements tui.Opener. It takes BIN files too, to say what they are.
func (*Pane) Recognises(sample input.Sample) bool {
	return !sample.Folder && (riocard.Recognise(sample.Head) || riocard.IsBINName(sample.Path))
}

// openedMsg brings a file with its first page, or the reason why it has none.
type openedMsg struct {
	request  int
	document *document
	indexer  *indexer
	err      error
}

// indexedMsg brings one more step of a file's index.
type indexedMsg struct {
	document *document
	indexer  *indexer
	progress progress
}

// loadedMsg brings the records of a page.
type loadedMsg struct {
	document *document
	page     int
	records  []*riocard.Record
	err      error
}

// Open implements tui.Opener.
func (p *Pane) Open(path string) tea.Cmd {
	p.opening++
	request := p.opening
	return func() tea.Msg {
		opened := openedMsg{request: request}
		opened.document, opened.indexer, opened.err = open(path)
		return opened
	}
}

func open(path string) (*document, *indexer, error) {
	file, size, err := rio.Open(path)
	if err != nil {
		return nil, nil, err
	}
	reader := &indexer{scanner: riocard.NewScanner(path, io.NewSectionReader(file, 0, size))}
	first := reader.step(1)
	d := &document{index: index{path, file, size, first.pages}, progress: first, summariser: rio.NewSummariser()}
	if err = first.err; len(first.pages) > 0 {
		d.loaded = map[int][]*riocard.Record{}
		d.loaded[0], err = d.load(0)
	}
	if err != nil {
		_ = file.Close()
		return nil, nil, err
	}
	return d, reader, nil
}

// Close implements io.Closer.
func (p *Pane) Close() error {
	p.endSeek()
	if p.document == nil {
		return nil
	}
	return p.document.file.Close()
}

// Update implements tui.Pane.
func (p *Pane) Update(msg tea.Msg) tea.Cmd {
	var next tea.Cmd
	switch msg := msg.(type) {
	case openedMsg:
		next = p.opened(msg)
	case indexedMsg:
		if d := msg.document; d == p.document {
			d.pages, d.progress = append(d.pages, msg.progress.pages...), msg.progress
			next = p.indexOn(msg.indexer)
		}
	case loadedMsg:
		p.loaded(msg)
	case foundMsg:
		p.found(msg)
	case tea.MouseMsg:
		p.inspector.Mouse(msg)
	default:
		return nil
	}
	return tea.Batch(next, p.loadNearCursor())
}

func (p *Pane) opened(msg openedMsg) tea.Cmd {
	switch {
	case msg.request != p.opening && msg.err == nil:
		_ = msg.document.file.Close()
	case msg.request != p.opening:
	case msg.err != nil && p.document != nil:
		p.host.Notify(render.MarkBad, msg.err.Error())
	case msg.err != nil:
		p.trouble = msg.err
	default:
		_ = p.Close() // it was only read
		p.document = msg.document
		p.inspector.SetSource(p.document)
		return p.indexOn(msg.indexer)
	}
	return nil
}

func (p *Pane) indexOn(reader *indexer) tea.Cmd {
	const pagesInStep = 256
	d := p.document
	if d.progress.done {
		return nil
	}
	return func() tea.Msg { return indexedMsg{d, reader, reader.step(pagesInStep)} }
}

func (p *Pane) loadNearCursor() tea.Cmd {
	d := p.document
	if d == nil {
		return nil
	}
	var commands []tea.Cmd
	selected, _ := p.inspector.Selected()
	snapshot := d.index
	for _, number := range d.wanted(selected) {
		commands = append(commands, func() tea.Msg {
			records, err := snapshot.load(number)
			return loadedMsg{d, number, records, err}
		})
	}
	return tea.Batch(commands...)
}

func (p *Pane) loaded(msg loadedMsg) {
	d := p.document
	if msg.document != d {
		return
	}
	if msg.err != nil {
		p.host.Notify(render.MarkBad, msg.err.Error())
	}
	selected, _ := p.inspector.Selected()
	wasPlaceholder := d.record(selected) == nil
	d.loaded[msg.page] = msg.records
	if wasPlaceholder {
		p.selectAfresh(selected)
	}
}

// selectAfresh goes to a record's first problem, even if it is selected already.
func (p *Pane) selectAfresh(index int) {
	p.inspector.SetSource(p.document)
	p.inspector.Select(index)
}

// Actions implements tui.Pane.
func (p *Pane) Actions() []tui.Action {
	if p.document == nil {
		return nil
	}
	actions := p.inspector.Actions()
	own := p.seekActions()
	for i, action := range actions {
		if at := slices.IndexFunc(own, func(a tui.Action) bool { return a.Keys()[0] == action.Keys()[0] }); at >= 0 {
			action = own[at]
			own = slices.Delete(own, at, at+1)
		}
		actions[i] = action
		actions[i].Run = func() tea.Cmd { return tea.Batch(action.Run(), p.loadNearCursor()) }
	}
	return append(own, actions...)
}

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	switch {
	case p.document != nil:
	case p.trouble != nil:
		return tui.Message("The file did not open", p.trouble.Error()+".\n\n"+howToOpen, width, height)
	default:
		return tui.Message("No garage file is open", howToOpen, width, height)
	}
	head := tui.Banner(p.document.verdict(), width, 3)
	if note := p.document.progress.note; note != "" {
		head = append(head, tui.Banner(render.MarkInfo.Glyph().Add(render.Dim, " "+note), width, 2)...)
	}
	return p.inspector.View(head, width, height)
}
