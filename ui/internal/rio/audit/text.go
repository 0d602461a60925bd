package audit

import (
	"fmt"
	"slices"

	"farescope/ui/internal/render"
	"farescope/ui/internal/rio/depot"
)

// Lines lays the result out for people, with a few findings of each kind.
func (r *Result) Lines(examples, width int) []render.Line {
	report := r.Report()
	var findings []render.Line
	for _, group := range r.Groups {
		findings = append(findings, group.lines(examples, len(r.Files) == 1, width)...)
	}
	return slices.Concat(
		render.Verdict(report.Verdict, report.Headline).Wrap(width, 2),
		render.Section("Depots", DepotLines(r.Depots)),
		render.Section("Checks", render.Checks(report.Checks, width)),
		render.Section("Findings", findings),
		render.Section("Files with problems", r.fileLines(width)),
	)
}

func (g *Group) lines(examples int, oneFile bool, width int) []render.Line {
	if g.Listed[0].Code == codeUnreadable {
		examples = len(g.Listed)
	}
	shown := g.Listed[:min(len(g.Listed), examples)]
	var lines []render.Line
	for i, listed := range shown {
		if i < len(shown)-1 {
			listed.Advice = ""
		}
		if listed.Code == codeUnreadable { // its message names the file
			listed.File = ""
		}
		if listed.Record.Line == 0 && listed.Line == 1 { // it is about the whole file
			listed.Line, listed.Offset = 0, nil
		}
		lines = append(lines, render.Finding(listed.Finding, 2, width)...)
	}
	if g.Count == len(shown) {
		return lines
	}
	more := render.Textf(render.Strong, "    … and %d more like it: %d in all", g.Count-len(shown), g.Count)
	if !oneFile {
		more = more.Add(render.Strong, ", in "+render.Count(g.Files, "file"))
	}
	return append(lines, more.Wrap(width, 6)...)
}

func (r *Result) fileLines(width int) []render.Line {
	var lines []render.Line
	for _, file := range r.Files {
		if file.Mark().Problem() && len(r.Files) > 1 {
			headline := file.Tally.Headline()
			if file.Err != nil && file.Tally.Records == 0 {
				headline = "unreadable"
			} else if file.Err != nil {
				headline = "unreadable after " + render.Count(file.Tally.Records, "record")
			}
			line := render.Text(render.Plain, "  ").Join(file.Mark().Glyph()).Addf(render.Plain, " %s: %s", file.File.Name, headline)
			lines = append(lines, line.Wrap(width, 4)...)
		}
	}
	return lines
}

// DepotLines is a table of each depot's files.
func DepotLines(depots []*depot.Depot) []render.Line {
	if len(depots) == 0 {
		return nil
	}
	heading := func(text string) render.Line { return render.Text(render.Dim, text) }
	rows := [][]render.Line{{heading("  Depot"), heading("BIN0 waiting"), heading("BIN1 converted"), heading("BIN2 failed"), heading("TX read")}}
	for _, d := range depots {
		row := []render.Line{render.Text(render.Plain, "  "+d.Name)}
		for column, count := range []int{d.Waiting, d.Converted, d.Failed, d.Text} {
			row = append(row, render.Text(render.Plain, fmt.Sprintf("%*d", rows[0][column+1].Width(), count)))
		}
		if d.Failed > 0 {
			row[3] = row[3].As(render.Warn)
		}
		rows = append(rows, row)
	}
	return render.Table(rows, 0)
}
