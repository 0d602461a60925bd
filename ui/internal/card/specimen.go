package card

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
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

var dumpFile = input.Kind{Name: "a card dump", Limit: 1 << 20}

// LoadDump reads a dump; "-" is standard input.
func LoadDump(path string, stdin io.Reader) (Specimen, error) {
	data, err := dumpFile.ReadArgument(path, stdin)
	if err != nil {
		return Specimen{}, err
	}
	dump, err := dumpfile.Parse(data)
	if err != nil {
		if path == "-" {
			path = "standard input"
		}
		return Specimen{}, fmt.Errorf("%s %w", path, err)
	}
	return Specimen{Card: dump.Card, Findings: dump.Findings}, nil
}

// SaveDump writes a raw dump, and says what the user should know of it.
func SaveDump(card mifare.Card, path string, replace bool) (render.Mark, string, error) {
	data, lost, err := dumpfile.Encode(card, dumpfile.Raw)
	if err == nil {
		err = input.Create(path, replace, func(w io.Writer) error {
			_, err := w.Write(data)
			return err
		})
	}
	saved := "Saved " + path + ". It holds keys and personal data unmasked."
	if lost > 0 {
		return render.MarkWarning, fmt.Sprintf("%s A raw dump cannot mark unknown bytes, so it has zeros for %s.", saved, render.Count(lost, "such byte")), err
	}
	return render.MarkGood, saved, err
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
		if block := FirstUnread(report.Fields[sector]); block != nil && outcome != pcsc.SectorRead {
			cause, next, _ := strings.Cut(outcome.Explain(), "; ")
			block.Flag(decoders.Finding{Code: code, Severity: decoders.Skipped, Message: cause, Advice: next})
		}
	}
	if !slices.Contains(outcomes, pcsc.NotReached) {
		return
	}
	if report.Verdict == decoders.Undecided {
		cause, _, _ := strings.Cut(report.Headline, "; ")
		report.Headline = cause + "; the read was cut short"
	}
	for i, finding := range report.Findings {
		if finding.Code == code {
			report.Findings[i].Advice = "Lay the card on the reader again, and leave it there."
		}
	}
}
