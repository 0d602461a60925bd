package iac

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/sessions"
	"farescope/ui/internal/iac/capture"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// CaptureFile is a file of frames.
var CaptureFile = input.Kind{Name: "a frame log or capture", Limit: 64 << 20}

const mostFrames = 500_000

// File is the frames of a log or capture, and a report on them all that holds no secret.
type File struct {
	Entries []*Entry
	Report  decoders.Report
	Remarks []decoders.Finding // those of its findings that are about no frame
	// Peer is the one controller in it, or invalid if there are several or none.
	Peer    netip.Addr
	Journal sessions.Entry
}

// Open reads a log or capture.
func Open(path string, chosen settings.IAC) (*File, error) {
	content, err := CaptureFile.Read(path)
	if err != nil {
		return nil, err
	}
	return ReadFile(input.Absolute(path), content, chosen)
}

// Reopen reads a recorded log or capture, if it is still as it was.
func Reopen(recorded sessions.File, chosen settings.IAC) (*File, error) {
	if err := recorded.CheckPath(); err != nil {
		return nil, err
	}
	file, err := Open(recorded.Path, chosen)
	if err == nil && file.Journal.File.SHA256 != recorded.SHA256 {
		return nil, fmt.Errorf("%s has changed since it was recorded; press o to open it as it is now", recorded.Path)
	}
	return file, err
}

// ReadFile is Open for content at hand.
func ReadFile(name string, content []byte, chosen settings.IAC) (*File, error) {
	ports := []uint16{chosen.Port, chosen.ReplyPort}
	for _, c := range chosen.Controllers {
		ports = append(ports, c.Port, c.ReplyPort)
	}
	read, err := capture.Read(content, ports)
	if err != nil {
		return nil, fmt.Errorf("%s %w", name, err)
	}
	if len(read.Frames) > mostFrames {
		return nil, fmt.Errorf("%s holds %d frames, and the limit is %d; split it, or keep only the hours that matter", name, len(read.Frames), mostFrames)
	}
	file := &File{Journal: sessions.FileEntry(name, fileFormat, content)}
	var resends resends
	asked, peers := map[netip.Addr]*Entry{}, map[netip.Addr]bool{}
	for _, frame := range read.Frames {
		entry := &Entry{Datagram: controller.Datagram{Time: frame.Time, Sent: frame.Sent, Peer: frame.Controller, Frame: frame.Bytes},
			Name: nameOf(chosen.Controllers, frame.Controller.Addr()), Subject: file.Journal.Subject, Place: frame.Place(), Origin: frame.Offset, Line: frame.Line}
		resends.mark(entry)
		pair(entry, asked)
		file.Entries, peers[entry.Peer.Addr()] = append(file.Entries, entry), true
	}
	if len(peers) == 1 {
		file.Peer = file.Entries[0].Peer.Addr()
	}
	file.conclude(read.Remarks)
	file.Journal = file.Journal.Judged(file.Report)
	const mostRecorded = 20
	file.Journal.Findings = file.Journal.Findings[:min(len(file.Journal.Findings), mostRecorded)]
	return file, nil
}

// pair matches a response with the command that its controller has yet to answer.
func pair(entry *Entry, asked map[netip.Addr]*Entry) {
	peer := entry.Peer.Addr()
	switch command := asked[peer]; {
	case entry.Sent:
		asked[peer] = entry
	case command != nil:
		if entry.Match = command.Frame.Match(entry.Frame); entry.Match != iac500.Unrelated {
			entry.RoundTrip = max(0, entry.Time.Sub(command.Time))
		}
		if entry.Match == iac500.Answer {
			delete(asked, peer)
		}
	}
}

func (f *File) conclude(remarks []capture.Remark) {
	var damaged, failed, unknown, resent int
	for _, remark := range remarks {
		f.Remarks = append(f.Remarks, decoders.Finding{Code: codeFile, Severity: remark.Severity, Message: remark.Message, Line: remark.Line})
	}
	findings := slices.Clone(f.Remarks)
	for _, entry := range f.Entries {
		report := entry.Report()
		entry.describe(report)
		switch {
		case !entry.Frame.Intact():
			damaged++
		case entry.Frame.Failed():
			failed++
		case report.Verdict == decoders.Undecided:
			unknown++
		case entry.Resend:
			resent++
		}
		if entry.mark.Problem() {
			findings = append(findings, entry.problems(report.Masked())...)
		}
	}
	report := decoders.Report{Verdict: decoders.VerdictOf(findings), Findings: findings, Headline: render.Count(len(f.Entries), "frame"),
		Summary: []*decoders.Node{decoders.Tally("frames", "Frames", len(f.Entries)), decoders.Tally("damaged", "Damaged", damaged),
			decoders.Tally("errors", "Error reports", failed), decoders.Tally("unknown", "Unknown functions", unknown), decoders.Tally("resends", "Probable resends", resent)}}
	var faults string
	for _, fault := range []struct {
		count int
		noun  string
	}{{damaged, "damaged frame"}, {failed, "error report"}, {unknown, "unknown function"}, {capture.Unread(remarks), "unreadable part"}} {
		if fault.count > 0 {
			faults += ", " + render.Count(fault.count, fault.noun)
		}
	}
	if report.Headline += cmp.Or(faults, ", all sound"); report.Verdict == decoders.Pass && faults != "" {
		report.Verdict = decoders.Undecided
	}
	f.Report = report
}

// problems is a frame's findings, placed in its file, with the corrected frame as advice.
func (e *Entry) problems(masked decoders.Report) (findings []decoders.Finding) {
	for _, finding := range masked.Findings {
		if !render.SeverityMark(finding.Severity).Problem() {
			continue
		}
		finding.Line, finding.Span, finding.Advice = e.Line, decoders.Span{}, ""
		if e.Line == 0 {
			finding.Message, finding.Offset = fmt.Sprintf("%s (%s)", finding.Message, e.Place), &e.Origin
		}
		findings = append(findings, finding)
	}
	if corrected := decoders.Find(masked.Summary, "corrected_frame"); corrected != nil && len(findings) > 0 {
		findings[len(findings)-1].Advice = "If its data is right, the frame should be " + corrected.Text
	}
	return findings
}
