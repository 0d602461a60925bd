package pane

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	decoder "farescope/decoders/bpe"
	"farescope/sessions"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// ticket is one checked input. Its report is made again when it is wanted, since
// a folder's reports would fill the memory.
type ticket struct {
	name, subject string
	verdict       decoders.Verdict
	brief         string // its faults, or that it has none
	inspect       func() decoders.Report
	specimen      *bpe.Specimen // nil if it was not read
}

// request is what to check. A folder takes the place of the tickets so far.
type request struct {
	paths     []string
	specimens []bpe.Specimen
	folder    string
	again     bool // the results replace the ticket that is open
}

type progress struct{ done, total int }

// run is a request under way. Only one command at a time holds it.
type run struct {
	request
	job      int
	journal  *sessions.Journal
	settings settings.Settings
	options  decoder.Options

	prepared bool
	badTable error
	tickets  []ticket
}

// checkedMsg brings a run back after a step.
type checkedMsg struct {
	run *run
	err error
}

func (p *Pane) start(wanted request) tea.Cmd {
	p.job++
	p.progress = &progress{}
	started := &run{request: wanted, job: p.job, journal: p.host.Journal, settings: p.host.Settings, options: decoder.Options{Certificate: p.certificate}}
	return started.step
}

func (p *Pane) cancel() {
	p.job++
	p.progress = nil
}

func (r *run) total() int { return len(r.specimens) + len(r.paths) }

// step checks for a moment, so that the screen can show the progress.
func (r *run) step() tea.Msg {
	const moment = 100 * time.Millisecond
	if !r.prepared {
		if err := r.prepare(); err != nil {
			return checkedMsg{r, err}
		}
	}
	for until := time.Now().Add(moment); len(r.tickets) < r.total() && time.Now().Before(until); {
		if next := len(r.tickets); next < len(r.specimens) {
			r.tickets = append(r.tickets, r.check(r.specimens[next], nil))
		} else {
			r.tickets = append(r.tickets, r.check(bpe.Load(r.paths[next-len(r.specimens)], strings.NewReader(""))))
		}
	}
	return checkedMsg{r, nil}
}

func (r *run) prepare() (err error) {
	r.prepared = true
	r.options.Municipalities, r.badTable = bpe.LoadMunicipalities(r.settings.BPe)
	if len(r.paths) == 1 {
		if info, err := os.Stat(r.paths[0]); err == nil && info.IsDir() {
			r.folder = r.paths[0]
		}
	}
	if r.folder != "" {
		r.paths, _, err = bpe.List(r.folder)
	}
	return err
}

func (r *run) check(specimen bpe.Specimen, err error) ticket {
	checked := ticket{name: filepath.Base(specimen.Source), subject: specimen.Subject}
	if relative, err := filepath.Rel(r.folder, specimen.Source); err == nil && r.folder != "" {
		checked.name = relative
	}
	// The certificate stays chosen, and must not fail another issuer's XML.
	options := r.options
	if options.Certificate != nil && specimen.HasCertificate() {
		options.Certificate = nil
	}
	var report decoders.Report
	if err == nil {
		report, err = specimen.Inspect(options)
	}
	if err != nil {
		report := bpe.Unreadable(specimen.Source, err)
		checked.verdict, checked.brief, checked.inspect = report.Verdict, "unreadable", func() decoders.Report { return report }
		return checked
	}
	_ = r.journal.Record(specimen.Entry(report, r.settings.Sessions)) // the frame announces a failure
	checked.verdict, checked.brief, checked.specimen = report.Verdict, strings.Join(bpe.Faults(report), " "), &specimen
	checked.inspect = func() decoders.Report {
		report, _ := specimen.Inspect(options) // it gave no error the first time
		return report
	}
	return checked
}

func (p *Pane) advance(msg checkedMsg) tea.Cmd {
	r, v := msg.run, &p.live
	switch {
	case r.job != p.job:
		return nil
	case msg.err != nil:
		p.progress = nil
		p.host.Notify(render.MarkBad, msg.err.Error())
		return nil
	case len(r.tickets) < r.total():
		p.progress = &progress{len(r.tickets), r.total()}
		return r.step
	}
	p.progress, p.badTable = nil, r.badTable
	switch {
	case r.folder != "":
		v.tickets = r.tickets
		v.current = max(0, slices.IndexFunc(v.tickets, func(t ticket) bool { return t.verdict != decoders.Pass }))
		v.list(p.host)
	case r.again:
		v.tickets[v.current] = r.tickets[0]
		v.open(p.host, v.current)
	default:
		v.tickets = append(v.tickets, r.tickets...)
		v.open(p.host, len(v.tickets)-len(r.tickets))
	}
	v.tally = bpe.Tally{}
	for _, checked := range v.tickets {
		v.tally.Add(checked.verdict)
	}
	return nil
}
