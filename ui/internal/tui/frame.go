package tui

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// Frame is the workbench: tabs, the pane in front, overlays and the global keys.
type Frame struct {
	host          *Host
	theme         render.Theme
	panes         []Pane
	front         int
	width, height int
	folder        string // where the file picker starts
	first         *input.Sample
}

// NewFrame makes a workbench of panes.
func NewFrame(host *Host, theme render.Theme, panes ...Pane) *Frame {
	host.frame = &Frame{host: host, theme: theme, panes: panes, folder: "."}
	return host.frame
}

// BrowseFrom sets the folder that the file picker starts in.
func (f *Frame) BrowseFrom(folder string) { f.folder = folder }

// StartWith opens a file as soon as the workbench starts.
func (f *Frame) StartWith(path string) error {
	sample, err := input.Peek(path)
	if err == nil {
		_, err = f.opener(sample)
	}
	f.first = &sample
	return err
}

func (f *Frame) opener(sample input.Sample) (int, error) {
	for index, pane := range f.panes {
		if opener, ok := pane.(Opener); ok && opener.Recognises(sample) {
			return index, nil
		}
	}
	if sample.Folder {
		return 0, fmt.Errorf("%s holds nothing that opens as a folder; choose a file in it", sample.Path)
	}
	return 0, fmt.Errorf("%s is not a kind of file that farescope opens; "+
		"give a card dump, a garage file, a frame log or capture, a ticket or a session", sample.Path)
}

// peekedMsg brings a file that the user chose.
type peekedMsg struct {
	sample input.Sample
	err    error
}

func (f *Frame) open(sample input.Sample, err error) tea.Cmd {
	index := 0
	if err == nil {
		index, err = f.opener(sample)
	}
	if err != nil {
		f.host.Notify(render.MarkBad, err.Error())
		return nil
	}
	f.front = index
	ended := f.host.endReplay()
	return tea.Batch(ended, f.panes[index].(Opener).Open(sample.Path))
}

// Init implements tea.Model.
func (f *Frame) Init() tea.Cmd {
	commands := []tea.Cmd{f.host.readNotes()}
	for _, pane := range f.panes {
		commands = append(commands, pane.Init())
	}
	if f.first != nil {
		commands = append(commands, f.open(*f.first, nil))
	}
	return tea.Batch(commands...)
}

// Update implements tea.Model.
func (f *Frame) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		f.width, f.height = msg.Width, msg.Height
		return f, nil
	case tea.KeyMsg:
		return f, f.typed(msg)
	case tea.MouseMsg:
		return f, f.clicked(msg)
	case peekedMsg:
		return f, f.open(msg.sample, msg.err)
	case resumeMsg:
		return f, f.host.resume()
	case notesMsg:
		f.host.takeNotes(msg)
		return f, nil
	}
	var commands []tea.Cmd
	for _, pane := range f.panes {
		commands = append(commands, pane.Update(msg))
	}
	return f, tea.Batch(commands...)
}

// typed takes apart the characters that arrive together over a slow link. A
// long burst is a paste that the terminal did not mark, or a barcode scanner.
func (f *Frame) typed(msg tea.KeyMsg) tea.Cmd {
	const longestTypedBurst = 8
	f.host.notice, f.host.unfinished = nil, nil
	if msg.Type != tea.KeyRunes || (len(msg.Runes) == 1 && !msg.Paste) {
		return f.pressed(msg)
	}
	heldDown := len(slices.Compact(slices.Clone(msg.Runes))) == 1
	if msg.Paste || (len(msg.Runes) > longestTypedBurst && !heldDown) {
		return f.pasted(msg.Runes)
	}
	var commands []tea.Cmd
	for _, r := range msg.Runes {
		commands = append(commands, f.pressed(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}}))
	}
	return tea.Batch(commands...)
}

func (f *Frame) pasted(text []rune) tea.Cmd {
	if overlay := f.host.overlay(); overlay != nil {
		return overlay.Type(tea.KeyMsg{Type: tea.KeyRunes, Runes: text, Paste: true})
	}
	if paster, ok := f.panes[f.front].(Paster); ok {
		return paster.Paste(string(text))
	}
	f.host.Notify(render.MarkInfo, "Pasted text is ignored here. To open a file by its path, press o first.")
	return nil
}

func (f *Frame) pressed(msg tea.KeyMsg) tea.Cmd {
	if msg.Type == tea.KeyCtrlC {
		return tea.Quit
	}
	if action, found := match(f.actions(), msg); found {
		return action.Run()
	}
	if overlay := f.host.overlay(); overlay != nil {
		return overlay.Type(msg)
	}
	return nil
}

func (f *Frame) actions() []Action {
	if overlay := f.host.overlay(); overlay != nil {
		return overlay.Actions()
	}
	return slices.Concat(f.host.replayActions(), f.panes[f.front].Actions(), f.GlobalActions())
}

// GlobalActions are the keys that work in every pane.
func (f *Frame) GlobalActions() []Action {
	var actions []Action
	for index, pane := range f.panes {
		actions = append(actions, Do(fmt.Sprint(index+1), "go to the "+pane.Title()+" pane", func() { f.front = index }))
	}
	return append(actions,
		Do("o", "open a file or folder, recognised by its content", f.pickFile).Hinted("open"),
		Do("R", "reveal or mask keys, PINs and personal data", func() { f.host.Revealed = !f.host.Revealed }),
		Do("?", "show this help", f.showHelp),
		Bind("q ctrl+c", "quit", func() tea.Cmd { return tea.Quit }),
	)
}

func (f *Frame) pickFile() {
	f.host.PickFile("Open", &f.folder, func(path string) tea.Cmd {
		return func() tea.Msg {
			sample, err := input.Peek(path)
			return peekedMsg{sample, err}
		}
	})
}

func (f *Frame) showHelp() {
	pane := f.panes[f.front]
	f.host.Read("Help", func(width int) []render.Line {
		lines := slices.Concat(
			render.Section(pane.Title()+" pane", helpTable(pane.Actions(), width)),
			render.Section("Replay", helpTable(f.host.replayActions(), width)),
			render.Section("Everywhere", helpTable(f.GlobalActions(), width)),
			render.Section("Marks", render.Text(render.Plain, "  "+render.Legend).Wrap(width, 2)),
		)
		return lines[1:]
	})
}

func helpTable(actions []Action, width int) []render.Line {
	var rows [][]render.Line
	for _, action := range Reachable(actions) {
		keys := "  " + strings.ReplaceAll(action.Help().Key, " ", ", ")
		rows = append(rows, []render.Line{render.Text(render.Strong, keys), render.Text(render.Plain, action.Help().Desc)})
	}
	return render.Table(rows, width)
}

func (f *Frame) clicked(msg tea.MouseMsg) tea.Cmd {
	if msg.Action != tea.MouseActionPress {
		return nil
	}
	f.host.notice, f.host.unfinished = nil, nil
	if f.host.overlay() != nil {
		if arrow, scrolled := wheelKeys[msg.Button]; scrolled {
			return f.pressed(tea.KeyMsg{Type: arrow})
		}
		return nil
	}
	if msg.Y > 0 {
		msg.Y -= len(f.head())
		return f.panes[f.front].Update(msg)
	}
	right := 0
	for index, tab := range f.tabs() {
		if right += tab.Width(); msg.X < right && msg.Button == tea.MouseButtonLeft {
			f.front = index
			break
		}
	}
	return nil
}

var wheelKeys = map[tea.MouseButton]tea.KeyType{tea.MouseButtonWheelUp: tea.KeyUp, tea.MouseButtonWheelDown: tea.KeyDown}
