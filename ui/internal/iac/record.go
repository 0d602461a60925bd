package iac

import (
	"cmp"
	"net/netip"
	"slices"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/sessions"
	"farescope/ui/internal/settings"
)

// fileFormat names this area in a journal's entry for a file.
const fileFormat = "iac"

// journalled is the datagram's entry in the journal, made from its masked report.
func (e *Entry) journalled(masked decoders.Report) sessions.Entry {
	datagram := &sessions.Datagram{Direction: sessions.Received, Peer: e.Peer.String(), Controller: e.Name,
		Frame: sessions.Hex(masked.Bytes), RoundTrip: e.RoundTrip}
	if e.Sent {
		datagram.Direction = sessions.Sent
	}
	return sessions.Entry{Kind: sessions.KindDatagram, Time: e.Time, Subject: e.Subject, Datagram: datagram}.Judged(masked)
}

// peerOf is invalid if the journal's is not an address.
func peerOf(entry sessions.Entry) netip.AddrPort {
	peer, _ := netip.ParseAddrPort(entry.Datagram.Peer)
	return peer
}

// IsDatagram reports whether a journal's entry is a datagram.
func IsDatagram(entry sessions.Entry) bool {
	return entry.Kind == sessions.KindDatagram && entry.Datagram != nil
}

// IsCapture reports whether a journal's entry is a log or capture that was opened.
func IsCapture(entry sessions.Entry) bool {
	return entry.Kind == sessions.KindFile && entry.File != nil && entry.File.Format == fileFormat
}

// Replayed is the log as it stood after the last of a journal's entries.
func Replayed(recorded []sessions.Entry) (entries []*Entry, dropped int) {
	for i := range slices.Backward(recorded) {
		switch entry := &recorded[i]; {
		case !IsDatagram(*entry):
		case len(entries) == LogLimit:
			dropped++
		default:
			entries = append(entries, replayed(entry))
		}
	}
	slices.Reverse(entries)
	return entries, dropped
}

func replayed(recorded *sessions.Entry) *Entry {
	datagram := recorded.Datagram
	entry := &Entry{recorded: recorded, Name: datagram.Controller, Subject: recorded.Subject, Datagram: controller.Datagram{
		Time: recorded.Time, Sent: datagram.Direction == sessions.Sent, Peer: peerOf(*recorded), Frame: datagram.Frame.Data, RoundTrip: datagram.RoundTrip}}
	if datagram.RoundTrip > 0 {
		entry.Match = iac500.Answer
	}
	entry.Resend = slices.ContainsFunc(recorded.Findings, func(f sessions.Finding) bool { return f.Code == codeResend })
	return entry
}

// Review decodes a recorded datagram again, or a log or capture that is still as it was.
func Review(chosen settings.Settings, recorded sessions.Entry) (decoders.Report, bool) {
	switch {
	case IsDatagram(recorded):
		return replayed(&recorded).Report(), true
	case IsCapture(recorded):
		if file, err := Reopen(*recorded.File, chosen.IAC); err == nil {
			return file.Report, true
		}
	}
	return decoders.Report{}, false
}

// decodeRecorded decodes a frame some of whose bytes were withheld. What was
// found in those at the time stands; nothing new is.
func decodeRecorded(recorded sessions.Entry) decoders.Report {
	kept := decoders.Bytes(recorded.Datagram.Frame)
	if kept.Known(decoders.ByteSpan(0, len(kept.Data))) {
		return Decode(kept.Data)
	}
	report := iac500.Decode(kept.Data)
	for node := range decoders.Walk(report.Fields) {
		if node.Key == "checksum" || (len(node.Children) == 0 && !kept.Known(node.Span)) {
			withhold(node, kept)
		}
	}
	report.Bytes, report.Findings = kept, decoders.FindingsOf(report.Fields)
	for _, then := range recorded.Findings {
		foundAgain := func(now decoders.Finding) bool { return now.Code == then.Code && now.Severity == then.Severity }
		if then.Code != codeResend && !slices.ContainsFunc(report.Findings, foundAgain) {
			report.Findings = append(report.Findings, decoders.Finding{Code: then.Code, Severity: then.Severity, Message: then.Message + " (as recorded)"})
		}
	}
	report.Summary = slices.DeleteFunc(report.Summary, func(fact *decoders.Node) bool { return fact.Key == "risk" })
	report.Verdict = decoders.VerdictOf(report.Findings)
	report.Headline = cmp.Or(recorded.Headline, "A frame with bytes that were not recorded")
	return report
}

func withhold(node *decoders.Node, kept decoders.Bytes) {
	node.Integrity, node.Findings, node.Text = "", nil, kept.Slice(node.Span).SpacedHex()
	if !kept.Known(node.Span) {
		node.Value, node.Text, node.Secret = decoders.Value{}, "(not recorded)", false
	}
	if node.Key == "checksum" {
		node.Flag(decoders.Finding{Code: codeChecksum, Severity: decoders.Skipped, Message: "The checksum covers bytes that were not recorded"})
	}
}
