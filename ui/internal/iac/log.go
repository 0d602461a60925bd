package iac

import (
	"cmp"
	"hash/maphash"
	"net/netip"
	"sync"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/sessions"
	"farescope/ui/internal/render"
)

// Entry is a datagram in a log: live, read from a file, or replayed.
type Entry struct {
	controller.Datagram
	Name    string // of the peer, in the settings
	Resend  bool   // the peer has sent the same before
	Subject string // as in the journal

	// In a file: where it is, in words and in bytes, and its line if the file is text.
	Place  string
	Origin int64
	Line   int

	recorded *sessions.Entry
	headline string
	mark     render.Mark
}

// Report explains the datagram, unmasked.
func (e *Entry) Report() decoders.Report {
	var report decoders.Report
	if e.recorded != nil {
		report = decodeRecorded(*e.recorded)
	} else {
		report = Decode(e.Frame)
	}
	if function := decoders.Find(report.Fields, "function"); e.Resend && function != nil {
		report.Findings = append(report.Findings, function.Flag(decoders.Finding{Code: codeResend, Severity: decoders.Info,
			Message: "The same frame came before: probably a resend, though two passages in one minute look alike"}))
	}
	return report
}

// describe keeps what a row needs, so that a long log is filtered without decoding it.
func (e *Entry) describe(report decoders.Report) {
	e.headline, e.mark = report.Headline, max(render.MarkGood, render.FindingsMark(report.Findings))
	if e.mark == render.MarkSkipped {
		e.mark = render.MarkGood // a secret's checksum, which was right when it was recorded
	}
	if !e.Sent && !e.Frame.IsCommand() && (e.Match == iac500.Unrelated || e.Frame.Function().Unasked()) {
		e.mark = max(e.mark, render.MarkInfo) // a tick beside a refused card would mislead
	}
}

// Mark is the state of the datagram.
func (e *Entry) Mark() render.Mark {
	if e.mark == render.NoMark {
		e.describe(e.Report())
	}
	return e.mark
}

// Row is the datagram's line in a log. It holds no secret. A peer other than the
// expected one is named.
func (e *Entry) Row(expected netip.Addr) render.Line {
	line := render.Text(render.Dim, e.Time.Format("15:04:05 "))
	if e.Time.IsZero() {
		line = render.Text(render.Dim, e.Place+" ")
	}
	arrow, glyph := render.Text(render.Strong, "← "), e.Mark().Glyph()
	if e.Sent {
		arrow = render.Text(render.Accent, "→ ")
	}
	if e.Sent && !e.Mark().Problem() {
		glyph = render.Text(render.Plain, " ") // a tick would say that it arrived
	}
	line = line.Join(arrow, glyph).Add(render.Plain, " ")
	if peer := e.Peer.Addr(); peer.IsValid() && peer != expected {
		line = line.Add(render.Warn, cmp.Or(e.Name, peer.String())+" ")
	}
	switch {
	case e.RoundTrip > 0:
		line = line.Addf(render.Dim, "%s ", Milliseconds(e.RoundTrip))
	case e.Sent && e.Attempt > 1:
		line = line.Addf(render.Warn, "attempt %d ", e.Attempt)
	}
	if e.Resend {
		line = line.Add(render.Dim, "resend? ")
	}
	return line.Add(render.Plain, e.headline)
}

// The most that a Log keeps.
const (
	LogLimit     = 10_000
	logByteLimit = 16 << 20
)

// Log keeps the latest datagrams. It is safe for use from any goroutine.
type Log struct {
	mutex          sync.Mutex
	kept           []*Entry
	bytes, dropped int
}

// Add keeps a datagram, dropping the oldest beyond the limits.
func (l *Log) Add(entry *Entry) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.kept, l.bytes = append(l.kept, entry), l.bytes+len(entry.Frame)
	for len(l.kept) > LogLimit || l.bytes > logByteLimit {
		l.kept, l.bytes, l.dropped = l.kept[1:], l.bytes-len(l.kept[0].Frame), l.dropped+1
	}
}

// Snapshot gives what is kept, which later additions leave as it is, and how
// many came before it.
func (l *Log) Snapshot() (kept []*Entry, dropped int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.kept[:len(l.kept):len(l.kept)], l.dropped
}

// resends remembers at least the last LogLimit frames that came unasked.
type resends struct {
	seed          maphash.Seed
	recent, older map[sighting]time.Time
}

type sighting struct {
	peer  netip.Addr
	frame uint64
}

// resendWindow is twice the factory's interval. A stored event needs none, since
// it holds its own time.
const resendWindow = 10 * time.Second

func (r *resends) mark(entry *Entry) {
	function := entry.Frame.Function()
	if entry.Sent || !function.Unasked() || !entry.Frame.Intact() {
		return
	}
	if r.recent == nil {
		r.seed = maphash.MakeSeed()
	}
	if r.recent == nil || len(r.recent) >= LogLimit {
		r.recent, r.older = map[sighting]time.Time{}, r.recent
	}
	key := sighting{entry.Peer.Addr(), maphash.Bytes(r.seed, entry.Frame)}
	last, seen := r.recent[key]
	if !seen {
		last, seen = r.older[key]
	}
	entry.Resend, r.recent[key] = seen && (function == storedEvent || entry.Time.Sub(last) <= resendWindow), entry.Time
}
