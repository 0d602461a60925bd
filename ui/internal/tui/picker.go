package tui

import (
	"os"
	"path/filepath"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// PickFile lets the user browse to a file or folder, or type or paste its path.
// It starts in *folder, and leaves there the folder of what was picked.
func (h *Host) PickFile(title string, folder *string, pick func(path string) tea.Cmd) {
	picker := &picker{host: h, title: title, folder: folder, pick: pick, entry: NewEntry("")}
	picker.entry.Placeholder = "type to narrow the list, or paste a path"
	picker.enter(*folder)
	h.Show(picker)
}

const (
	separator    = string(filepath.Separator)
	thisFolder   = "."
	parentFolder = ".." + separator
)

type picker struct {
	host   *Host
	title  string
	folder *string
	pick   func(path string) tea.Cmd
	entry  *Entry
	cursor Cursor

	current string   // the folder that a relative path starts from
	listed  string   // the folder that names were read from
	names   []string // a folder's ends with the separator
	shown   []string
}

func (p *picker) enter(folder string) {
	p.current = input.Absolute(folder)
	p.entry.Set("")
	p.narrow()
}

// typed gives the entry as a folder and the start of a name in it. File
// managers put quotes around a path that is dragged or copied.
func (p *picker) typed() (folder, name string) {
	folder, name = filepath.Split(input.ExpandHome(strings.Trim(p.entry.Value(), `"' `)))
	if !filepath.IsAbs(folder) {
		folder = filepath.Join(p.current, folder)
	}
	return filepath.Clean(folder), name
}

func (p *picker) narrow() {
	folder, typed := p.typed()
	if folder != p.listed {
		p.listed, p.names = folder, p.list(folder)
	}
	p.cursor.Index, p.shown = 0, nil
	if typed == "" {
		p.shown = []string{thisFolder}
	}
	for _, name := range append([]string{parentFolder}, p.names...) {
		hidden := name != parentFolder && strings.HasPrefix(name, ".") && !strings.HasPrefix(typed, ".")
		if !hidden && Matches(name, typed) {
			if strings.TrimSuffix(name, separator) == typed {
				p.cursor.Index = len(p.shown)
			}
			p.shown = append(p.shown, name)
		}
	}
}

func (p *picker) list(folder string) []string {
	entries, err := os.ReadDir(folder)
	if err != nil {
		p.host.Notify(render.MarkBad, input.Explain(folder, err).Error())
	}
	var folders, files []string
	for _, entry := range entries {
		isFolder := entry.IsDir()
		if entry.Type()&os.ModeSymlink != 0 {
			target, err := os.Stat(filepath.Join(folder, entry.Name()))
			isFolder = err == nil && target.IsDir()
		}
		if isFolder {
			folders = append(folders, entry.Name()+separator)
		} else {
			files = append(files, entry.Name())
		}
	}
	return append(folders, files...)
}

func (p *picker) Actions() []Action {
	return append(p.cursor.Actions(len(p.shown)), Bind("enter", "open", p.choose).Hinted("open"), p.host.Cancel())
}

func (p *picker) choose() tea.Cmd {
	folder, name := p.typed()
	if len(p.shown) > 0 {
		name = p.shown[p.cursor.Index]
	}
	if strings.HasSuffix(name, separator) {
		p.enter(filepath.Join(folder, name))
		return nil
	}
	if len(p.shown) > 0 {
		*p.folder = folder
	}
	p.host.Dismiss()
	return p.pick(filepath.Join(folder, name))
}

func (p *picker) Type(msg tea.KeyMsg) tea.Cmd {
	p.entry.Type(msg)
	p.narrow()
	return nil
}

func (p *picker) View(width, height int) []render.Line {
	row := func(index int) render.Line {
		switch name := p.shown[index]; {
		case name == thisFolder:
			return render.Text(render.Dim, " (this whole folder)")
		case strings.HasSuffix(name, separator):
			return render.Text(render.Accent, " "+name)
		default:
			return render.Text(render.Plain, " "+name)
		}
	}
	return searchBox(p.title+" · "+p.listed, p.entry, &p.cursor, len(p.shown), row, width, height)
}
