// Package pane is the workbench's History pane: the list of sessions, and the
// entries of the one that is open.
package pane

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/sessions"
	"farescope/ui/internal/history"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// Pane lists, opens, replays and exports sessions.
type Pane struct {
	host      *tui.Host
	panel     history.Panel
	catalogue *history.Catalogue
	alive     context.Context
	close     context.CancelFunc

	// stale wakes the listing. View signals it, because only View knows that the
	// pane is in front, and nothing is read until then.
	stale    chan struct{}
	recorded int // the journal's count at the last signal, or -1

	list    list
	opened  *opened // nil while the list is shown
	opening string  // the path that is being read
	request int     // numbers the reads, so that a late one is dropped
}

// New makes the pane, which decodes entries through the reviewers.
func New(host *tui.Host, reviewers []history.Reviewer) *Pane {
	p := &Pane{
		host: host, panel: history.NewPanel(host.Settings, reviewers),
		catalogue: &history.Catalogue{Folder: host.Settings.Sessions.Folder()}, stale: make(chan struct{}, 1), recorded: -1,
	}
	p.alive, p.close = context.WithCancel(context.Background())
	return p
}

// Title implements tui.Pane.
func (*Pane) Title() string { return "History" }

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	switch {
	case p.opened != nil:
		return render.Text(render.Plain, p.opened.journal.Overview.Name())
	case p.host.Journal == nil:
		return render.Text(render.Warn, "recording is off")
	case p.host.Journal.Err() != nil:
		return nil
	default:
		return render.Text(render.Good, "● ").Add(render.Dim, "recording")
	}
}

// Init implements tui.Pane.
func (p *Pane) Init() tea.Cmd { return p.listWhenStale(0) }

// Close ends the wait for the next listing.
func (p *Pane) Close() error {
	p.close()
	return nil
}

// listedMsg brings the sessions in the folder.
type listedMsg struct {
	sessions []history.Overview
	current  string // the path of the one being recorded
	took     time.Duration
	err      error
}

// listWhenStale rests first, so that a busy gate cannot keep it reading.
func (p *Pane) listWhenStale(rest time.Duration) tea.Cmd {
	alive, stale, catalogue, journal := p.alive, p.stale, p.catalogue, p.host.Journal
	return func() tea.Msg {
		time.Sleep(rest)
		select {
		case <-alive.Done():
			return nil
		case <-stale:
		}
		began := time.Now()
		found, err := catalogue.List()
		return listedMsg{found, journal.Path(), time.Since(began), err}
	}
}

func (p *Pane) markStale() {
	p.recorded = p.host.Journal.Count()
	select {
	case p.stale <- struct{}{}:
	default:
	}
}

// Recognises implements tui.Opener.
func (*Pane) Recognises(sample input.Sample) bool { return sessions.Recognises(sample.Head) }

// Open implements tui.Opener.
func (p *Pane) Open(path string) tea.Cmd {
	p.opened = nil
	return p.load(path, p.show)
}

// loadedMsg brings a journal, and what it was wanted for.
type loadedMsg struct {
	request int
	journal *history.Journal
	err     error
	then    func(*history.Journal) tea.Cmd
}

func (p *Pane) load(path string, then func(*history.Journal) tea.Cmd) tea.Cmd {
	p.request++
	p.opening = path
	request := p.request
	return func() tea.Msg {
		journal, err := history.Open(path, nil)
		return loadedMsg{request, journal, err, then}
	}
}

// Update implements tui.Pane.
func (p *Pane) Update(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case listedMsg:
		const shortestRest, longestRest = 100 * time.Millisecond, 2 * time.Second
		p.list.take(msg, p.host.Now())
		return p.listWhenStale(min(shortestRest+3*msg.took, longestRest))
	case loadedMsg:
		if msg.request != p.request {
			return nil
		}
		if p.opening = ""; msg.err == nil {
			return msg.then(msg.journal)
		}
		p.host.Notify(render.MarkBad, msg.err.Error())
	case reviewedMsg:
		msg.in.takeReview(msg)
	case savedMsg:
		p.saved(msg)
	case tea.MouseMsg:
		if p.opened == nil {
			p.list.mouse(msg)
			return nil
		}
		p.opened.inspector.Mouse(msg)
		return p.opened.reviewFile()
	}
	return nil
}

// Actions implements tui.Pane.
func (p *Pane) Actions() []tui.Action {
	if p.opened != nil {
		return p.entryActions()
	}
	return p.listActions()
}

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	if p.opened != nil {
		return p.opened.view(width, height)
	}
	if p.recorded != p.host.Journal.Count() {
		p.markStale()
	}
	return p.listView(width, height)
}

// replay starts at an entry, or at the first after it that a pane can show.
func (p *Pane) replay(journal *history.Journal, index int) tea.Cmd {
	if index+1 < len(journal.Entries) && journal.Entries[index].Session != nil {
		index++
	}
	folder := p.catalogue.Folder
	earlier := func(index int) *sessions.Entry { return journal.Earlier(index, folder) }
	return p.host.Replay(tui.Recording{Title: journal.Overview.Name(), Entries: journal.Entries, Earlier: earlier}, index)
}
