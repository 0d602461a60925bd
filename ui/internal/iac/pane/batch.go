package pane

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/devices/controller"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

func (p *Pane) pickScript() {
	now := p.host.Now()
	p.pickBatch("Script to run", iac.ScriptFile, func(name string, content []byte) (iac.Batch, error) { return iac.ParseScript(name, content, now) })
}

func (p *Pane) pickCards() { p.pickBatch("List of cards to load", iac.CardsFile, iac.ParseCards) }

func (p *Pane) pickBatch(title string, kind input.Kind, parse func(name string, content []byte) (iac.Batch, error)) {
	p.host.PickFile(title, &p.folder, func(path string) tea.Cmd {
		return p.background(func() func() tea.Cmd {
			var batch iac.Batch
			content, err := kind.Read(path)
			if err == nil {
				batch, err = parse(filepath.Base(path), content)
			}
			return func() tea.Cmd {
				if err != nil {
					p.refuseBatch(err)
				} else {
					p.offerBatch(filepath.Base(path), batch)
				}
				return nil
			}
		})
	})
}

func (p *Pane) refuseBatch(faults error) {
	p.host.Read("Nothing was sent", func(width int) []render.Line { return render.Paragraphs(render.Bad, faults.Error(), width) })
}

// offerBatch always asks for "yes": it appears when its file has been read, and so
// may catch an Enter that was meant for the picker.
func (p *Pane) offerBatch(name string, batch iac.Batch) {
	layOut := func(width int) (lines []render.Line) {
		for _, remark := range batch.Remarks {
			lines = append(lines, render.Paragraphs(render.Dim, remark, width)...)
		}
		return append(lines, batch.Lines(width)...)
	}
	p.offer(name, layOut, func(route iac.Route) tea.Cmd {
		acknowledges := slices.ContainsFunc(batch.Steps, func(step iac.Step) bool { return step.Order.Acknowledges() })
		check := func() error {
			return batch.Check(func(order iac.Order) error { return p.link.Check(route, order, true) })
		}
		return p.guard(acknowledges, check, func(refusal error) tea.Cmd {
			if refusal != nil {
				p.refuseBatch(refusal)
				return nil
			}
			about := strings.Join(append([]string{render.Count(len(batch.Steps), "command") + " from " + name + "."}, batch.Consequences()...), "\n")
			return p.withConsent(route, controller.ErrUnconfirmed, about, func(confirmed bool) tea.Cmd { return p.runBatch(route, name, batch, confirmed) })
		})
	})
}

func (p *Pane) runBatch(route iac.Route, name string, batch iac.Batch, confirmed bool) tea.Cmd {
	j := &job{name: name, steps: int64(len(batch.Steps))}
	return p.start(j, func(ctx context.Context) func() (decoders.Verdict, string) {
		run, err := p.link.Run(ctx, route, batch, confirmed, func(done int) { j.done.Store(int64(done)); p.signal() })
		if err != nil {
			first, _, _ := strings.Cut(err.Error(), "\n")
			return func() (decoders.Verdict, string) { return decoders.Fail, first }
		}
		return run.Outcome
	})
}
