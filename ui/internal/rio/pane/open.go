package pane

import (
	"context"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders/riocard"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// Recognises implements tui.Opener.
func (*Pane) Recognises(sample input.Sample) bool { return depot.Recognises(sample) }

// openedMsg brings a document with its first records, or the reason why it has none.
type openedMsg struct {
	into     *slot
	request  int
	document *document
	caution  string
	err      error
}

// slot holds what the pane shows, live or in a replay.
type slot struct {
	document *document
	opening  int   // counts the requests, so that only the last is shown
	trouble  error // why the last one did not open, if none is open
}

// Open implements tui.Opener.
func (p *Pane) Open(path string) tea.Cmd {
	journal := p.host.Journal
	return p.request(&p.live, func(tables settings.Rio) (*document, string, error) {
		d, caution, err := open(path, depot.Gather([]string{path}, nil), tables)
		if err == nil {
			d.recordFirstFile(journal)
		}
		return d, caution, err
	})
}

func (p *Pane) request(into *slot, open func(settings.Rio) (*document, string, error)) tea.Cmd {
	into.opening++
	opened, tables := openedMsg{into: into, request: into.opening}, p.host.Settings.Rio
	return func() tea.Msg {
		opened.document, opened.caution, opened.err = open(tables)
		return opened
	}
}

// small is the size of a file or a set that is read through before it is shown.
const small = 4 << 20

func open(path string, set *depot.Set, tables settings.Rio) (d *document, caution string, err error) {
	names, err := rio.LoadNames(tables)
	if err != nil {
		caution = "Codes are shown without names; " + err.Error() + "."
	} else if len(names.Cautions) > 0 {
		caution = names.Cautions[0]
	}
	ctx, stop := context.WithCancel(context.Background())
	d = &document{
		path: path, set: set, size: set.Size(), stop: stop, indexer: startIndexer(ctx, set), subjects: map[int]string{},
		listing: listing{issues: map[int][]audit.Issue{}}, summariser: rio.NewSummariser(names), clock: rio.NewClock(),
	}
	enough := d.indexer.started
	if d.size <= small {
		enough = nil
	}
	select {
	case <-enough:
	case <-d.indexer.ended:
	}
	if d.advance(d.indexer.take()); d.count() == 0 {
		return d, "", nothingIn(path, d.files)
	}
	d.loaded, err = d.load(d.wanted(0))
	return d, caution, err
}

func nothingIn(path string, files []audit.FileResult) error {
	for _, file := range files {
		if file.Err != nil {
			return file.Err
		}
	}
	return fmt.Errorf("%s holds no record; copy it again", path)
}

func (p *Pane) opened(msg openedMsg) tea.Cmd {
	const listWidth = 60
	into, d := msg.into, msg.document
	if msg.request != into.opening || msg.err != nil {
		d.close()
	}
	switch {
	case msg.request != into.opening:
	case msg.err != nil && into.document != nil:
		p.host.Notify(render.MarkBad, msg.err.Error())
	case msg.err != nil:
		into.trouble = msg.err
	default:
		p.endTask()
		into.document.close()
		into.document, d.replayed = d, into == &p.replay
		d.inspector, d.notes = tui.NewInspector(p.host, "", listWidth), p.host.Notes
		d.inspector.SetSource(d)
		if msg.caution != "" {
			p.host.Notify(render.MarkWarning, msg.caution)
		}
		return d.indexOn()
	}
	return nil
}

// indexedMsg brings more of a document's index.
type indexedMsg struct {
	document *document
	progress progress
}

func (d *document) indexOn() tea.Cmd {
	if d.result != nil {
		return nil
	}
	return func() tea.Msg { return indexedMsg{d, d.indexer.await()} }
}

func (p *Pane) indexed(msg indexedMsg) tea.Cmd {
	d := msg.document
	if d != p.live.document && d != p.replay.document {
		return nil
	}
	d.advance(msg.progress)
	if len(msg.progress.issues) > 0 {
		d.inspector.Refresh()
	}
	if d.result != nil && d.awaited != nil && d == p.shown().document {
		return p.refilter(d, func(f *filter) { *f = *d.awaited })
	}
	return d.indexOn()
}

// loadedMsg brings the records near the cursor.
type loadedMsg struct {
	document *document
	wanted   []int
	records  map[int]*riocard.Record
	err      error
}

func (d *document) loadNearCursor() tea.Cmd {
	if d.loading {
		return nil
	}
	row, _ := d.inspector.Selected()
	wanted, snapshot := d.wanted(row), d.index
	if d.loading = wanted != nil; !d.loading {
		return nil
	}
	return func() tea.Msg {
		records, err := snapshot.load(wanted)
		return loadedMsg{d, wanted, records, err}
	}
}

func (p *Pane) loaded(msg loadedMsg) {
	d := msg.document
	if d.loading = false; msg.err != nil && d == p.shown().document {
		p.host.Notify(render.MarkBad, msg.err.Error())
	}
	number, exists := d.selected()
	wasPlaceholder := exists && d.loaded[number] == nil
	for _, number := range msg.wanted {
		d.loaded[number] = msg.records[number]
	}
	if row, _ := d.inspector.Selected(); wasPlaceholder {
		d.selectAfresh(row)
	}
}
