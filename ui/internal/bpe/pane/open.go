package pane

import (
	"io/fs"
	"path/filepath"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/bpe"
	"farescope/ui/internal/input"
)

// Recognises implements tui.Opener. Of a folder, it samples the first files.
func (*Pane) Recognises(sample input.Sample) bool {
	const mostSampled = 300
	if !sample.Folder {
		return bpe.Recognises(sample.Head)
	}
	found, sampled := false, 0
	_ = filepath.WalkDir(sample.Path+string(filepath.Separator), func(path string, _ fs.DirEntry, _ error) error {
		file, err := input.Peek(path)
		if sampled++; err == nil && bpe.Recognises(file.Head) {
			found = true
		}
		if found || sampled == mostSampled {
			return filepath.SkipAll
		}
		return nil
	})
	return found
}

// Open implements tui.Opener.
func (p *Pane) Open(path string) tea.Cmd {
	p.folder = filepath.Dir(path)
	return p.start(request{paths: []string{path}})
}
