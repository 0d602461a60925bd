package pane

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// logView is a list of datagrams with its Inspector: the live log, a file or a replay.
type logView struct {
	name      string
	banner    render.Line
	expected  netip.Addr // rows name any other peer
	inspector *tui.Inspector

	entries []*iac.Entry
	dropped int   // how many came before them
	rows    []int // those that pass the filter, counted from the first that ever came
	filter  string
	paused  bool
	unseen  int // how many have come since the pause
}

func newLogView(host *tui.Host, name string) *logView {
	const logWidth = 72
	l := &logView{name: name, inspector: tui.NewInspector(host, name, logWidth)}
	l.inspector.SetSource(l)
	return l
}

func (l *logView) Len() int { return len(l.rows) }

func (l *logView) entry(index int) *iac.Entry { return l.entries[l.rows[index]-l.dropped] }

// selected is nil if no row is shown.
func (l *logView) selected() *iac.Entry {
	if index, exists := l.inspector.Selected(); exists {
		return l.entry(index)
	}
	return nil
}

func (l *logView) Row(index int) tui.Row {
	entry := l.entry(index)
	return tui.Row{Line: entry.Row(l.expected), Problem: entry.Mark().Problem()}
}

func (l *logView) Item(index int) tui.Item {
	entry := l.entry(index)
	report := entry.Report()
	item := tui.Item{Title: title(entry), Fields: report.Fields, Bytes: report.Bytes, Subject: entry.Subject, Origin: entry.Origin,
		RowLabel: func(offset int) string { return fmt.Sprintf("%04X", offset) }}
	if corrected := decoders.Find(report.Summary, "corrected_frame"); corrected != nil {
		item.Fields = append(item.Fields, corrected)
	}
	if data := decoders.Find(report.Fields, "data"); !entry.Mark().Problem() && data != nil && len(data.Children) > 0 {
		// Starting at the end scrolls the envelope away and the data into a short view.
		item.Select = data.Children[len(data.Children)-1].Span
	} else if checksum := decoders.Find(report.Fields, "checksum"); !entry.Mark().Problem() && checksum != nil {
		item.Select = checksum.Span
	}
	return item
}

func title(entry *iac.Entry) string {
	peer := "the controller"
	if entry.Peer.IsValid() {
		peer = iac.Route{Name: entry.Name, To: entry.Peer}.String()
	}
	text := "Received from " + peer
	switch {
	case entry.Sent:
		text = "Sent to " + peer
	case entry.Match != iac500.Unrelated && entry.RoundTrip > 0:
		text = fmt.Sprintf("Answer from %s after %s", peer, iac.Milliseconds(entry.RoundTrip))
	}
	if entry.Place != "" {
		text += ", " + entry.Place
	}
	return text
}

// catchUp takes a later state of the same log, and follows its end unless the
// user has moved up in it. Only the new entries are filtered.
func (l *logView) catchUp(entries []*iac.Entry, dropped int) {
	seen := l.dropped + len(l.entries)
	if l.unseen = dropped + len(entries) - seen; l.paused || l.unseen == 0 {
		return
	}
	selected, _ := l.inspector.Selected()
	following := selected >= l.Len()-1
	gone, _ := slices.BinarySearch(l.rows, dropped)
	l.entries, l.dropped, l.rows, l.unseen = entries, dropped, l.rows[gone:], 0
	l.admit(max(seen, dropped))
	if selected -= gone; following {
		selected = l.Len() - 1
	}
	l.inspector.Select(selected)
	if gone > 0 {
		l.inspector.Refresh()
	}
}

func (l *logView) admit(from int) {
	for i, entry := range l.entries[from-l.dropped:] {
		if l.passes(entry) {
			l.rows = append(l.rows, from+i)
		}
	}
}

// passes wants every word of the filter in the row, but none that starts with a dash.
func (l *logView) passes(entry *iac.Entry) bool {
	if l.filter == "" {
		return true
	}
	text := entry.Row(netip.Addr{}).String() + " " + entry.Peer.String()
	for word := range strings.FieldsSeq(l.filter) {
		if word, unwanted := strings.CutPrefix(word, "-"); tui.Matches(text, word) == unwanted && word != "" {
			return false
		}
	}
	return true
}

// setFilter stays on the selected datagram, or the next one that passes.
func (l *logView) setFilter(filter string) {
	at := 0
	if index, exists := l.inspector.Selected(); exists {
		at = l.rows[index]
	}
	l.filter, l.rows = filter, nil
	l.admit(l.dropped)
	index, _ := slices.BinarySearch(l.rows, at)
	l.inspector.SetSource(l)
	l.inspector.Select(index)
}

func (l *logView) view(head []render.Line, width, height int) []render.Line {
	heading := l.name
	if l.paused {
		heading += fmt.Sprintf(", paused (%d new)", l.unseen)
	}
	if l.filter != "" {
		heading += fmt.Sprintf(", %d of %d with %q", l.Len(), len(l.entries), l.filter)
	}
	if l.dropped > 0 {
		heading += fmt.Sprintf(", less the oldest %d", l.dropped)
	}
	l.inspector.Title = heading
	return l.inspector.View(head, width, height)
}
