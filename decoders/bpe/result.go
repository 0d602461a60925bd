package bpe

import (
	"cmp"
	"fmt"

	"farescope/decoders"
)

// The finding codes, but for those of the numbered rules.
const (
	codeXML         = "bpe.xml"
	codeEncoding    = "bpe.encoding"
	codeValue       = "bpe.value"
	codeSchema      = "bpe.schema"
	codeLayout      = "bpe.layout"
	codeKey         = "bpe.key"
	codeKeyMismatch = "bpe.key_mismatch"
	codeQR          = "bpe.qr"
	codeRepaired    = "bpe.qr_repaired"
	codeEvent       = "bpe.event"
	codeSignature   = "bpe.signature"
	codeCertificate = "bpe.certificate"
	codeTrust       = "bpe.trust"
	codeProtocol    = "bpe.protocol"
)

// check names one check. Its findings' messages start with its label, which is how
// a recorded one is found again.
type check struct {
	key, label, code string
	official         string // the authority's message, for a numbered rule
}

// result is how a check came out. No part of it may quote personal data.
type result struct {
	outcome         decoders.Outcome
	at              *decoders.Node // may be nil
	detail, advice  string
	found, expected string
	// asRecorded puts the earlier outcome in this one's place, in a review.
	asRecorded bool
}

func passed(at *decoders.Node, format string, args ...any) result {
	return result{outcome: decoders.Passed, at: at, detail: fmt.Sprintf(format, args...)}
}

func warned(at *decoders.Node, format string, args ...any) result {
	return result{outcome: decoders.Warned, at: at, detail: fmt.Sprintf(format, args...)}
}

func failed(at *decoders.Node, format string, args ...any) result {
	return result{outcome: decoders.Failed, at: at, detail: fmt.Sprintf(format, args...)}
}

func skipped(at *decoders.Node, format string, args ...any) result {
	return result{outcome: decoders.NotChecked, at: at, detail: fmt.Sprintf(format, args...)}
}

func (r result) advise(advice string) result {
	r.advice = advice
	return r
}

func (r result) values(found, expected string) result {
	r.found, r.expected = found, expected
	return r
}

func (r result) orRecorded(when bool) result {
	r.asRecorded = when
	return r
}

// gravity orders outcomes: a skipped part keeps the whole from passing.
func (r result) gravity() int {
	switch r.outcome {
	case decoders.Failed:
		return 3
	case decoders.Warned:
		return 2
	case decoders.NotChecked:
		return 1
	default:
		return 0
	}
}

// conclude lists a check with the gravest of its results, the first among equals,
// and makes a finding of each that did not pass.
func (in *inspection) conclude(c check, results ...result) {
	worst := results[0]
	for _, r := range results {
		if r.gravity() > worst.gravity() {
			worst = r
		}
	}
	if worst.asRecorded && in.recorded != nil {
		worst = in.recorded.resultOf(c, worst.at)
		results = []result{worst}
	}
	listed := decoders.Check{Key: c.key, Label: c.label, Outcome: worst.outcome, Detail: worst.detail}
	if worst.at != nil {
		listed.Span = worst.at.Span
	}
	in.report.Checks = append(in.report.Checks, listed)
	for _, r := range results {
		if r.outcome != decoders.Passed {
			in.raise(c.code, severityOf(r.outcome), c.opening(r.outcome)+r.detail+".", r)
		}
	}
}

// opening starts the message of a finding.
func (c check) opening(outcome decoders.Outcome) string {
	switch {
	case outcome == decoders.NotChecked:
		return c.label + " was not checked: "
	case outcome == decoders.Failed && c.official != "":
		return fmt.Sprintf("%s (%s): ", c.label, c.official)
	default:
		return c.label + ": "
	}
}

func severityOf(outcome decoders.Outcome) decoders.Severity {
	switch outcome {
	case decoders.Failed:
		return decoders.Error
	case decoders.Warned:
		return decoders.Warning
	default:
		return decoders.Skipped
	}
}

// note makes a finding that belongs to no check.
func (in *inspection) note(code string, severity decoders.Severity, at *decoders.Node, format string, args ...any) {
	in.raise(code, severity, fmt.Sprintf(format, args...), result{at: at})
}

func (in *inspection) raise(code string, severity decoders.Severity, message string, r result) {
	const mostFindings = 500 // a file can repeat one fault without end
	if len(in.report.Findings) >= mostFindings && (severity != decoders.Error || in.hasError(code)) {
		return
	}
	finding := decoders.Finding{Code: code, Severity: severity, Message: message, Found: r.found, Expected: r.expected, Advice: r.advice}
	if r.at != nil {
		offset, _ := r.at.Span.ByteRange()
		finding.Offset = new(int64(offset))
		if in.document != nil {
			finding.Line = in.source.LineAt(offset)
		}
		finding = r.at.Flag(finding)
	}
	in.report.Findings = append(in.report.Findings, finding)
}

func (in *inspection) hasError(code string) bool {
	for _, finding := range in.report.Findings {
		if finding.Code == code && finding.Severity == decoders.Error {
			return true
		}
	}
	return false
}

// shown is a value for a message: short, and never blank.
func shown(value string) string {
	const longest = 60
	if runes := []rune(value); len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return cmp.Or(value, "empty")
}
