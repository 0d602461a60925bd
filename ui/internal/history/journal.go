// Package history is what the session commands, the History pane and the exports
// share: finding and opening journals, and reading their entries again.
package history

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/input"
)

var journalFile = input.Kind{Name: "a session journal", Limit: 512 << 20}

// Journal is an opened session.
type Journal struct {
	sessions.Session
	Overview Overview
}

// Open reads a journal; "-" is standard input.
func Open(path string, stdin io.Reader) (*Journal, error) {
	if sample, err := input.Peek(path); err == nil && !sample.Folder && !sessions.Recognises(sample.Head) {
		return nil, fmt.Errorf("%s %w", path, sessions.ErrNotJournal)
	}
	data, err := journalFile.ReadArgument(path, stdin)
	if err != nil {
		return nil, err
	}
	if path == "-" {
		path = "standard input"
	}
	session, err := sessions.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	return &Journal{Session: session, Overview: survey(path, session)}, nil
}

// Last stands for the session that began last.
const Last = "last"

// Find gives the journal that an argument names: a file, Last, or a name from
// the list, of which any part that only one session has will do.
func Find(argument, folder string) (string, error) {
	if info, err := os.Stat(argument); argument == "-" || (err == nil && !info.IsDir()) || strings.ContainsAny(argument, `/\`) {
		return argument, nil
	}
	paths, err := sessions.Files(folder)
	if err != nil {
		return "", input.Explain(folder, err)
	}
	if argument == Last {
		return latest(paths, folder)
	}
	var matches []string
	for _, path := range paths {
		if name := filepath.Base(path); argument == name || argument == nameOf(path) {
			return path, nil
		} else if argument != "" && strings.Contains(nameOf(path), argument) {
			matches = append(matches, path)
		}
	}
	switch len(matches) {
	case 0:
		return "", fmt.Errorf("%q is neither a file nor a session in %s; see farescope session list", argument, folder)
	case 1:
		return matches[0], nil
	default:
		return "", fmt.Errorf("%q is part of the names of %d sessions; give a whole name from farescope session list", argument, len(matches))
	}
}

// latest goes by the recorded time: names hold only local seconds, and a journal
// from elsewhere may have any name.
func latest(paths []string, folder string) (string, error) {
	var newest Overview
	for _, path := range paths {
		sample, _ := input.Peek(path)
		if head, err := sessions.Parse(sample.Head); err == nil && len(head.Entries) > 0 && !head.Entries[0].Time.Before(newest.Began) {
			newest = Overview{Path: path, Began: head.Entries[0].Time}
		}
	}
	if newest.Path == "" {
		return "", fmt.Errorf("no session has been recorded in %s; name a journal file, or check sessions.dir", folder)
	}
	return newest.Path, nil
}

func nameOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// Findings lists the journal's own damage.
func (j *Journal) Findings() []decoders.Finding {
	findings := make([]decoders.Finding, len(j.Damage))
	for i, damage := range j.Damage {
		findings[i] = decoders.Finding{Code: string(damage.Code), Severity: decoders.Warning, Message: damage.Message, Line: damage.Line}
	}
	return findings
}

// Reference describes the findings on journals for the manual.
func Reference() decoders.Reference {
	return decoders.Reference{Title: "Session journals", Codes: []decoders.Code{
		{Code: string(sessions.Torn), Meaning: "The last line stops short, as after a power cut or an unfinished copy"},
		{Code: string(sessions.Damaged), Meaning: "A line is not a sound entry, and was left out"},
		{Code: string(sessions.Rejoined), Meaning: "An entry was wrapped over several lines, as by a mail program, and was joined again"},
		{Code: string(sessions.Recoded), Meaning: "A line is not UTF-8, and was taken to be Windows-1252"},
		{Code: string(sessions.Headless), Meaning: "The line that gives the format version is missing"},
	}}
}

// Earlier finds the previous read of the card in an entry, in this journal or
// one in the folder. It is nil if there is none.
func (j *Journal) Earlier(index int, folder string) *sessions.Entry {
	read := j.Entries[index]
	if read.Card == nil || read.Card.UID == "" {
		return nil
	}
	sameCard := func(entry sessions.Entry) bool { return entry.Card != nil && entry.Card.UID == read.Card.UID }
	var earlier *sessions.Entry
	for _, entry := range slices.Backward(j.Entries[:index]) {
		if sameCard(entry) {
			earlier = &entry
			break
		}
	}
	// What cannot be searched is shown in the list of sessions; the rest still counts.
	_ = sessions.Search(folder, read.Card.UID, func(_ string, entry sessions.Entry) {
		if sameCard(entry) && entry.Time.Before(read.Time) && entry.Time.After(cmp.Or(earlier, &sessions.Entry{}).Time) {
			earlier = &entry
		}
	})
	return earlier
}
