package pane

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/ui/internal/card"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// Recognises implements tui.Opener.
func (p *Pane) Recognises(sample input.Sample) bool {
	return !sample.Folder && (card.IsDump(sample) || card.IsRecords(sample) || card.IsKeyFile(sample))
}

// loadedMsg brings a dump or a file of records.
type loadedMsg struct {
	job      int
	path     string
	specimen card.Specimen
	records  *card.Records
	err      error
}

// Open implements tui.Opener. A key file is used, and leaves the card on show.
func (p *Pane) Open(path string) tea.Cmd {
	p.opened++
	p.reader.missedTap = false
	msg, journal := loadedMsg{job: p.opened, path: path}, p.host.Journal
	return func() tea.Msg {
		switch sample, err := input.Peek(path); {
		case err == nil && card.IsKeyFile(sample):
			return checkKeyFile(path)
		case err == nil && card.IsRecords(sample):
			if msg.records, msg.err = card.LoadRecords(path, nil); msg.err == nil {
				_ = journal.Record(msg.records.Entry()) // the frame announces a failure
			}
		default:
			msg.specimen, msg.err = card.LoadDump(path, strings.NewReader(""))
		}
		return msg
	}
}

func (p *Pane) loaded(msg loadedMsg) tea.Cmd {
	if msg.job != p.opened {
		return nil
	}
	p.begin(msg.path)
	switch {
	case msg.err != nil:
		p.trouble = msg.err
	case msg.records != nil:
		p.live = newRecordsView(p.host, msg.records)
	default:
		return p.takeCard(msg.specimen)
	}
	return nil
}

// keyFileMsg brings a key file that has been checked.
type keyFileMsg struct{ path string }

func (p *Pane) pickKeyFile() {
	p.host.PickFile("Key file", &p.folder, func(path string) tea.Cmd {
		return func() tea.Msg { return checkKeyFile(path) }
	})
}

func checkKeyFile(path string) tea.Msg {
	if _, err := card.LoadKeyFile(path); err != nil {
		return noticeMsg{render.MarkBad, sentence(err)}
	}
	return keyFileMsg{path}
}

func (p *Pane) addKeyFile(msg keyFileMsg) tea.Cmd {
	p.chosen.Card.KeyFiles = slices.Concat([]settings.Path{settings.Path(msg.path)}, p.chosen.Card.KeyFiles)
	p.host.Notify(render.MarkGood, "The keys in "+filepath.Base(msg.path)+" are tried from now on.")
	if !p.reader.current.HasCard || p.host.Replaying() {
		return nil
	}
	return p.read()
}

func (p *Pane) askToSave() {
	shown, extension := p.specimen.Card, ".mfd"
	if !shown.Memory.Known(decoders.ByteSpan(0, int(shown.Size()))) {
		extension = ".nfc" // it can mark unknown bytes, such as a key B that was not needed
	}
	p.host.Ask(tui.Prompt{
		Title: "Save a dump as " + card.DumpExtensions, Text: filepath.Join(p.folder, fmt.Sprintf("card-%X%s", shown.Identifier(), extension)),
		Accept: func(path string) (tea.Cmd, error) {
			if path == "" {
				return nil, errors.New("the dump needs a name; type one, or press esc")
			}
			return func() tea.Msg {
				saved, err := card.Target{Path: input.ExpandHome(path)}.Save(shown)
				switch {
				case errors.Is(err, fs.ErrExist):
					return noticeMsg{render.MarkBad, path + " already exists; press w and choose another name."}
				case err != nil:
					return noticeMsg{render.MarkBad, sentence(err)}
				}
				mark, text := saved.Notice()
				return noticeMsg{mark, text}
			}, nil
		},
	})
}
