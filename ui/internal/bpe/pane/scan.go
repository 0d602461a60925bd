package pane

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	decoder "farescope/decoders/bpe"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// Paste implements tui.Paster. A scanner's text may come in several bursts, so one
// that stops short opens the prompt, where the rest and the Enter will land.
func (p *Pane) Paste(text string) tea.Cmd {
	if p.host.Replaying() {
		p.host.Notify(render.MarkInfo, "Nothing is checked during a replay. Press esc to end it.")
		return nil
	}
	if !isWhole(text) {
		p.ask(strings.TrimRight(text, "\r\n"))
		return nil
	}
	p.pastedAt = p.host.Now()
	command, err := p.checkText(text)
	if err != nil {
		p.host.Notify(render.MarkBad, err.Error())
	}
	return command
}

func isWhole(text string) bool {
	text = strings.TrimSpace(text)
	if _, sign, signed := strings.Cut(text, "sign="); signed && !strings.HasPrefix(text, "<") {
		return strings.HasSuffix(sign, "==") || strings.HasSuffix(strings.ToUpper(sign), "%3D%3D")
	}
	if strings.Contains(text, "=") {
		return strings.HasPrefix(text, "<") || strings.HasSuffix(text, "tpAmb=1") || strings.HasSuffix(text, "tpAmb=2")
	}
	return strings.HasPrefix(text, "<") || decoder.Recognises([]byte(text))
}

func (p *Pane) ask(text string) {
	p.host.Ask(tui.Prompt{
		Title: "QR text or access key", Text: text, Placeholder: "scan, paste or type it, then press enter",
		Accept: p.checkText,
	})
}

func (p *Pane) checkText(text string) (tea.Cmd, error) {
	specimen := bpe.Typed("Pasted or scanned", text)
	if _, err := specimen.Inspect(decoder.Options{}); err != nil {
		return nil, err
	}
	return p.start(request{specimens: []bpe.Specimen{specimen}}), nil
}
