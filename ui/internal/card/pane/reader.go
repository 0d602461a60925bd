package pane

import (
	"cmp"
	"context"
	"errors"
	"sync"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/devices/pcsc"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// reader is the pane's side of the PC/SC service.
type reader struct {
	ctx     context.Context // ends when the pane closes
	service pcsc.Service

	state     *pcsc.State // nil until the service has answered
	current   pcsc.Reader
	absent    error // why there is no current reader
	missedTap bool  // a card was laid down during a replay
	progress  *progress
	stop      context.CancelFunc // ends the read in hand

	turn sync.Mutex    // a read waits for the one that it replaces
	last *pcsc.Reading // guarded by turn; a second tap fills in what it lacks
}

type progress struct{ done, total int }

// stateMsg brings a change among the readers.
type stateMsg struct {
	state pcsc.State
	next  <-chan pcsc.State
}

func (r *reader) watch() tea.Cmd {
	return func() tea.Msg { return awaitState(pcsc.Watch(r.ctx, r.service))() }
}

func awaitState(states <-chan pcsc.State) tea.Cmd {
	return func() tea.Msg {
		if state, open := <-states; open {
			return stateMsg{state, states}
		}
		return nil
	}
}

// choose picks the reader, and reports whether a card has just been laid on it.
func (r *reader) choose(state pcsc.State, name string) (tapped bool) {
	before := r.state
	r.state, r.current, r.absent = &state, pcsc.Reader{}, state.Err
	if state.Err == nil {
		r.current, r.absent = pcsc.Choose(state.Readers, name)
	}
	if before != nil {
		for _, earlier := range before.Readers {
			if earlier.Name == r.current.Name && earlier.HasCard && earlier.Events == r.current.Events {
				return r.current.HasCard && earlier.InUse && !r.current.InUse
			}
		}
	}
	return r.current.HasCard
}

func (p *Pane) stateChanged(msg stateMsg) tea.Cmd {
	// A card that already lay there must not displace the file named at the start.
	keepFile := p.reader.state == nil && p.opened > 0
	switch tapped := p.reader.choose(msg.state, p.chosen.Card.Reader); {
	case !tapped || keepFile:
	case p.host.Replaying():
		p.reader.missedTap = true
	default:
		return tea.Batch(awaitState(msg.next), p.read())
	}
	return awaitState(msg.next)
}

func (p *Pane) readAgain() tea.Cmd {
	switch {
	case p.reader.absent != nil:
		p.host.Notify(render.MarkBad, sentence(p.reader.absent))
	case !p.reader.current.HasCard:
		p.host.Notify(render.MarkInfo, "There is no card on the reader. Lay one on it.")
	default:
		return p.read()
	}
	return nil
}

// readingMsg brings the progress of a read, and at last its result.
type readingMsg struct {
	job      int
	progress progress
	next     <-chan readingMsg // nil in the last
	reading  *pcsc.Reading
	err      error
}

func (p *Pane) read() tea.Cmd {
	job, chosen := p.begin(""), p.chosen.Card
	chosen.Reader = p.reader.current.Name
	ctx, stop := context.WithCancel(p.reader.ctx)
	p.reader.stop, p.reader.progress = stop, &progress{}
	return func() tea.Msg {
		updates := make(chan readingMsg)
		go p.reader.read(ctx, chosen, job, updates)
		return awaitReading(updates)()
	}
}

func awaitReading(updates <-chan readingMsg) tea.Cmd {
	return func() tea.Msg { return <-updates }
}

func (r *reader) read(ctx context.Context, chosen settings.Card, job int, updates chan readingMsg) {
	defer close(updates)
	send := func(msg readingMsg) {
		select {
		case updates <- msg:
		case <-ctx.Done():
		}
	}
	r.turn.Lock()
	defer r.turn.Unlock()
	options, badKeys := card.ReadOptions(chosen)
	options.Earlier = r.last
	options.Progress = func(done, total int) { send(readingMsg{job: job, progress: progress{done, total}, next: updates}) }
	reading, err := pcsc.Read(ctx, r.service, options)
	r.last = cmp.Or(reading, r.last)
	send(readingMsg{job: job, reading: reading, err: cmp.Or(err, badKeys)})
}

func (p *Pane) readingAdvanced(msg readingMsg) tea.Cmd {
	switch {
	case msg.job != p.job || msg.job == 0:
		return nil
	case msg.next != nil:
		p.reader.progress = &msg.progress
		return awaitReading(msg.next)
	case msg.reading == nil:
		p.reader.progress, p.trouble = nil, msg.err
		return nil
	default:
		p.trouble = msg.err
		return p.takeCard(card.FromReading(msg.reading))
	}
}

// lack names what is missing while there is no current reader.
func (r *reader) lack() string {
	switch {
	case errors.Is(r.absent, pcsc.ErrNoLibrary):
		return "no PC/SC library"
	case errors.Is(r.absent, pcsc.ErrNoService):
		return "no PC/SC service"
	default:
		return "no reader"
	}
}

// status puts the reader's name last, which is where a narrow screen cuts it.
func (r *reader) status() render.Line {
	state := render.Text(render.Plain, "no card")
	switch {
	case r.state == nil:
		return nil
	case r.absent != nil:
		return render.Text(render.Warn, r.lack())
	case r.progress != nil:
		state = render.Text(render.Accent, "reading")
	case r.current.HasCard:
		state = render.Text(render.Good, "card present")
	}
	return state.Add(render.Dim, " · "+r.current.Name)
}
