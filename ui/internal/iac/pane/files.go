package pane

import (
	"path/filepath"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/iac/capture"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// Recognises implements tui.Opener.
func (*Pane) Recognises(sample input.Sample) bool {
	return !sample.Folder && capture.Recognises(sample.Head)
}

// Open implements tui.Opener.
func (p *Pane) Open(path string) tea.Cmd {
	chosen, journal := p.host.Settings.IAC, p.host.Journal
	p.file = newLogView(p.host, filepath.Base(path))
	return p.read(p.file, func() (*iac.File, error) {
		file, err := iac.Open(path, chosen)
		if err == nil {
			_ = journal.Record(file.Journal)
		}
		return file, err
	})
}

// Paste implements tui.Paster, and sends nothing. One command is previewed for
// sending; responses, or several frames, are explained as a log is.
func (p *Pane) Paste(text string) tea.Cmd {
	if p.host.Replaying() || !capture.IsTraffic([]byte(text)) {
		p.showRaw(text)
		return nil
	}
	chosen := p.host.Settings.IAC
	p.file = newLogView(p.host, "Pasted frames")
	return p.read(p.file, func() (*iac.File, error) {
		file, err := iac.ReadFile("the pasted text", []byte(text), chosen)
		if err != nil {
			return nil, err
		}
		for _, entry := range file.Entries {
			entry.Subject = "" // it is not recorded, and a hash of so few bytes would give a PIN away
		}
		return file, nil
	})
}

// read fills a view, which by then may no longer be shown.
func (p *Pane) read(log *logView, open func() (*iac.File, error)) tea.Cmd {
	log.banner = render.Textf(render.Dim, "Reading %s…", log.name)
	return p.background(func() func() tea.Cmd {
		file, err := open()
		return func() tea.Cmd {
			if err != nil {
				log.banner = render.Verdict(decoders.Undecided, err.Error())
				return nil
			}
			log.banner, log.expected = render.Verdict(file.Report.Verdict, file.Report.Headline), file.Peer
			for _, remark := range file.Remarks {
				if log.banner = log.banner.Addf(render.Dim, ". %s", remark.Message); remark.Line > 0 {
					log.banner = log.banner.Addf(render.Dim, " (line %d)", remark.Line)
					break // a log may have any number of them
				}
			}
			log.catchUp(file.Entries, 0)
			log.inspector.Select(0)
			return nil
		}
	})
}

// Replays implements tui.Replayer.
func (*Pane) Replays(entry sessions.Entry) bool { return iac.IsDatagram(entry) || iac.IsCapture(entry) }

// Replay implements tui.Replayer.
func (p *Pane) Replay(recording tui.Recording, index int) tea.Cmd {
	p.interrupt()
	entry, chosen := recording.Entries[index], p.host.Settings.IAC
	if iac.IsCapture(entry) {
		p.replay = newLogView(p.host, filepath.Base(entry.File.Path))
		return p.read(p.replay, func() (*iac.File, error) { return iac.Reopen(*entry.File, chosen) })
	}
	entries, dropped := iac.Replayed(recording.Entries[:index+1])
	last := entries[len(entries)-1]
	report := last.Report()
	p.replay = newLogView(p.host, "Recorded log")
	p.replay.banner, p.replay.expected = render.Verdict(report.Verdict, report.Headline), last.Peer.Addr()
	p.replay.catchUp(entries, dropped)
	return nil
}

// EndReplay implements tui.Replayer.
func (p *Pane) EndReplay() tea.Cmd {
	p.replay = nil
	return nil
}
