package pane

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/tui"
)

// seek is a search round the file for the next record of some kind.
type seek struct {
	direction int
	mayHold   func(page) bool
	wanted    func(*riocard.Record) bool
	query     string // to select in the record found
	failure   string // a sentence without its end
}

// foundMsg ends a seek. Index is -1 if it found nothing.
type foundMsg struct {
	loadedMsg
	seek    seek
	index   int
	context context.Context
}

// seekActions replace those of the inspector, which would read the whole file
// between two frames.
func (p *Pane) seekActions() []tui.Action {
	actions := []tui.Action{
		tui.Bind("n", "next problem", func() tea.Cmd { return p.seekProblem(1) }).Hinted("problem"),
		tui.Bind("N", "previous problem", func() tea.Cmd { return p.seekProblem(-1) }),
		tui.Do("/", "search the records and their fields", func() { p.inspector.AskQuery(p.search) }).Hinted("search"),
	}
	if p.stopSeek != nil {
		actions = append(actions, tui.Do("esc", "stop searching", p.endSeek).Hinted("stop"))
	}
	return actions
}

func (p *Pane) seekProblem(direction int) tea.Cmd {
	if p.inspector.SeekField(direction) {
		return nil
	}
	var checker rio.Checker
	return p.start(seek{
		direction: direction, failure: "No record has a problem",
		mayHold: func(candidate page) bool { return candidate.hasProblem },
		wanted:  func(record *riocard.Record) bool { return checker.Check(record).Problem() },
	})
}

func (p *Pane) search(query string) tea.Cmd {
	m := matcher{summariser: p.document.summariser, words: bytes.Fields([]byte(strings.ToLower(query)))}
	return p.start(seek{
		direction: 1, query: query, failure: fmt.Sprintf("Nothing matches %q", query),
		mayHold: func(page) bool { return true }, wanted: m.matches,
	})
}

func (p *Pane) start(s seek) tea.Cmd {
	p.endSeek()
	d, snapshot := p.document, p.document.index
	if !d.progress.done {
		s.failure += " in the part read so far"
	}
	from, _ := p.inspector.Selected()
	ctx, stop := context.WithCancel(context.Background())
	p.stopSeek = stop
	return func() tea.Msg {
		msg := foundMsg{loadedMsg: loadedMsg{document: d}, seek: s, context: ctx}
		if msg.index, msg.err = s.run(ctx, snapshot, from); msg.index >= 0 {
			msg.page = snapshot.pageOf(msg.index)
			msg.records, msg.err = snapshot.load(msg.page)
		}
		return msg
	}
}

func (p *Pane) endSeek() {
	if p.stopSeek != nil {
		p.stopSeek()
		p.stopSeek = nil
	}
}

func (p *Pane) found(msg foundMsg) {
	if msg.context.Err() != nil {
		return // it was stopped, or another took its place
	}
	p.endSeek()
	switch {
	case msg.err != nil:
		p.host.Notify(render.MarkBad, msg.err.Error())
	case msg.index < 0:
		p.host.Notify(render.MarkInfo, msg.seek.failure+".")
	default:
		p.document.loaded[msg.page] = msg.records
		p.selectAfresh(msg.index)
		if msg.seek.query != "" {
			p.inspector.SelectMatch(msg.seek.query)
		}
	}
}

// run goes round the pages once. It visits the page that it starts on twice:
// first for the records beyond the starting one, and last for the others.
func (s seek) run(ctx context.Context, x index, from int) (int, error) {
	home, count := x.pageOf(from), len(x.pages)
	for step := 0; step <= count && ctx.Err() == nil; step++ {
		number, best := (home+s.direction*step+count)%count, -1
		if !s.mayHold(x.pages[number]) {
			continue
		}
		err := x.scan(number, func(index int, record *riocard.Record) {
			if (step > 0 || (index-from)*s.direction > 0) && (best < 0 || s.direction < 0) && s.wanted(record) {
				best = index
			}
		})
		if err != nil || best >= 0 {
			return best, err
		}
	}
	return -1, nil
}

// matcher looks for all of a query's words in one place: a record's row, its
// text, or one of its fields. It builds no tree.
type matcher struct {
	summariser *rio.Summariser
	words      [][]byte
	text       []byte
}

func (m *matcher) matches(record *riocard.Record) bool {
	text := rio.AppendKind(append(m.summariser.AppendTime(m.text[:0], record), ' '), record)
	text = append(append(m.summariser.AppendDetails(text, record), '\n'), record.Text...)
	for i := range record.Fields {
		field := &record.Fields[i]
		text = append(append(append(append(append(text, '\n'), field.Label...), ' '), field.Term...), ' ')
		text = append(append(record.AppendMeaning(text, field), ' '), record.Raw(field)...)
	}
	m.text = text
	if lower(text); !m.allIn(text) {
		return false
	}
	for place := range bytes.Lines(text) {
		if m.allIn(place) {
			return true
		}
	}
	return false
}

func (m *matcher) allIn(text []byte) bool {
	for _, word := range m.words {
		if !bytes.Contains(text, word) {
			return false
		}
	}
	return true
}

// lower changes capitals to small letters in place. In UTF-8, those of
// Portuguese differ from their small letters in one bit, as those of ASCII do.
func lower(text []byte) {
	const caseBit, latinLead, firstCapital, lastCapital = 0x20, 0xC3, 0x80, 0x9E
	for i, b := range text {
		if b-'A' <= 'Z'-'A' || (b >= firstCapital && b <= lastCapital && i > 0 && text[i-1] == latinLead) {
			text[i] |= caseBit
		}
	}
}
