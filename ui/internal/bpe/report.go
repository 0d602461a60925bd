package bpe

import (
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/bpe"
)

// Fact is a value of a report's summary, or "".
func Fact(report decoders.Report, key string) string {
	return decoders.ValueOf(report.Summary, key).String()
}

// QRText is the QR text in a report, or "".
func QRText(report decoders.Report) string {
	return decoders.ValueOf(report.Fields, "qr_text").String()
}

// QRAddress is the part of the QR text before its parameters, or "".
func QRAddress(report decoders.Report) string {
	return decoders.ValueOf(report.Fields, "qr_text", "address").String()
}

// RuleResult is a numbered rule and how it came out.
type RuleResult struct {
	bpe.Rule
	Check decoders.Check
}

// Split tells a report's numbered rules from its other checks.
func Split(report decoders.Report) (rules []RuleResult, others []decoders.Check) {
	known := bpe.Rules()
	for _, check := range report.Checks {
		if index := slices.IndexFunc(known, func(rule bpe.Rule) bool { return rule.Key() == check.Key }); index >= 0 {
			rules = append(rules, RuleResult{known[index], check})
		} else {
			others = append(others, check)
		}
	}
	return rules, others
}

// Tally counts the outcomes in a folder.
type Tally struct{ Passed, Failed, Unreadable int }

// Add counts a verdict; one that is neither pass nor fail was not read.
func (t *Tally) Add(verdict decoders.Verdict) {
	switch verdict {
	case decoders.Pass:
		t.Passed++
	case decoders.Fail:
		t.Failed++
	default:
		t.Unreadable++
	}
}

// Total counts them all.
func (t Tally) Total() int { return t.Passed + t.Failed + t.Unreadable }

// Verdict passes only if every file was read and passed.
func (t Tally) Verdict() decoders.Verdict {
	switch {
	case t.Failed > 0:
		return decoders.Fail
	case t.Unreadable > 0:
		return decoders.Undecided
	default:
		return decoders.Pass
	}
}

// Headline is the tally in words.
func (t Tally) Headline() string {
	headline := fmt.Sprintf("%d checked: %d passed, %d failed", t.Total(), t.Passed, t.Failed)
	if t.Unreadable > 0 {
		headline += fmt.Sprintf(", %d unreadable", t.Unreadable)
	}
	return headline
}

// Faults lists the codes of a report's errors, each once: "497", "signature".
func Faults(report decoders.Report) []string {
	var faults []string
	for _, finding := range report.Findings {
		if code := strings.TrimPrefix(finding.Code, "bpe."); finding.Severity == decoders.Error && !slices.Contains(faults, code) {
			faults = append(faults, code)
		}
	}
	return faults
}

// Rejections numbers the rules that a report breaks. It is never nil.
func Rejections(report decoders.Report) []int {
	numbers := []int{}
	rules, _ := Split(report)
	for _, rule := range rules {
		if rule.Check.Outcome == decoders.Failed {
			numbers = append(numbers, rule.Number)
		}
	}
	return numbers
}

// Unreadable stands in a list for a file that could not be checked.
func Unreadable(path string, cause error) decoders.Report {
	text := cause.Error()
	if rest, named := strings.CutPrefix(text, path+" "); named {
		text = "it " + rest
	}
	return decoders.Report{Verdict: decoders.Undecided, Headline: "Not read: " + strings.TrimPrefix(text, path+": ")}
}
