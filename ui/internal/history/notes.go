package history

import (
	"slices"

	"farescope/sessions"
)

// Notes lists the notes that stand at the session's end, and then those that the
// folder's other sessions hold on its cards, files and frames, whose Line is zero.
func (j *Journal) Notes(folder string) []sessions.Entry {
	var own, all sessions.Notes
	subjects := map[string]bool{}
	for _, entry := range j.Entries {
		own.Add(entry)
		subjects[entry.Subject] = entry.Subject != ""
	}
	type written struct {
		subject string
		note    sessions.Note
	}
	standing, listed := own.Standing(), map[written]bool{}
	slices.SortFunc(standing, func(a, b sessions.Entry) int { return a.Line - b.Line })
	for _, entry := range standing {
		listed[written{entry.Subject, *entry.Note}] = true
	}
	// What cannot be searched is shown in the list of sessions; the rest still counts.
	others, _ := sessions.ReadNotes(folder)
	all.Merge(others)
	all.Merge(&own)
	for _, entry := range all.Standing() {
		if subjects[entry.Subject] && !listed[written{entry.Subject, *entry.Note}] {
			standing = append(standing, entry)
		}
	}
	return standing
}
