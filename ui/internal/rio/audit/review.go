package audit

import (
	"context"
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/sessions"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

// Format is the name of garage files in a journal.
const Format = "rio"

const codeGone = "rio.file_gone"

// How much of a file's audit goes into a journal or a review.
const reviewedOfAKind, mostFindings, mostRecords, mostRecordBytes = 3, 50, 12, 1024

// Recorded reports whether an entry is of a garage file.
func Recorded(entry sessions.Entry) bool {
	return entry.Kind == sessions.KindFile && entry.File != nil && entry.File.Format == Format
}

// Reopen finds a recorded file again, if its content is still the same.
func Reopen(recorded sessions.File) (*depot.Set, error) {
	if recorded.SHA256 == "" {
		return nil, fmt.Errorf("%s was still being read, so this entry has no SHA-256 to know it by; see its later entry, or open it again", recorded.Path)
	}
	const step = "put the recorded file back there to see its records"
	gone := fmt.Errorf("%s is no longer there, or cannot be read; %s", recorded.Path, step)
	if err := recorded.CheckPath(); err != nil {
		return nil, err
	}
	set, err := depot.GatherOne(recorded.Path, nil)
	if err != nil {
		return nil, gone
	}
	_, sum, err := set.Files[0].Digest()
	if err == nil && sum == recorded.SHA256 {
		return set, nil
	}
	if set.Close(); err != nil {
		return nil, gone
	}
	return nil, fmt.Errorf("%s has changed since it was recorded (its SHA-256 differs); %s", recorded.Path, step)
}

// Review checks a recorded file again. The report's bytes are the header and the
// first records with findings, one after another.
func Review(entry sessions.Entry) decoders.Report {
	set, err := Reopen(*entry.File)
	if err != nil {
		return AsRecorded(entry, err)
	}
	defer set.Close()
	var starts []riocard.Position
	result, _ := (&Auditor{Limit: reviewedOfAKind, OnPart: func(part Part) {
		if starts == nil {
			starts = append(starts, part.Start)
		}
	}}).Run(context.Background(), set) // only a context can fail it
	report, listed := result.Report(), result.Files[0].listed
	report.Findings = nil
	for _, one := range listed {
		if one.Record.Line > 0 && len(starts) < mostRecords && !slices.Contains(starts, one.Record) {
			starts = append(starts, one.Record)
		}
		one.Span = decoders.Span{} // it counts from its record, not in the report's bytes
		report.Findings = append(report.Findings, one.Finding)
	}
	slices.SortFunc(starts, func(a, b riocard.Position) int { return a.Line - b.Line })
	for _, start := range starts {
		addRecord(&report, set.Files[0], start, listed)
	}
	return report
}

// AsRecorded is the report on a file that cannot be opened again.
func AsRecorded(entry sessions.Entry, why error) decoders.Report {
	report := decoders.Report{Verdict: entry.Verdict, Headline: "As recorded: " + entry.Headline}
	if report.Verdict != decoders.Pass && report.Verdict != decoders.Fail {
		report.Verdict = decoders.Undecided
	}
	report.Findings = []decoders.Finding{{Code: codeGone, Severity: decoders.Skipped, Message: why.Error() + "."}}
	for _, finding := range entry.Findings[:min(len(entry.Findings), mostFindings)] {
		report.Findings = append(report.Findings, decoders.Finding{Code: finding.Code, Severity: finding.Severity, Message: finding.Message})
	}
	return report
}

func addRecord(report *decoders.Report, file *depot.File, start riocard.Position, listed []Listed) {
	scanner, content, err := file.ScanFrom(start)
	if err != nil {
		return // its findings still stand
	}
	defer func() { _ = content.Close() }()
	if !scanner.Scan() || len(scanner.Record().Text) > mostRecordBytes {
		return
	}
	record, shift := scanner.Record(), 8*int64(len(report.Bytes.Data))
	var across []decoders.Finding
	for _, one := range listed {
		if one.Record == start && one.across {
			across = append(across, one.Finding)
		}
	}
	fields := new(rio.Names).Flagged(record, across)
	for node := range decoders.Walk(fields) {
		node.Span.Start += shift
		node.Place = fmt.Sprintf("offset %d", record.FileOffset(int(node.Span.Start-shift)/8))
		for i := range node.Findings {
			node.Findings[i].Span = node.Span
		}
	}
	group := decoders.Group(fmt.Sprint("line_", record.Line), fmt.Sprintf("Line %d: %s", record.Line, rio.AppendKind(nil, record)), fields...)
	group.Place = fmt.Sprint("offset ", record.Offset)
	report.Fields, report.Bytes.Data = append(report.Fields, group), append(report.Bytes.Data, record.Text...)
}
