package pane

import (
	"cmp"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// replay is the recorded entry on show.
type replay struct {
	job     int
	view    *view
	problem string // why there is no view
	source  string
}

// replayedMsg brings a recorded card or file of records, or neither.
type replayedMsg struct {
	job     int
	entry   sessions.Entry
	card    *judged
	records *card.Records
}

// replayEndedMsg follows a replay, unless another has begun by then.
type replayEndedMsg struct{}

// Replays implements tui.Replayer.
func (p *Pane) Replays(entry sessions.Entry) bool {
	return entry.Kind == sessions.KindCard || card.IsRecordsEntry(entry)
}

// Replay implements tui.Replayer.
func (p *Pane) Replay(recording tui.Recording, index int) tea.Cmd {
	p.replay = replay{job: p.replay.job + 1, problem: "Opening the entry…"}
	msg, catalan := replayedMsg{job: p.replay.job, entry: recording.Entries[index]}, p.chosen.Catalan
	return func() tea.Msg {
		if specimen, terms, found := card.Recorded(catalan, msg.entry); found {
			var other *counterpart
			if recording.Earlier != nil {
				other = recordedCounterpart(catalan, recording.Earlier(index))
			}
			msg.card = judge(specimen, terms, other)
		} else if records, found := card.RecordedRecords(msg.entry); found {
			msg.records = records
		}
		return msg
	}
}

func (p *Pane) showReplayed(msg replayedMsg) {
	if msg.job != p.replay.job {
		return
	}
	then := "\n\nAs recorded: " + cmp.Or(msg.entry.Headline, "no verdict") + "."
	switch {
	case msg.card != nil:
		p.replay.view, p.replay.source = newCardView(p.host, msg.card), msg.entry.Card.Source
		report := msg.card.report
		otherReason := report.Verdict != decoders.Pass && report.Headline != msg.entry.Headline
		if msg.entry.Verdict != "" && (report.Verdict != msg.entry.Verdict || otherReason) {
			recorded := render.Text(render.Dim, "As recorded: ").Join(render.Verdict(msg.entry.Verdict, msg.entry.Headline))
			p.replay.view.remarks = append(p.replay.view.remarks, recorded)
		}
	case msg.records != nil:
		p.replay.view, p.replay.source = newRecordsView(p.host, msg.records), msg.entry.File.Path
	case msg.entry.Kind == sessions.KindFile:
		p.replay.problem = msg.entry.File.Path + " is gone or has changed, and a session does not keep a file's content." + then
	default:
		p.replay.problem = "This entry does not hold a card's memory." + then
	}
}

// EndReplay implements tui.Replayer.
func (p *Pane) EndReplay() tea.Cmd {
	p.replay = replay{job: p.replay.job + 1}
	return func() tea.Msg { return replayEndedMsg{} }
}

// readMissedTap reads a card that was laid down during a replay.
func (p *Pane) readMissedTap() tea.Cmd {
	if !p.reader.missedTap || p.host.Replaying() || !p.reader.current.HasCard {
		return nil
	}
	return p.read()
}

func (p *Pane) replayView(width, height int) []render.Line {
	if p.replay.view != nil {
		return p.replay.view.draw(width, height)
	}
	const idle = "A session is being replayed, so no card is read. Press ] for its next entry, or esc to end it."
	return tui.Message("Replay", cmp.Or(p.replay.problem, idle), width, height)
}
