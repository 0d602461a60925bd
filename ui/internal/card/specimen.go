package card

import (
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
)

// Specimen is a card with what its source had to say about it.
type Specimen struct {
	Card     mifare.Card
	Findings []decoders.Finding
	Reading  *pcsc.Reading // nil for a dump
}

// FromReading is the card that a reader gave.
func FromReading(reading *pcsc.Reading) Specimen {
	return Specimen{Card: reading.Card, Reading: reading}
}

// Inspect judges the card.
func (s Specimen) Inspect(terms Terms) decoders.Report {
	report := cards.Inspect(s.Card, terms.Layout, terms.Options)
	report.Findings = slices.Concat(report.Findings, s.Findings)
	if s.Reading != nil {
		explainUnread(&report, s.Reading.Sectors)
	}
	return report
}

// explainUnread adds what only the reader knows: a layout takes every unread
// sector for one whose key is missing.
func explainUnread(report *decoders.Report, outcomes []pcsc.Outcome) {
	const code = "mifare.unread"
	for sector, outcome := range outcomes {
		if block := firstUnread(report.Fields[sector]); block != nil && outcome != pcsc.SectorRead {
			cause, next, _ := strings.Cut(outcome.Explain(), "; ")
			block.Flag(decoders.Finding{Code: code, Severity: decoders.Skipped, Message: cause, Advice: next})
		}
	}
	cause, _, _ := strings.Cut(report.Headline, "; ")
	for sector, outcome := range outcomes {
		blamed := report.Verdict == decoders.Undecided && strings.HasSuffix(cause, fmt.Sprintf("sector %d is unread", sector))
		if blamed && outcome == pcsc.ReaderRefused {
			report.Headline = cause + "; the reader refused a command"
		}
	}
	if !slices.Contains(outcomes, pcsc.NotReached) {
		return
	}
	if report.Verdict == decoders.Undecided {
		report.Headline = cause + "; the read was cut short"
	}
	for i, finding := range report.Findings {
		if finding.Code == code {
			report.Findings[i].Advice = "Lay the card on the reader again, and leave it there."
		}
	}
}
