package bpe

import (
	"cmp"

	"farescope/decoders"
	"farescope/decoders/bpe"
	"farescope/sessions"
	"farescope/ui/internal/input"
	"farescope/ui/internal/settings"
)

// Entry records a check, with the personal data that the settings allow.
func (s Specimen) Entry(report decoders.Report, chosen settings.Sessions) sessions.Entry {
	if chosen.PersonalData {
		report = report.MaskedButPersonal()
	} else {
		report = report.Masked()
	}
	ticket := sessions.Ticket{Source: s.Source, Key: Fact(report, "key")}
	if s.isFile {
		ticket.Source = input.Absolute(s.Source)
	}
	ticket.Content, ticket.Masked = bpe.Transcript(report, s.Content)
	return sessions.Entry{Kind: sessions.KindTicket, Subject: s.Subject, Ticket: &ticket}.Judged(report)
}

// Review decodes a recorded ticket again. It is false for any other entry. Content
// that no longer decodes keeps its recorded verdict.
func Review(_ settings.Settings, entry sessions.Entry) (decoders.Report, bool) {
	if entry.Kind != sessions.KindTicket || entry.Ticket == nil {
		return decoders.Report{}, false
	}
	recorded := bpe.Recorded{Text: entry.Ticket.Content, Masked: entry.Ticket.Masked}
	for _, finding := range entry.Findings {
		recorded.Findings = append(recorded.Findings, decoders.Finding{Code: finding.Code, Severity: finding.Severity, Message: finding.Message})
	}
	report, err := bpe.Review(recorded)
	if err != nil {
		headline := "The recorded ticket cannot be read again. As recorded: " + entry.Headline
		report = decoders.Report{Verdict: cmp.Or(entry.Verdict, decoders.Undecided), Headline: headline, Findings: recorded.Findings}
	}
	return report, true
}
