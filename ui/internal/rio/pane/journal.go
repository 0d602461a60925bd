package pane

import (
	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// recordFirstFile journals the file that a document is about to show. A large one
// is shown before its hash and verdict are known, so those get a later entry.
func (d *document) recordFirstFile(journal *sessions.Journal) {
	file := d.index[0].file
	if file.Size > small {
		_ = journal.Record(sessions.Entry{ // the frame announces a failure
			Kind: sessions.KindFile, Headline: "Opened, and not yet read through",
			File: &sessions.File{Path: depot.Absolute(file.Name), Size: file.Size, Format: audit.Format},
		})
	} else if subject, err := record(journal, file, d.indexer); err == nil {
		d.subjects[file.Number] = subject
	}
}

// recordedMsg brings the subject of a file that the cursor has entered.
type recordedMsg struct {
	document *document
	file     int
	subject  string
	err      error
}

// recordCurrentFile journals each file of a folder when it is first looked at.
func (p *Pane) recordCurrentFile(d *document) tea.Cmd {
	file, journal := d.currentFile(), p.host.Journal
	if _, asked := d.subjects[file.Number]; asked || d.replayed {
		return nil
	}
	d.subjects[file.Number] = ""
	return func() tea.Msg {
		subject, err := record(journal, file, d.indexer)
		return recordedMsg{d, file.Number, subject, err}
	}
}

// record hashes a file, waits for its verdict, and gives its subject.
func record(journal *sessions.Journal, file *depot.File, in *indexer) (string, error) {
	size, sum, err := file.Digest()
	if err != nil {
		return "", err
	}
	report := decoders.Report{Verdict: decoders.Undecided, Headline: "It was closed before it was read through"}
	if result, checked := in.awaitFile(file); checked {
		report = result.Report()
	}
	entry := sessions.File{Path: depot.Absolute(file.Name), SHA256: sum, Size: size, Format: audit.Format}.Entry().Judged(report)
	_ = journal.Record(entry) // the frame announces a failure
	return entry.Subject, nil
}

func (p *Pane) recorded(msg recordedMsg) {
	d := msg.document
	d.subjects[msg.file] = msg.subject
	d.inspector.Refresh()
	if msg.err != nil && d == p.live.document {
		p.host.Notify(render.MarkWarning, "This file is not recorded and takes no notes: "+msg.err.Error()+".")
	}
}

// Replays implements tui.Replayer.
func (*Pane) Replays(entry sessions.Entry) bool { return audit.Recorded(entry) }

// Replay implements tui.Replayer. A journal has only a file's path and hash.
func (p *Pane) Replay(recording tui.Recording, index int) tea.Cmd {
	entry := recording.Entries[index]
	p.EndReplay()
	p.replayed = &entry
	return p.request(&p.replay, func(tables settings.Rio) (*document, string, error) {
		set, err := audit.Reopen(*entry.File)
		if err != nil {
			return nil, "", err
		}
		d, caution, err := open(entry.File.Path, set, tables)
		d.subjects[0] = sessions.FileSubject(entry.File.Size, entry.File.SHA256)
		return d, caution, err
	})
}

// EndReplay implements tui.Replayer.
func (p *Pane) EndReplay() tea.Cmd {
	p.endTask()
	p.replay.document.close()
	p.replayed, p.replay = nil, slot{opening: p.replay.opening + 1}
	return nil
}
