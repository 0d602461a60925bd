package pane

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/history"
	"farescope/ui/internal/history/export"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

func (p *Pane) askToExport(session history.Overview) {
	const explanation = "End the name with .html for a page that prints well, or .md for Markdown. Personal data is masked, whatever the screen shows."
	p.host.Ask(tui.Prompt{
		Title: "Export a report", Text: "report-" + session.Name() + ".html",
		Explain: func(_ string, width int) []render.Line { return render.Paragraphs(render.Dim, explanation, width) },
		Accept: func(text string) (tea.Cmd, error) {
			target, err := filepath.Abs(input.ExpandHome(strings.Trim(text, `"'`)))
			if err != nil {
				return nil, input.Explain(text, err)
			}
			if export.FormatOf(target) == "" {
				return nil, errors.New("the name does not say which format to write; end it with .html or .md")
			}
			return p.save(session.Path, target, false), nil
		},
	})
}

// savedMsg brings the outcome of an export.
type savedMsg struct {
	source, target string
	shortened      bool
	err            error
}

// save reads the journal afresh, so that a report of this session is up to date.
func (p *Pane) save(source, target string, replace bool) tea.Cmd {
	p.host.Notify(render.MarkInfo, "Writing "+target+"…")
	panel := p.panel
	return func() tea.Msg {
		journal, err := history.Open(source, nil)
		if err != nil {
			return savedMsg{err: err}
		}
		report := export.New(journal, panel, false)
		return savedMsg{source, target, len(report.LeftOut) > 0, report.Save(target, export.FormatOf(target), replace)}
	}
}

func (p *Pane) saved(msg savedMsg) {
	switch {
	case errors.Is(msg.err, fs.ErrExist):
		p.host.Notify(render.MarkWarning, "Nothing has been written yet.")
		p.host.Confirm("Replace the file?", msg.target+" already exists, and its content will be lost.",
			func() tea.Cmd { return p.save(msg.source, msg.target, true) })
	case msg.err != nil:
		p.host.Notify(render.MarkBad, msg.err.Error())
	case msg.shortened:
		p.host.Notify(render.MarkGood, "Saved "+msg.target+". The session is long: the report says what it leaves out.")
	default:
		p.host.Notify(render.MarkGood, "Saved "+msg.target+".")
	}
}
