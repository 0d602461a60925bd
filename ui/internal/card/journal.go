package card

import (
	"encoding/hex"
	"time"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/mifare"
	"farescope/sessions"
	"farescope/ui/internal/input"
	"farescope/ui/internal/settings"
)

// Subject names a card for its notes and its earlier reads. It is empty if the
// UID is not known.
func Subject(report decoders.Report) string {
	if uid := decoders.ValueOf(report.Summary, "uid").String(); uid != "" {
		return sessions.CardSubject(uid)
	}
	return ""
}

// Entry is the journal's entry for the unmasked report on a specimen. The path
// is that of its dump, if it has one.
func (s Specimen) Entry(report decoders.Report, terms Terms, path string, kept settings.Sessions) sessions.Entry {
	masked := report.Masked()
	memory := masked.Bytes
	if kept.PersonalData {
		memory = report.MaskedButPersonal().Bytes
	}
	zibo, catalan := terms.Options.Zibo, terms.Options.Catalan
	card := &sessions.Card{
		UID: decoders.ValueOf(masked.Summary, "uid").String(), Number: decoders.ValueOf(masked.Summary, "number").String(), Memory: sessions.Hex(memory),
		At: zibo.At.Format(time.DateOnly), Fare: zibo.Fare, BaseYear: catalan.BaseYear,
	}
	if s.Reading != nil {
		card.Source = s.Reading.Reader
	} else {
		card.Source = input.Absolute(path)
	}
	if terms.Layout != cards.Auto {
		card.Layout = string(terms.Layout)
	}
	for _, check := range report.Checks {
		if check.Key == "blacklist" && check.Outcome != decoders.NotChecked {
			card.Blacklisted = new(check.Outcome == decoders.Failed)
		}
	}
	return sessions.Entry{Kind: sessions.KindCard, Subject: Subject(masked), Card: card}.Judged(masked)
}

// Recorded gives back a journal's card, and the terms that it was judged by. The
// declared fields and titles are today's. It is false if the entry holds no card.
func Recorded(from settings.Catalan, entry sessions.Entry) (Specimen, Terms, bool) {
	recorded := entry.Card
	if entry.Kind != sessions.KindCard || recorded == nil || !isCardSize(len(recorded.Memory.Data)) {
		return Specimen{}, Terms{}, false
	}
	uid, err := hex.DecodeString(recorded.UID)
	if err != nil {
		uid = nil
	}
	layout, err := cards.ParseLayout(recorded.Layout)
	if err != nil {
		layout = cards.Auto
	}
	// Without a day, the checks of dates are skipped.
	at, _ := ParseDay(recorded.At)
	if at.Format(time.DateOnly) == entry.Time.Format(time.DateOnly) {
		at = entry.Time
	}
	from.BaseYear, from.Blacklist = recorded.BaseYear, ""
	terms, _ := LoadTerms(settings.Settings{Catalan: from}, layout, at) // a bad setting only skips its checks
	terms.Options.Zibo.Fare = recorded.Fare
	if recorded.Blacklisted != nil {
		listed := func(string) bool { return *recorded.Blacklisted }
		terms.Options.Zibo.Blacklisted, terms.Options.Catalan.Blacklisted = listed, listed
	}
	return Specimen{Card: mifare.Card{UID: uid, Memory: decoders.Bytes(recorded.Memory).Clone()}}, terms, true
}

// isCardSize takes any whole number of sectors, from a Mini's to a 4K card's.
func isCardSize(bytes int) bool {
	size := mifare.Size(bytes)
	return size >= mifare.Mini && size <= mifare.Size4K && mifare.FirstBlock(size.Sectors())*mifare.BlockSize == bytes
}

// Review decodes one of this area's entries again.
func Review(chosen settings.Settings, entry sessions.Entry) (decoders.Report, bool) {
	if specimen, terms, found := Recorded(chosen.Catalan, entry); found {
		return specimen.Inspect(terms), true
	}
	if records, found := RecordedRecords(entry); found {
		return records.Report(), true
	}
	return decoders.Report{}, false
}

// IsRecordsEntry reports whether an entry is that of a file of terminal records.
func IsRecordsEntry(entry sessions.Entry) bool {
	return entry.Kind == sessions.KindFile && entry.File != nil && entry.File.Format == "card"
}

// RecordedRecords opens an entry's file again, if it is still there and unchanged.
func RecordedRecords(entry sessions.Entry) (*Records, bool) {
	if !IsRecordsEntry(entry) || entry.File.CheckPath() != nil {
		return nil, false
	}
	if sample, err := input.Peek(entry.File.Path); err != nil || sample.Size != entry.File.Size {
		return nil, false
	}
	records, err := LoadRecords(entry.File.Path, nil)
	return records, err == nil && records.Entry().File.SHA256 == entry.File.SHA256
}
