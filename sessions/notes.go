package sessions

import (
	"slices"
	"strings"
)

// Notes is the notes in force, by subject. The zero value is empty and ready.
type Notes struct{ bySubject map[string][]Entry }

// ReadNotes gathers the notes of every journal in a folder. With an error, it
// still gives those that it could read.
func ReadNotes(folder string) (*Notes, error) {
	notes := new(Notes)
	return notes, Search(folder, `"note":`, func(_ string, entry Entry) { notes.Add(entry) })
}

// Add takes a note entry, and ignores any other. Of two notes on the same bits
// the later stands, in whichever order they are added.
func (n *Notes) Add(entry Entry) {
	if entry.Kind != KindNote || entry.Note == nil {
		return
	}
	if n.bySubject == nil {
		n.bySubject = map[string][]Entry{}
	}
	kept := n.bySubject[entry.Subject]
	index := slices.IndexFunc(kept, func(other Entry) bool {
		return other.Note.Origin == entry.Note.Origin && other.Note.Span() == entry.Note.Span() && other.Note.Field == entry.Note.Field
	})
	if index < 0 {
		n.bySubject[entry.Subject] = append(kept, entry)
	} else if !entry.Time.Before(kept[index].Time) {
		kept[index] = entry
	}
}

// Merge adds all of another's notes.
func (n *Notes) Merge(other *Notes) {
	for _, entries := range other.bySubject {
		for _, entry := range entries {
			n.Add(entry)
		}
	}
}

// On lists the notes on a subject.
func (n *Notes) On(subject string) []Note {
	var notes []Note
	for _, entry := range n.bySubject[subject] {
		if entry.Note.Text != "" {
			notes = append(notes, *entry.Note)
		}
	}
	return notes
}

// OnFileOfSize reports whether a file of this size may have notes, which spares
// hashing the many that have none.
func (n *Notes) OnFileOfSize(size int64) bool {
	for subject := range n.bySubject {
		if strings.HasPrefix(subject, fileSubjectPrefix(size)) {
			return true
		}
	}
	return false
}
