package pane

import (
	"crypto/x509"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/ui/internal/bpe"
	"farescope/ui/internal/render"
)

type certificateMsg struct {
	certificate *x509.Certificate
	err         error
}

func (p *Pane) pickCertificate() {
	p.host.PickFile("Certificate, or a ticket that it signed", &p.folder, func(path string) tea.Cmd {
		return func() tea.Msg {
			certificate, err := bpe.LoadCertificate(path)
			return certificateMsg{certificate, err}
		}
	})
}

func (p *Pane) useCertificate(msg certificateMsg) tea.Cmd {
	if msg.err != nil {
		p.host.Notify(render.MarkBad, msg.err.Error())
		return nil
	}
	p.certificate = msg.certificate
	p.host.Notify(render.MarkGood, "This certificate now verifies each QR text that comes without its XML.")
	if v := p.live; v.inspector != nil && !v.listing && v.tickets[v.current].specimen != nil && p.progress == nil {
		return p.start(request{specimens: []bpe.Specimen{*v.tickets[v.current].specimen}, again: true})
	}
	return nil
}
