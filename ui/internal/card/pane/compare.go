package pane

import (
	"path/filepath"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/devices/pcsc"
	"farescope/sessions"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// takeCard sets a new card beside the last whole read or dump of it in this run.
func (p *Pane) takeCard(specimen card.Specimen) tea.Cmd {
	uid, name := string(specimen.Card.Identifier()), filepath.Base(p.file)
	p.specimen, p.other, p.takenAt = &specimen, p.seen[uid], p.host.Now()
	if specimen.Reading != nil {
		name = "the read at " + p.takenAt.Format(time.TimeOnly)
	}
	if uid != "" && (specimen.Reading == nil || !slices.Contains(specimen.Reading.Sectors, pcsc.NotReached)) {
		p.seen[uid] = &counterpart{name: name, specimen: specimen}
	}
	return p.inspect()
}

// counterpartMsg brings the card to compare with.
type counterpartMsg struct {
	of    *card.Specimen
	other *counterpart
}

func (p *Pane) chooseCounterpart() {
	shown, subject, before, chosen := p.specimen, card.Subject(p.live.card.report), p.takenAt, p.chosen
	fromJournals := func() tea.Msg {
		if other := lastRecorded(chosen, subject, before); other != nil {
			return counterpartMsg{shown, other}
		}
		return noticeMsg{render.MarkInfo, "No session holds an earlier read of this card."}
	}
	fromDump := func(path string) tea.Cmd {
		return func() tea.Msg {
			specimen, err := card.LoadDump(path, strings.NewReader(""))
			if err != nil {
				return noticeMsg{render.MarkBad, sentence(err)}
			}
			return counterpartMsg{shown, &counterpart{name: filepath.Base(path), specimen: specimen}}
		}
	}
	p.host.Choose("Compare with", []tui.Choice{
		{Line: render.Text(render.Plain, "its previous read, in any session"), Choose: func() tea.Cmd { return fromJournals }},
		{Line: render.Text(render.Plain, "a dump file"), Choose: func() tea.Cmd {
			p.host.PickFile("Dump to compare with", &p.folder, fromDump)
			return nil
		}},
	})
}

func lastRecorded(chosen settings.Settings, subject string, before time.Time) *counterpart {
	if subject == "" {
		return nil
	}
	var last *sessions.Entry
	// A journal that cannot be read is one without this card; History reports it.
	_ = sessions.Search(chosen.Sessions.Folder(), subject, func(_ string, entry sessions.Entry) {
		if entry.Card != nil && entry.Subject == subject && entry.Time.Before(before) && (last == nil || !entry.Time.Before(last.Time)) {
			last = &entry
		}
	})
	return recordedCounterpart(chosen.Catalan, last)
}

func recordedCounterpart(from settings.Catalan, entry *sessions.Entry) *counterpart {
	if entry == nil {
		return nil
	}
	specimen, _, found := card.Recorded(from, *entry)
	if !found {
		return nil
	}
	return &counterpart{name: "the read of " + entry.Time.Format(time.DateTime), specimen: specimen}
}

func (p *Pane) compare(msg counterpartMsg) tea.Cmd {
	if msg.of != p.specimen {
		return nil
	}
	p.other, p.toChanges = msg.other, true
	return p.inspect()
}
