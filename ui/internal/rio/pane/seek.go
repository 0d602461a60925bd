package pane

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/tui"
)

// seek is a search round the rows for the next record of some kind.
type seek struct {
	direction int
	mayHold   func(page int) bool
	wanted    func(page int, record *riocard.Record) bool
	query     string // to select in the record found
	failure   string // a sentence without its end
}

func (p *Pane) seekProblem(d *document, direction int) tea.Cmd {
	if d.inspector.SeekField(direction) {
		return nil
	}
	problems := &problemFinder{listing: d.snapshot()}
	return p.seek(d, seek{direction: direction, failure: "No record has a problem", mayHold: problems.mayHold, wanted: problems.in})
}

// problemFinder tells the records with an error or a warning, of their own or
// across records.
type problemFinder struct {
	*listing
	checker rio.Checker
	page    int
	lines   map[int]bool // of that page's issues
}

func (f *problemFinder) mayHold(page int) bool {
	return f.index[page].hasProblem || f.issues[page] != nil
}

func (f *problemFinder) in(page int, record *riocard.Record) bool {
	if f.lines == nil || page != f.page {
		f.page, f.lines = page, map[int]bool{}
		for _, issue := range f.issues[page] {
			f.lines[issue.Line] = f.lines[issue.Line] || issue.Mark().Problem()
		}
	}
	return f.lines[record.Line] || f.checker.Check(record).Problem()
}

func (p *Pane) askQuery(d *document) {
	d.inspector.AskQuery(func(query string) tea.Cmd {
		m := matcher{summariser: d.summariser, words: bytes.Fields([]byte(strings.ToLower(query)))}
		return p.seek(d, seek{
			direction: 1, query: query, failure: fmt.Sprintf("Nothing matches %q", query),
			mayHold: func(int) bool { return true }, wanted: func(_ int, record *riocard.Record) bool { return m.matches(record) },
		})
	})
}

func (p *Pane) seek(d *document, s seek) tea.Cmd {
	switch {
	case d.filter.isSet():
		s.failure += " within the filter"
	case d.result == nil:
		s.failure += " in the part read so far"
	}
	from, _ := d.inspector.Selected()
	snapshot := d.snapshot()
	return p.start("searching", func(ctx context.Context) (func(), error) {
		row, record, err := s.run(ctx, snapshot, from)
		return func() {
			if record == nil {
				p.host.Notify(render.MarkInfo, s.failure+".")
				return
			}
			d.loaded[d.recordIn(row)] = record
			if d.selectAfresh(row); s.query != "" {
				d.inspector.SelectMatch(s.query)
			}
		}, err
	})
}

// run goes round the rows once, and ends on the one that it starts from. It takes
// them in batches, since files are read forwards whatever the direction.
func (s seek) run(ctx context.Context, l *listing, from int) (row int, found *riocard.Record, err error) {
	const batchSize = 8192
	type candidate struct{ step, record, page int }
	r := reader{index: l.index}
	defer r.close()
	count, best := l.Len(), 0
	rowAt := func(step int) int { return (from + s.direction*step + count) % count }
	var batch []candidate
	for step := 1; step <= count && found == nil && ctx.Err() == nil; {
		for batch = batch[:0]; step <= count && len(batch) < batchSize; step++ {
			number := l.recordIn(rowAt(step))
			if page := l.pageOf(number); s.mayHold(page) {
				batch = append(batch, candidate{step, number, page})
			}
		}
		slices.SortFunc(batch, func(a, b candidate) int { return a.record - b.record })
		for _, c := range batch {
			if found != nil && c.step > best {
				continue
			}
			record, err := r.read(c.record)
			if err != nil {
				return 0, nil, err
			}
			if s.wanted(c.page, record) {
				row, found, best = rowAt(c.step), record.Clone(), c.step
			}
		}
	}
	return row, found, nil
}

// reveal selects a record, and drops the filter if that hides it.
func (d *document) reveal(number int) {
	if d.rowOf(number) < 0 {
		d.show(filter{}, nil)
	}
	d.selectAfresh(d.rowOf(number))
}

func (p *Pane) askPlace(d *document) {
	p.host.Ask(tui.Prompt{
		Title: "Go to, in " + filepath.Base(d.currentFile().Name), Placeholder: "a line, such as 120, or an offset, such as @1014 or 0x3F6",
		Accept: func(text string) (tea.Cmd, error) {
			digits, isOffset := strings.CutPrefix(strings.ToLower(text), "@")
			base := 10
			if hex, isHex := strings.CutPrefix(digits, "0x"); isHex {
				digits, isOffset, base = hex, true, 16
			}
			place, err := strconv.ParseUint(digits, base, 63)
			if err != nil {
				return nil, errors.New("this is neither a line nor an offset; type a number, with @ before an offset")
			}
			return p.goTo(d, int64(place), isOffset), nil
		},
	})
}

// goTo selects the current file's last record that starts at or before a place.
func (p *Pane) goTo(d *document, place int64, isOffset bool) tea.Cmd {
	file, x := d.currentFile(), d.index
	startsAfter := func(at riocard.Position) bool {
		return (isOffset && at.Offset > place) || (!isOffset && int64(at.Line) > place)
	}
	page := x[max(x.firstPage(file), x.lastPage(func(p *page) bool { return p.file.Number > file.Number || (p.file == file && startsAfter(p.start)) }))]
	return p.start("searching", func(context.Context) (func(), error) {
		r := reader{index: x}
		defer r.close()
		number, found := page.first, new(riocard.Record)
		for next := page.first; next < page.first+page.count; next++ {
			record, err := r.read(next)
			if err != nil {
				return nil, err
			}
			if next > page.first && startsAfter(record.Position) {
				break
			}
			number, found = next, record.Clone()
		}
		return func() { p.arrive(d, number, found, place, isOffset) }, nil
	})
}

func (p *Pane) arrive(d *document, number int, record *riocard.Record, place int64, isOffset bool) {
	d.loaded[number] = record
	d.reveal(number)
	within := (place - record.Offset) / (record.FileOffset(1) - record.Offset)
	switch {
	case isOffset && within >= 0 && within < int64(len(record.Text)):
		d.inspector.SelectSpan(decoders.ByteSpan(int(within), 1))
	case isOffset || place != int64(record.Line):
		p.host.Notify(render.MarkInfo, fmt.Sprintf("No record is there; the nearest is on line %d, at offset %d.", record.Line, record.Offset))
	}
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
		text = append(append(m.summariser.AppendMeaning(text, record, field), ' '), record.Raw(field)...)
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
