package sessions

import (
	"maps"
	"slices"
	"strings"
)

// Notes is the notes in force, by subject. The zero value is empty and ready.
type Notes struct {
	bySubject map[string][]Entry
	indexes   map[notePlace]int // in bySubject
}

type notePlace struct {
	subject, field               string
	origin, bitOffset, bitLength int64
}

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
		n.bySubject, n.indexes = map[string][]Entry{}, map[notePlace]int{}
	}
	kept := n.bySubject[entry.Subject]
	place := notePlace{entry.Subject, entry.Note.Field, entry.Note.Origin, entry.Note.BitOffset, entry.Note.BitLength}
	if index, found := n.indexes[place]; !found {
		n.bySubject[entry.Subject], n.indexes[place] = append(kept, entry), len(kept)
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

// Standing lists the entries of all the notes in force, the earliest first.
func (n *Notes) Standing() []Entry {
	var standing []Entry
	for _, subject := range slices.Sorted(maps.Keys(n.bySubject)) {
		standing = append(standing, n.bySubject[subject]...)
	}
	slices.SortStableFunc(standing, func(a, b Entry) int { return a.Time.Compare(b.Time) })
	return slices.DeleteFunc(standing, func(entry Entry) bool { return entry.Note.Text == "" })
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
