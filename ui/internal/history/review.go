package history

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/settings"
)

// Reviewer decodes one area's entries again, unmasked. It is false for others.
type Reviewer func(settings.Settings, sessions.Entry) (decoders.Report, bool)

// Panel asks each area in turn to review an entry.
type Panel struct {
	Settings  settings.Settings
	Reviewers []Reviewer
	Folder    string // of the other sessions; empty for none
}

// NewPanel makes a panel that also knows the user's other sessions.
func NewPanel(chosen settings.Settings, reviewers []Reviewer) Panel {
	return Panel{chosen, reviewers, chosen.Sessions.Folder()}
}

// Review is an entry as today's decoders see it, unmasked.
type Review struct {
	decoders.Report
	// Decoded is false if no area could decode it, and the report holds only
	// what was recorded.
	Decoded bool

	refusal error // why a recorded file was not opened
}

// Review decodes an entry of a journal. For a file, that reads the disk.
func (p Panel) Review(journal *Journal, entry sessions.Entry) Review {
	if entry.File != nil {
		if err := entry.File.CheckPath(); err != nil {
			review := AsRecorded(journal, entry)
			review.refusal = err
			return review
		}
	}
	for _, review := range p.Reviewers {
		if report, ok := review(p.Settings, entry); ok {
			return Review{Report: report, Decoded: true}
		}
	}
	return AsRecorded(journal, entry)
}

// AsRecorded makes a review of an entry without decoding it.
func AsRecorded(journal *Journal, entry sessions.Entry) Review {
	report := decoders.Report{Verdict: entry.Verdict, Headline: Sentence(entry), Bytes: RecordedBytes(entry)}
	for _, finding := range entry.Findings {
		report.Findings = append(report.Findings, decoders.Finding{Code: finding.Code, Severity: finding.Severity, Message: finding.Message, Line: finding.Line})
	}
	if size := len(report.Bytes.Data); size > 0 {
		// Nothing says where the personal data lies, so all of it counts as such.
		secret := journal.Overview.MayBePersonal
		report.Fields = []*decoders.Node{{
			Key: "undecoded", Label: "Recorded bytes", Text: "not decoded", Span: decoders.ByteSpan(0, size), Secret: secret, Personal: secret,
		}}
	}
	return Review{Report: report}
}

// RecordedBytes is the memory, frame or text that an entry holds, unmasked.
func RecordedBytes(entry sessions.Entry) decoders.Bytes {
	switch {
	case entry.Card != nil:
		return decoders.Bytes(entry.Card.Memory)
	case entry.Datagram != nil:
		return decoders.Bytes(entry.Datagram.Frame)
	case entry.Ticket != nil:
		return decoders.Bytes{Data: []byte(entry.Ticket.Content)}
	case !entry.Kind.Known():
		return decoders.Bytes{Data: entry.Raw}
	default:
		return decoders.Bytes{}
	}
}

// Loose lists the findings that no field or check shows.
func (r Review) Loose() []decoders.Finding {
	attached := decoders.FindingsOf(r.Fields)
	return slices.DeleteFunc(slices.Clone(r.Findings), func(finding decoders.Finding) bool {
		return (finding.Severity == decoders.Skipped && len(r.Checks) > 0) ||
			slices.ContainsFunc(attached, func(other decoders.Finding) bool { return other.Message == finding.Message })
	})
}

// Located is a finding's message, after its line in a file if it has one.
func Located(message string, line int) string {
	if line > 0 {
		return fmt.Sprintf("Line %d of the file: %s", line, message)
	}
	return message
}

// Caveat says how a review differs from what the user saw at the time, if it does.
func (r Review) Caveat(entry sessions.Entry) string {
	switch {
	case !entry.Kind.Known():
		return "This release does not know this kind of entry, so it is shown as it was written."
	case r.refusal != nil:
		return "This is only what was recorded, because " + r.refusal.Error() + "."
	case !r.Decoded && entry.File != nil:
		return "A journal keeps no copy of a file, and this one was not read again, so this is only what was recorded."
	case !r.Decoded && entry.Session == nil && entry.Note == nil:
		return "This entry could not be decoded again, so this is only what was recorded."
	case r.Decoded && entry.Verdict != "" && r.Verdict != entry.Verdict:
		return fmt.Sprintf("Decoded again from the recorded bytes, the verdict is %s: %s", r.Verdict, r.Headline)
	default:
		return ""
	}
}

// MaskedJSON is an entry as its journal has it, less any secret. Keys that this
// release does not know cannot be masked, so they are left out wherever there
// may be personal data.
func (p Panel) MaskedJSON(journal *Journal, entry sessions.Entry) (json.RawMessage, error) {
	if entry.Datagram != nil && !journal.Overview.MayBePersonal {
		return entry.Raw, nil // it was masked when recorded, and there may be millions
	}
	masked := entry
	recorded := RecordedBytes(entry)
	shown := recorded
	if entry.Kind.Known() && len(recorded.Data) > 0 {
		shown = p.Review(journal, entry).Masked().Bytes
	}
	unchanged := bytes.Equal(shown.Data, recorded.Data) && countMasked(shown) == countMasked(recorded)
	switch {
	case unchanged && !journal.Overview.MayBePersonal:
		return entry.Raw, nil
	case unchanged:
	case entry.Card != nil:
		masked.Card = new(*entry.Card)
		masked.Card.Memory = sessions.Hex(shown)
	case entry.Datagram != nil:
		masked.Datagram = new(*entry.Datagram)
		masked.Datagram.Frame = sessions.Hex(shown)
	case entry.Ticket != nil:
		masked.Ticket = new(*entry.Ticket)
		masked.Ticket.Content, masked.Ticket.Masked = string(Starred(shown)), entry.Ticket.Masked || countMasked(shown) > 0
	}
	return json.Marshal(masked)
}

func countMasked(input decoders.Bytes) (count int) {
	for _, state := range input.State {
		if state == decoders.ByteMasked {
			count++
		}
	}
	return count
}

// Starred is text with a star for each byte that is masked or unknown.
func Starred(input decoders.Bytes) []byte {
	text := slices.Clone(input.Data)
	for offset := range text {
		if input.StateAt(offset) != decoders.ByteKnown {
			text[offset] = '*'
		}
	}
	return text
}
