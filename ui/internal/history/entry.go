package history

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// Mark is how an entry was judged when it was recorded.
func Mark(entry sessions.Entry) render.Mark {
	switch entry.Verdict {
	case decoders.Fail:
		return render.MarkBad
	case decoders.Undecided:
		return render.MarkUnknown
	}
	mark := render.NoMark
	// A sound frame may tell of a refused card, so a tick beside it would mislead.
	if entry.Verdict == decoders.Pass && entry.Datagram == nil {
		mark = render.MarkGood
	}
	for _, finding := range entry.Findings {
		if own := render.SeverityMark(finding.Severity); own.Problem() {
			mark = max(mark, own)
		}
	}
	return mark
}

// Sort is an entry's kind in one word.
func Sort(entry sessions.Entry) string {
	switch {
	case entry.Session != nil:
		return "start"
	case entry.Datagram != nil:
		return string(entry.Datagram.Direction)
	default:
		return string(entry.Kind)
	}
}

// Title names what an entry is about.
func Title(entry sessions.Entry) string {
	switch {
	case entry.Session != nil:
		return "Start of the session"
	case entry.Card != nil:
		return "Card " + cmp.Or(entry.Card.Number, entry.Card.UID)
	case entry.Datagram != nil && entry.Datagram.Direction == sessions.Sent:
		return "Frame to " + Controller(entry.Datagram)
	case entry.Datagram != nil:
		return "Frame from " + Controller(entry.Datagram)
	case entry.File != nil:
		return "File " + baseName(entry.File.Path)
	case entry.Ticket != nil:
		return "Ticket " + cmp.Or(baseName(entry.Ticket.Source), entry.Ticket.Key)
	case entry.Note != nil:
		return "Note on " + entry.Note.Label
	default:
		return fmt.Sprintf("Entry of the unknown kind %q", entry.Kind)
	}
}

// Sentence is an entry in one line. It holds no secret.
func Sentence(entry sessions.Entry) string {
	switch {
	case entry.Session != nil:
		return joined(", ", entry.Session.Program, entry.Session.Command)
	case entry.Note != nil:
		return entry.Note.Label + ": " + cmp.Or(entry.Note.Text, "(withdrawn)")
	case entry.File != nil && !strings.Contains(entry.Headline, baseName(entry.File.Path)):
		return joined(": ", baseName(entry.File.Path), entry.Headline)
	case entry.Datagram != nil && entry.Headline != "":
		return Controller(entry.Datagram) + ": " + entry.Headline
	default:
		return cmp.Or(entry.Headline, Title(entry))
	}
}

// Banner is the line that stands on top of an entry.
func Banner(entry sessions.Entry) render.Line {
	if mark := Mark(entry); mark == render.NoMark || entry.Verdict == "" {
		return render.Text(render.Strong, Sentence(entry))
	}
	return render.Verdict(entry.Verdict, Sentence(entry))
}

// Clock is an entry's time of day, with its date if the session spans several.
func (o Overview) Clock(entry sessions.Entry) string {
	switch {
	case entry.Time.IsZero():
		return "--:--:--"
	case len(o.days) > 1:
		return entry.Time.Format(time.DateTime)
	default:
		return entry.Time.Format(time.TimeOnly)
	}
}

// Row is an entry's line in a timeline.
func (o Overview) Row(entry sessions.Entry) render.Line {
	const sortWidth = len("received")
	role := render.Plain
	if entry.Note != nil {
		role = render.Accent
	}
	return render.Text(render.Dim, o.Clock(entry)+" ").Join(render.Text(render.Strong, Sort(entry)).Fit(sortWidth)).
		Add(render.Plain, " ").Join(Mark(entry).Glyph()).Add(role, " "+Sentence(entry))
}

// Facts lists what an entry records beside its bytes.
func Facts(entry sessions.Entry) []*decoders.Node {
	var pairs []string
	if !entry.Time.IsZero() {
		pairs = []string{"Recorded", entry.Time.Format("2006-01-02 15:04:05.000 -07:00")}
	}
	switch {
	case entry.Session != nil:
		pairs = append(pairs, "Program", entry.Session.Program, "Command", entry.Session.Command)
	case entry.Card != nil:
		pairs = append(pairs, "Read from", entry.Card.Source, "Judged for", entry.Card.At)
	case entry.Datagram != nil:
		pairs = append(pairs, "Controller", joined(", ", entry.Datagram.Controller, entry.Datagram.Peer))
		if trip := entry.Datagram.RoundTrip; trip > 0 {
			pairs = append(pairs, "Round trip", trip.Round(10*time.Microsecond).String())
		}
	case entry.File != nil:
		pairs = append(pairs, "Path", entry.File.Path, "Size", input.Size(entry.File.Size), "SHA-256", entry.File.SHA256)
	case entry.Ticket != nil:
		pairs = append(pairs, "Read from", entry.Ticket.Source)
	case entry.Note != nil:
		pairs = append(pairs, "On", entry.Subject, "Place", entry.Note.Label, "Note", cmp.Or(entry.Note.Text, "(withdrawn)"))
	}
	return facts(pairs...)
}

// facts makes a node of each label and text, unless the text is empty.
func facts(pairs ...string) []*decoders.Node {
	var nodes []*decoders.Node
	for pair := range slices.Chunk(pairs, 2) {
		if label, text := pair[0], pair[1]; text != "" {
			key := strings.NewReplacer(" ", "_", "-", "").Replace(strings.ToLower(label))
			nodes = append(nodes, &decoders.Node{Key: key, Label: label, Text: text, Value: decoders.String(text)})
		}
	}
	return nodes
}

func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}
