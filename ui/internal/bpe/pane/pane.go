// Package pane is the workbench's BP-e pane.
package pane

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"path/filepath"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

const listWidth = 51

// Pane checks tickets that are opened, pasted or scanned.
type Pane struct {
	host     *tui.Host
	live     view
	replayed *view // in front of the live one during a replay
	first    []string

	certificate *x509.Certificate
	folder      string
	pastedAt    time.Time
	badTable    error

	// job numbers the runs of checks, so that a late result is dropped.
	job      int
	progress *progress // nil while idle
}

// view is some tickets, and either their list or one of them opened.
type view struct {
	tickets   []ticket
	tally     bpe.Tally
	inspector *tui.Inspector
	current   int
	listing   bool
	report    decoders.Report // of the opened ticket
}

// New makes the pane. It starts with the tickets in some files, if any are given.
func New(host *tui.Host, paths ...string) *Pane {
	pane := &Pane{host: host, first: paths, folder: "."}
	if len(paths) > 0 {
		pane.folder = filepath.Dir(paths[0])
	}
	return pane
}

// Title implements tui.Pane.
func (*Pane) Title() string { return "BP-e" }

// Init implements tui.Pane.
func (p *Pane) Init() tea.Cmd {
	if len(p.first) == 0 {
		return nil
	}
	return p.start(request{paths: p.first})
}

// shown is empty during a replay that has not reached a ticket.
func (p *Pane) shown() *view {
	if p.host.Replaying() {
		return cmp.Or(p.replayed, &view{})
	}
	return &p.live
}

// open shows one ticket, on the bytes that reject it.
func (v *view) open(host *tui.Host, index int) {
	v.current, v.listing, v.report = index, false, v.tickets[index].inspect()
	parts := newParts(host, v.tickets[index].subject, v.report)
	v.inspector = tui.NewInspector(host, v.tickets[index].name, listWidth)
	v.inspector.SetSource(parts)
	if v.report.Verdict == decoders.Fail {
		v.inspector.Select(parts.firstFailure())
	}
}

func (v *view) list(host *tui.Host) {
	const wideList = 72
	v.listing, v.inspector = true, tui.NewInspector(host, "Tickets", wideList)
	v.inspector.SetSource(ticketList{host, v.tickets})
	v.inspector.Select(v.current)
}

// Update implements tui.Pane.
func (p *Pane) Update(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case checkedMsg:
		return p.advance(msg)
	case certificateMsg:
		return p.useCertificate(msg)
	case savedMsg:
		p.announceSaved(msg)
	default:
		if inspector := p.shown().inspector; inspector != nil {
			inspector.Mouse(msg)
		}
	}
	return nil
}

// Actions implements tui.Pane.
func (p *Pane) Actions() []tui.Action {
	const scannerPause = 300 * time.Millisecond
	v := p.shown()
	var actions []tui.Action
	if p.host.Now().Sub(p.pastedAt) < scannerPause {
		actions = append(actions, tui.Do("enter ctrl+j", "end a scan", func() {}))
	}
	if p.progress != nil && !p.host.Replaying() {
		return append(actions, tui.Do("esc", "stop checking", p.cancel).Hinted("stop"))
	}
	actions = append(actions, p.movingActions(v)...)
	if !p.host.Replaying() {
		certificate := tui.Do("c", "choose the certificate that verifies a scanned QR code's sign", p.pickCertificate)
		if !v.listing && bpe.Fact(v.report, "kind") == "qr" && bpe.Fact(v.report, "emission") == "2" {
			certificate = certificate.Hinted("certificate")
		}
		actions = append(actions, tui.Do("i", "type, paste or scan a QR text or an access key", func() { p.ask("") }).Hinted("scan"), certificate)
	}
	if v.inspector != nil {
		actions = append(actions, v.inspector.Actions()...)
	}
	if text := bpe.QRText(v.report); text != "" && !v.listing {
		actions = append(actions,
			tui.Do("d", "draw the ticket's QR code", func() { p.draw(text) }).Hinted("QR"),
			tui.Do("w", "write the QR code to a PNG file", func() { p.askToSave(text) }))
	}
	return actions
}

func (p *Pane) movingActions(v *view) []tui.Action {
	step := func(by int) func() {
		return func() { v.open(p.host, (v.current+by+len(v.tickets))%len(v.tickets)) }
	}
	switch {
	case v.listing:
		return []tui.Action{tui.Do("enter t", "open the ticket", func() {
			index, _ := v.inspector.Selected()
			v.open(p.host, index)
		}).Hinted("open ticket")}
	case len(v.tickets) > 1:
		return []tui.Action{
			tui.Do("s", "show the next ticket", step(1)).Hinted("next"),
			tui.Do("S", "show the previous ticket", step(-1)),
			tui.Do("t backspace", "list the tickets", func() { v.list(p.host) }).Hinted("list"),
		}
	default:
		return nil
	}
}

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	switch v := p.shown(); {
	case v.listing:
		return render.Text(render.Dim, render.Count(len(v.tickets), "ticket"))
	case len(v.tickets) > 1:
		return render.Textf(render.Dim, "ticket %d of %d", v.current+1, len(v.tickets))
	default:
		return nil
	}
}

const welcome = "Paste or scan a ticket's QR text or access key. To type it, or for a scanner that types slowly, press i first.\n\n" +
	"Press o to open a ticket's XML, a PNG or JPEG of its QR code, or a folder of these.\n\n" +
	"Nothing is sent anywhere, and no address is opened."

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	v := p.shown()
	switch {
	case p.replayed == nil && p.host.Replaying():
		return tui.Message("Replay", "This entry of the session is not a ticket. Press ] for the next.", width, height)
	case p.replayed == nil && p.progress != nil:
		line := render.Text(render.Strong, " Checking  ").Join(render.Gauge(int64(p.progress.done), int64(p.progress.total), 24))
		return append([]render.Line{line}, tui.Message("BP-e", fmt.Sprintf("%d checked so far.", p.progress.done), width, height-1)...)
	case v.inspector == nil:
		return tui.Message("No ticket", welcome, width, height)
	}
	verdict := render.Verdict(v.report.Verdict, v.report.Headline)
	if v.listing {
		verdict = render.Verdict(v.tally.Verdict(), v.tally.Headline())
	}
	head := tui.Banner(verdict, width, 3)
	if p.badTable != nil && p.replayed == nil {
		head = append(head, tui.Banner(render.MarkWarning.Glyph().Add(render.Warn, " "+p.badTable.Error()), width, 2)...)
	}
	return v.inspector.View(head, width, height)
}

// Replays implements tui.Replayer.
func (*Pane) Replays(entry sessions.Entry) bool {
	return entry.Kind == sessions.KindTicket && entry.Ticket != nil
}

// Replay implements tui.Replayer.
func (p *Pane) Replay(recording tui.Recording, index int) tea.Cmd {
	entry := recording.Entries[index]
	report, _ := bpe.Review(p.host.Settings, entry)
	recorded := ticket{name: filepath.Base(entry.Ticket.Source), subject: entry.Subject, inspect: func() decoders.Report { return report }}
	p.replayed = &view{tickets: []ticket{recorded}}
	p.replayed.open(p.host, 0)
	return nil
}

// EndReplay implements tui.Replayer.
func (p *Pane) EndReplay() tea.Cmd {
	p.replayed = nil
	return nil
}
