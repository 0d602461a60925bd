package pane

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/dryrun"
	"farescope/decoders/mifare"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// askForSteps starts from the last script, so that a step can be added to it.
func (p *Pane) askForSteps() {
	shown := p.live.card
	procedures := cards.Procedures(cards.Layout(decoders.Find(shown.report.Summary, "layout").Value.String()))
	if len(procedures) == 0 {
		p.host.Notify(render.MarkInfo, "This card has no known transit layout, so there is nothing to try. Press e to force one.")
		return
	}
	likely := likelyStep(shown.report)
	p.host.Ask(tui.Prompt{
		Title: "Dry run, in memory only", Text: p.script, Placeholder: "steps, one after another; enter alone tries " + likely,
		Explain: func(text string, width int) []render.Line { return explainSteps(procedures, text, width) },
		Accept: func(text string) (tea.Cmd, error) {
			script := cmp.Or(text, likely)
			run, err := shown.specimen.Try(shown.terms, script)
			if err == nil && p.live != nil && p.live.card == shown {
				p.dry, p.script = newDryView(p.host, run), script+" "
			}
			return nil, err
		},
	})
}

func likelyStep(report decoders.Report) string {
	switch title := decoders.Find(report.Summary, "title"); {
	case decoders.Find(report.Summary, "balance") != nil:
		return "ride"
	case decoders.Find(report.Summary, "type") != nil:
		return "swipe"
	case title != nil && title.Value.Known():
		return "load title=" + title.Value.String()
	default:
		return "load title=101"
	}
}

// explainSteps lists the steps, or the parameters of the one that is being typed.
func explainSteps(procedures []dryrun.Procedure, text string, width int) []render.Line {
	var names []string
	overview := slices.Clone(procedures)
	for i := range overview {
		names, overview[i].Parameters = append(names, overview[i].Name), nil
	}
	for _, word := range slices.Backward(strings.Fields(strings.ToLower(text))) {
		if index := slices.Index(names, word); index >= 0 {
			others := render.Text(render.Dim, "Steps: "+strings.Join(names, ", ")+"; * is needed")
			return append(others.Wrap(width, 0), card.StepHelp(procedures[index:index+1], width)...)
		}
	}
	return card.StepHelp(overview, width)
}

// drySource lists each step with its parts under it.
type drySource []dryRow

type dryRow struct {
	tui.Row
	item func() tui.Item // made when asked for, as secrets may be revealed by then
}

func (s drySource) Len() int                { return len(s) }
func (s drySource) Row(index int) tui.Row   { return s[index].Row }
func (s drySource) Item(index int) tui.Item { return s[index].item() }

func (s *drySource) add(name, gist string, item func() tui.Item) {
	*s = append(*s, dryRow{heading(name, gist), item})
}

func newDryView(host *tui.Host, run card.DryRun) *view {
	var rows drySource
	start := 0
	for _, step := range run.Steps {
		if step.Verdict != "" {
			start = len(rows)
		}
		rows.addStep(host, step)
	}
	after := newSource(&judged{report: run.Last()}, host)
	after.subject = "" // a note would be on the card as it is not
	rows = append(rows, dryRow{
		tui.Row{Line: render.Text(render.Strong, "Afterwards  ").Join(render.Verdict(run.Last().Verdict, run.Last().Headline).As(render.Plain))},
		func() tui.Item { return after.Item(checksRow) },
	})
	v := &view{inspector: tui.NewInspector(host, "Steps", listWidth), verdict: render.Text(render.Accent, "DRY RUN  ").Join(run.Outcome().Line())}
	if last := run.Last(); last.Verdict != run.Steps[0].Earlier.Verdict {
		v.remarks = append(v.remarks, render.Text(render.Dim, "Afterwards: ").Join(render.Verdict(last.Verdict, last.Headline)))
	}
	v.inspector.SetSource(rows)
	if len(run.Outcome().Writes) > 0 {
		start++ // on what changed
	}
	v.inspector.Select(start)
	return v
}

func (s *drySource) addStep(host *tui.Host, step card.Step) {
	line := render.Text(render.Strong, step.Step+"  ").Join(step.Line().As(render.Plain))
	*s = append(*s, dryRow{tui.Row{Line: line, Problem: step.Verdict == decoders.Fail}, func() tui.Item { return decisionItem(step) }})
	if len(step.Writes) > 0 {
		s.add("Fields", step.Changes(false).Headline(), func() tui.Item {
			item := step.Changes(host.Revealed).Item()
			item.Title = "Fields, before → after"
			return item
		})
		var blocks []string
		for _, write := range step.Writes {
			if write.State == dryrun.NotReached {
				blocks = append(blocks, fmt.Sprintf("(%d)", write.Block))
			} else {
				blocks = append(blocks, fmt.Sprint(write.Block))
			}
		}
		s.add("Writes", "blocks "+strings.Join(blocks, ", "), func() tui.Item { return writesItem(step, host.Revealed) })
	}
	if len(step.Commands) > 0 {
		s.add("PSAM", render.Count(len(step.Commands), "command")+", not sent", func() tui.Item { return commandsItem(step) })
	}
	for _, record := range step.Records {
		s.add("Record", record.Label, func() tui.Item { return tui.Item{Title: record.Label, Fields: record.Fields, Bytes: record.Bytes} })
	}
}

func decisionItem(step card.Step) tui.Item {
	// As a finding, the reason is wrapped where a field's text would be cut.
	reason, notes := decoders.Finding{Severity: decoders.Info, Message: capitalised(step.Headline)}, step.Findings
	if len(notes) > 0 && notes[0].Severity == decoders.Error {
		reason, notes = notes[0], notes[1:]
	}
	decision := &decoders.Node{Key: "decision", Label: "Decision", Text: step.Decision, Findings: []decoders.Finding{reason}}
	fields := append([]*decoders.Node{decision}, checkNodes(decoders.Report{Checks: step.Checks})...)
	if len(notes) > 0 {
		fields = append(fields, &decoders.Node{Key: "notes", Label: "Notes", Findings: notes})
	}
	return tui.Item{Title: step.Step, Fields: fields}
}

// appendPart puts bytes at the end of an item, as a field of their own.
func appendPart(item *tui.Item, label, text string, data decoders.Bytes) {
	span := decoders.ByteSpan(len(item.Bytes.Data), len(data.Data))
	item.Fields = append(item.Fields, &decoders.Node{Key: "part", Label: label, Text: text, Span: span})
	item.Bytes.Data, item.Bytes.State = append(item.Bytes.Data, data.Data...), append(item.Bytes.State, data.Clone().State...)
	item.Place = func(*decoders.Node) string { return "" }
}

func writesItem(step card.Step, reveal bool) tui.Item {
	item := tui.Item{Title: "Writes, in order", RowLabel: func(offset int) string {
		return fmt.Sprintf("block %d", step.Writes[offset/mifare.BlockSize].Block)
	}}
	for index, write := range step.Writes {
		appendPart(&item, fmt.Sprintf("%d. Block %d", index+1, write.Block), card.WritePurpose(write), step.Written(write, reveal))
	}
	return item
}

func commandsItem(step card.Step) tui.Item {
	item := tui.Item{Title: "PSAM commands, not sent"}
	for index, command := range step.Commands {
		appendPart(&item, fmt.Sprintf("Command %d", index+1), command.Purpose, command.APDU)
	}
	return item
}
