package history

import (
	"cmp"
	"fmt"
	"maps"
	"net"
	"slices"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/render"
)

// Overview is what a list says of a session, and what a search looks at.
type Overview struct {
	Path         string
	Err          error // why it cannot be opened
	Start        sessions.Start
	Began, Ended time.Time
	Counts       Counts
	// MayBePersonal is false only if the journal says that it has no personal data.
	MayBePersonal bool

	Cards       []string // those read, by number or else UID
	Controllers []string // by name or else address
	Files       []string

	cardKeys, controllerKeys, days set
}

// Counts is how many entries a session has of each sort.
type Counts struct {
	Entries int `json:"entries"`
	Cards   int `json:"cards"`
	Frames  int `json:"frames"`
	Files   int `json:"files"`
	Tickets int `json:"tickets"`
	Notes   int `json:"notes"`
	Unknown int `json:"unknown"`
	Failed  int `json:"failed"`
	Damaged int `json:"damaged"`
}

type set map[string]bool

func (s set) add(names ...string) {
	for _, name := range names {
		if name != "" {
			s[name] = true
		}
	}
}

func (s set) sorted() []string { return slices.Sorted(maps.Keys(s)) }

func survey(path string, session sessions.Session) Overview {
	o := Overview{Path: path, cardKeys: set{}, controllerKeys: set{}, days: set{}}
	o.Counts.Entries, o.Counts.Damaged = len(session.Entries), len(session.Damage)
	o.MayBePersonal = len(session.Entries) == 0 || session.Entries[0].Session == nil
	cards, controllers, files := set{}, set{}, set{}
	paths := map[string]bool{}
	for _, entry := range session.Entries {
		if !entry.Time.IsZero() {
			o.Began, o.Ended = cmp.Or(o.Began, entry.Time), entry.Time
			o.days.add(entry.Time.Format(time.DateOnly))
		}
		if entry.Verdict == decoders.Fail {
			o.Counts.Failed++
		}
		switch entry.Kind {
		case sessions.KindSession:
			o.Start = cmp.Or(o.Start, *entry.Session)
			o.MayBePersonal = o.MayBePersonal || entry.Session.PersonalData
		case sessions.KindCard:
			o.Counts.Cards++
			cards.add(cmp.Or(entry.Card.Number, entry.Card.UID))
			o.cardKeys.add(entry.Card.Number, entry.Card.UID)
		case sessions.KindDatagram:
			o.Counts.Frames++
			controllers.add(Controller(entry.Datagram))
			o.controllerKeys.add(entry.Datagram.Controller, entry.Datagram.Peer, hostOf(entry.Datagram.Peer))
			o.cardKeys.add(cardInFrame(decoders.Bytes(entry.Datagram.Frame)))
		case sessions.KindFile:
			paths[entry.File.Path] = true // a large file is recorded when shown, and again with its digest
			files.add(baseName(entry.File.Path))
		case sessions.KindTicket:
			o.Counts.Tickets++
		case sessions.KindNote:
			o.Counts.Notes++
		default:
			o.Counts.Unknown++
		}
	}
	o.Counts.Files = len(paths)
	o.Cards, o.Controllers, o.Files = cards.sorted(), controllers.sorted(), files.sorted()
	return o
}

// Controller is the name of a datagram's other end, or else its address.
func Controller(datagram *sessions.Datagram) string {
	return cmp.Or(datagram.Controller, hostOf(datagram.Peer))
}

func hostOf(peer string) string {
	if host, _, err := net.SplitHostPort(peer); err == nil {
		return host
	}
	return peer
}

// baseName is filepath.Base for a path that any system may have recorded.
func baseName(path string) string { return path[strings.LastIndexAny(path, `/\`)+1:] }

// Name is what the session commands take for the session.
func (o Overview) Name() string { return nameOf(o.Path) }

// Contents counts the entries in words.
func (o Overview) Contents() string {
	var parts []string
	for _, sort := range []struct {
		count int
		noun  string
	}{
		{o.Counts.Cards, "card"}, {o.Counts.Frames, "frame"}, {o.Counts.Files, "file"},
		{o.Counts.Tickets, "ticket"}, {o.Counts.Notes, "note"}, {o.Counts.Unknown, "other"},
	} {
		if sort.count > 0 {
			parts = append(parts, render.Count(sort.count, sort.noun))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "nothing")
}

// Gist is the contents after a mark, with what went wrong.
func (o Overview) Gist() render.Line {
	if o.Err != nil {
		return render.MarkUnknown.Glyph().Add(render.Warn, " "+strings.TrimPrefix(o.Err.Error(), o.Path+" "))
	}
	mark, line := render.MarkBlank, render.Text(render.Plain, " ")
	if o.Counts.Damaged > 0 {
		mark = render.MarkWarning
	}
	if o.Counts.Failed > 0 {
		mark, line = render.MarkBad, line.Addf(render.Bad, "%d failed", o.Counts.Failed).Add(render.Plain, " · ")
	}
	line = mark.Glyph().Join(line).Add(render.Plain, o.Contents())
	if o.Counts.Damaged > 0 {
		line = line.Add(render.Warn, " · damaged")
	}
	return line
}

// Facts describes the session.
func (o Overview) Facts() []*decoders.Node {
	if o.Err != nil {
		return facts("Not opened", o.Err.Error())
	}
	const stamp = time.DateTime + " -07:00"
	return facts(
		"Began", o.Began.Format(stamp), "Ended", o.Ended.Format(stamp),
		"Recorded by", joined(", ", o.Start.Program, o.Start.Command),
		"Cards", some(o.Cards), "Controllers", some(o.Controllers), "Files", some(o.Files),
	)
}

func some(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
