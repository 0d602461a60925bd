package pane

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/bpe"
	"farescope/ui/internal/bpe/qrcode"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// codeOverlay covers the pane with a QR code. It has no border, for which 24 rows
// leave no room.
type codeOverlay struct {
	pane          *Pane
	text          string
	width, height int
	lines         []render.Line
}

func (p *Pane) draw(text string) { p.host.Show(&codeOverlay{pane: p, text: text}) }

func (o *codeOverlay) Actions() []tui.Action {
	host := o.pane.host
	return []tui.Action{
		tui.Do("w", "write the QR code to a PNG file", func() { host.Dismiss(); o.pane.askToSave(o.text) }).Hinted("write a PNG"),
		tui.Do("esc q d", "close", host.Dismiss).Hinted("close"),
	}
}

func (*codeOverlay) Type(tea.KeyMsg) tea.Cmd { return nil }

func (o *codeOverlay) View(width, height int) []render.Line {
	if width != o.width || height != o.height {
		o.width, o.height, o.lines = width, height, o.layOut(width, height)
	}
	return o.lines
}

func (o *codeOverlay) layOut(width, height int) []render.Line {
	style := qrcode.HalfBlocks
	if o.pane.host.Settings.Display.ASCII {
		style = qrcode.Spaces
	}
	drawing, err := qrcode.Draw(o.text, style, width, height)
	if err != nil {
		return tui.Message("QR code", err.Error(), width, height)
	}
	if !drawing.Fits(width, height) {
		return tui.Message("QR code", drawing.TooBig(width, height)+".\n\nEnlarge the window, or press w to write the code to a PNG file.", width, height)
	}
	lines := tui.Rows(nil, height)
	for row, line := range drawing {
		lines[(height-len(drawing))/2+row] = render.Text(render.Plain, render.Spaces((width-line.Width())/2)).Join(line)
	}
	return lines
}

type savedMsg struct {
	text, path string
	err        error
}

func (p *Pane) askToSave(text string) {
	p.host.Ask(tui.Prompt{
		Title: "Write the QR code to", Text: filepath.Join(p.folder, "qr.png"),
		Accept: func(path string) (tea.Cmd, error) {
			if path = strings.Trim(path, `"'`); path == "" {
				return nil, errors.New("the picture needs a name; type one, or press esc")
			}
			return save(text, input.ExpandHome(path), false), nil
		},
	})
}

func save(text, path string, replace bool) tea.Cmd {
	return func() tea.Msg { return savedMsg{text, path, bpe.WritePNG(text, path, replace)} }
}

func (p *Pane) announceSaved(msg savedMsg) {
	switch {
	case errors.Is(msg.err, fs.ErrExist):
		p.host.Confirm("Replace the file", msg.path+" already exists, and would be replaced.", func() tea.Cmd { return save(msg.text, msg.path, true) })
	case msg.err != nil:
		p.host.Notify(render.MarkBad, msg.err.Error())
	default:
		p.host.Notify(render.MarkGood, "The QR code is in "+msg.path+".")
	}
}
