package pane

import (
	"context"
	"path/filepath"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/render"
	"farescope/ui/internal/rio/stats"
	"farescope/ui/internal/tui"
)

func (p *Pane) showStatistics(d *document) tea.Cmd {
	return p.start("counting", func(ctx context.Context) (func(), error) {
		totals, err := stats.Gather(ctx, d.set, d.summariser.Names, nil)
		return func() { p.host.Read("Statistics · "+filepath.Base(d.path), totals.Lines) }, err
	})
}

func (p *Pane) showReport(d *document) {
	if d.result == nil {
		p.host.Notify(render.MarkInfo, "The report is ready when everything has been read.")
		return
	}
	p.host.Read("Checks · "+filepath.Base(d.path), func(width int) []render.Line { return d.result.Lines(listedOfAKind, width) })
}

func (p *Pane) chooseFile(d *document) {
	var choices []tui.Choice
	for _, file := range d.files {
		line := render.Text(render.Plain, " ").Join(file.Mark().Glyph()).Add(render.Strong, " "+filepath.Base(file.File.Name))
		if file.Err != nil {
			line = line.Add(render.Bad, "  unreadable")
		} else {
			line = line.Add(render.Plain, "  "+strings.TrimSuffix(file.Headline(), "; signatures not verified"))
		}
		if folder, err := filepath.Rel(d.path, filepath.Dir(file.File.Name)); err == nil && folder != "." {
			line = line.Add(render.Dim, "  "+folder)
		}
		choices = append(choices, tui.Choice{Line: line, Choose: func() tea.Cmd {
			if p.endTask(); file.Err != nil {
				p.host.Notify(render.MarkBad, file.Err.Error())
			}
			if file.Tally.Records > 0 {
				d.reveal(d.index[d.firstPage(file.File)].first)
			}
			return p.followCursor()
		}})
	}
	p.host.Choose("Files", choices)
}
