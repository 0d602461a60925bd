package tui

import (
	"errors"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/render"
)

// Prompt asks for a line of text.
type Prompt struct {
	Title, Text, Placeholder string
	// Explain gives the lines above the entry, for the text so far. It may be nil.
	Explain func(text string, width int) []render.Line
	// Accept takes the text. An error keeps the prompt open and is shown in it.
	Accept func(text string) (tea.Cmd, error)
}

// Ask shows a prompt.
func (h *Host) Ask(prompt Prompt) {
	entry := NewEntry(prompt.Text)
	entry.Placeholder = prompt.Placeholder
	h.Show(&promptOverlay{Prompt: prompt, host: h, entry: entry})
}

// Confirm states a consequence and runs a command only after the user has typed
// "yes" and Enter. One key is not enough: on Windows a paste arrives as keys.
func (h *Host) Confirm(title, consequence string, run func() tea.Cmd) {
	h.Ask(Prompt{
		Title: title, Placeholder: "type yes and press enter, or esc to cancel",
		Explain: func(_ string, width int) []render.Line { return render.Paragraphs(render.Warn, consequence, width) },
		Accept: func(text string) (tea.Cmd, error) {
			if !strings.EqualFold(text, "yes") {
				return nil, errors.New("nothing was done; type yes to go on, or press esc")
			}
			return run(), nil
		},
	})
}

type promptOverlay struct {
	Prompt
	host    *Host
	entry   *Entry
	problem error
}

func (p *promptOverlay) Actions() []Action {
	return []Action{Bind("enter", "accept", p.accept).Hinted("accept"), p.host.Cancel()}
}

func (p *promptOverlay) accept() tea.Cmd {
	p.host.Dismiss() // first, so that Accept can show another overlay
	var command tea.Cmd
	if command, p.problem = p.Accept(strings.TrimSpace(p.entry.Value())); p.problem != nil {
		p.host.Show(p)
	}
	return command
}

func (p *promptOverlay) Type(msg tea.KeyMsg) tea.Cmd {
	p.problem = nil
	p.entry.Type(msg)
	return nil
}

func (p *promptOverlay) View(width, height int) []render.Line {
	var above []render.Line
	if p.Explain != nil {
		above = p.Explain(p.entry.Value(), width-4)
	}
	below := []render.Line{render.Text(render.Accent, "> ").Join(p.entry.View(width-6, true))}
	if p.problem != nil {
		below = append(below, render.Text(render.Bad, "✗ "+p.problem.Error()).Wrap(width-4, 2)...)
	}
	above = above[:max(0, min(len(above), height-2-len(below)))]
	return Box(width, Panel{Title: p.Title, Focused: true, Lines: Indent(append(above, below...))})
}

// Indent moves lines one column away from a border.
func Indent(lines []render.Line) []render.Line {
	indented := make([]render.Line, len(lines))
	for i, line := range lines {
		indented[i] = render.Text(render.Plain, " ").Join(line)
	}
	return indented
}
