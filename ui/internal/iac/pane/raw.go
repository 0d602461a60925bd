package pane

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// rawEntry takes a command in hex and explains it as it is typed.
type rawEntry struct {
	pane  *Pane
	entry *tui.Entry
	// secret stays set while the text is half a byte short of being readable.
	secret bool
	probe  bool // a wrong frame is meant as it is
}

func (p *Pane) showRaw(text string) {
	raw := &rawEntry{pane: p, entry: tui.NewEntry(strings.TrimSpace(text))}
	raw.entry.Placeholder = "a function code and its data, such as 06 0A 0A 03, or a whole frame"
	raw.noteSecret()
	p.host.Show(raw)
}

func (r *rawEntry) frame() (iac500.Frame, error) {
	bytes, err := iac500.ParseHex(r.entry.Value())
	if err != nil {
		return nil, err
	}
	return iac.FrameOf(bytes)
}

func (r *rawEntry) noteSecret() {
	if frame, err := r.frame(); err == nil || r.entry.Value() == "" {
		r.secret = iac.HasSecret(iac500.Decode(frame)) || slices.ContainsFunc(frame.Function().Message().Fields(nil), func(field iac500.Field) bool { return field.Secret })
	}
}

func (r *rawEntry) Actions() []tui.Action {
	actions := []tui.Action{tui.Bind("enter", "send", r.send).Hinted("send"),
		tui.Do("ctrl+p", "allow a wrong frame, for probing, or no longer", func() { r.probe = !r.probe }).Hinted("probe")}
	if r.secret {
		actions = append(actions, revealAction(r.pane.host))
	}
	return append(actions, r.pane.host.Cancel())
}

func (r *rawEntry) Type(msg tea.KeyMsg) tea.Cmd {
	r.entry.Type(msg)
	r.noteSecret()
	return nil
}

func (r *rawEntry) send() tea.Cmd {
	frame, err := r.frame()
	if err != nil {
		r.pane.host.Notify(render.MarkWarning, "Nothing was sent: "+err.Error()+".")
		return nil
	}
	return r.pane.submit(iac.Order{Frame: frame, Probe: r.probe})
}

func (r *rawEntry) View(width, height int) []render.Line {
	inner, revealed := width-4, r.pane.host.Revealed
	r.entry.Hidden = r.secret && !revealed
	preview := tui.Panel{Title: "Frame"}
	switch frame, err := r.frame(); {
	case r.entry.Value() == "":
		preview.Lines = render.Paragraphs(render.Dim, "The frame and its meaning appear here as you type.", inner)
	case err != nil:
		preview.Lines = problem(err, inner)
	default:
		report := iac500.Decode(frame)
		mark := max(render.MarkGood, render.FindingsMark(report.Findings))
		preview.Lines = append(frameRows(frame, revealed, inner), mark.Glyph().Add(render.Plain, " "+report.Headline).Wrap(inner, 2)...)
		if corrected := frame.Corrected(); corrected != nil && !r.entry.Hidden {
			preview.Lines = slices.Concat(preview.Lines, []render.Line{render.Text(render.Dim, "If its data is right, it should be")},
				frameRows(corrected, revealed, inner))
		}
		if risk := decoders.Find(report.Summary, "risk"); risk != nil {
			preview.Note = "class " + risk.Value.String()
		}
	}
	preview.Lines = tui.Indent(preview.Lines[:max(0, min(len(preview.Lines), height-4))])
	typed := render.Text(render.Accent, " > ").Join(r.entry.View(width-6, true))
	title := "Raw hex"
	if r.probe {
		title += ", as a probe: a wrong frame is sent as it is"
	}
	return tui.Box(width, tui.Panel{Title: title, Focused: true, Lines: []render.Line{typed}}, preview)
}
