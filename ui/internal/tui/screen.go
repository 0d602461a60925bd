package tui

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
)

// Run shows the workbench on a terminal until the user quits.
//
// Bubble Tea reads the keys and sets and restores the terminal's modes, but does
// not draw: its renderer wakes at a fixed rate whether or not anything changed,
// which costs an idle workbench CPU and a key up to a whole frame. So it is
// given an empty view at its lowest rate, and screen draws when there is news.
func (f *Frame) Run(terminal term.File) error {
	output := &sharedOutput{File: terminal}
	f.host.Clipboard = func(text string) { _, _ = io.WriteString(output, ansi.SetSystemClipboard(text)) }
	options := []tea.ProgramOption{tea.WithAltScreen(), tea.WithOutput(output), tea.WithFPS(1)}
	if f.host.Settings.Display.Mouse {
		options = append(options, tea.WithMouseCellMotion())
	}
	if _, err := tea.NewProgram(&screen{frame: f, output: output}, options...).Run(); err != nil && !errors.Is(err, tea.ErrInterrupted) {
		return fmt.Errorf("the workbench stopped: %w", err)
	}
	return nil
}

// sharedOutput keeps whole the writes of Bubble Tea, screen and the clipboard,
// and drops the empty view, which would erase the first row.
type sharedOutput struct {
	term.File
	mutex sync.Mutex
}

func (o *sharedOutput) Write(data []byte) (int, error) {
	if bytes.HasPrefix(data, []byte(ansi.CursorHomePosition+"\r")) {
		return len(data), nil
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.File.Write(data)
}

// drawInterval is the least time between drawings, so that a flood of messages
// is not drawn one by one.
const drawInterval = 8 * time.Millisecond

type drawMsg struct{}

// screen draws the rows of a frame that have changed.
type screen struct {
	frame   *Frame
	output  io.Writer
	rows    []string // what the terminal shows
	drawn   time.Time
	waiting bool // a drawMsg is on its way
}

func (s *screen) Init() tea.Cmd { return s.frame.Init() }

func (*screen) View() string { return "" }

func (s *screen) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var command tea.Cmd
	switch msg := msg.(type) {
	case drawMsg:
		s.waiting = false
	case tea.WindowSizeMsg:
		s.rows = nil
		// A serial line has no size to report.
		s.frame.Update(tea.WindowSizeMsg{Width: cmp.Or(msg.Width, 80), Height: cmp.Or(msg.Height, 24)})
	default:
		_, command = s.frame.Update(msg)
	}
	switch wait := drawInterval - time.Since(s.drawn); {
	case wait <= 0:
		s.draw()
	case !s.waiting:
		s.waiting = true
		command = tea.Batch(command, tea.Tick(wait, func(time.Time) tea.Msg { return drawMsg{} }))
	}
	return s, command
}

func (s *screen) draw() {
	lines := s.frame.lines()
	rows := make([]string, len(lines))
	var changes bytes.Buffer
	for i, line := range lines {
		line = line.Cut(s.frame.width)
		rows[i] = s.frame.theme.Paint(line)
		if line.Width() < s.frame.width {
			rows[i] += ansi.EraseLineRight
		}
		if i >= len(s.rows) || rows[i] != s.rows[i] {
			changes.WriteString(ansi.CursorPosition(1, i+1) + rows[i])
		}
	}
	if changes.Len() > 0 {
		_, _ = s.output.Write(changes.Bytes()) // if the terminal is gone, reading it fails and ends the program
	}
	s.rows, s.drawn = rows, time.Now()
}
