package inspection

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

// Step is one of a terminal's checks. Exactly one of its methods settles it.
type Step struct {
	in         *Inspection
	key, label string
}

// Step starts a check. Checks are listed in the order that they are settled.
func (in *Inspection) Step(key, label string) Step { return Step{in, key, label} }

// Settle records an outcome that rests on a node, which may be nil.
func (s Step) Settle(outcome decoders.Outcome, node *decoders.Node, detail string) {
	check := decoders.Check{Key: s.key, Label: s.label, Outcome: outcome, Detail: detail}
	if node != nil {
		check.Span = node.Span
	}
	s.in.checks = append(s.in.checks, check)
}

// Pass records that the check holds.
func (s Step) Pass(node *decoders.Node, detail string) { s.Settle(decoders.Passed, node, detail) }

// Raise records a failure or a warning, as the finding's severity has it.
func (s Step) Raise(node *decoders.Node, detail string, finding decoders.Finding) {
	s.in.Flag(node, finding)
	if finding.Severity == decoders.Error {
		s.Settle(decoders.Failed, node, detail)
	} else {
		s.Settle(decoders.Warned, node, detail)
	}
}

// Skip records a check that needs something other than the card.
func (s Step) Skip(node *decoders.Node, code, why string) {
	s.Settle(decoders.NotChecked, node, why)
	s.in.Note(decoders.Finding{Code: code, Severity: decoders.Skipped, Message: s.label + " was not checked: " + why})
}

// Unread records a deciding check whose block was not read.
func (s Step) Unread(block int) {
	sector := mifare.SectorOf(block)
	why, remedy := fmt.Sprintf("sector %d is unread", sector), s.in.missingKey(block)
	if block >= len(s.in.blocks) {
		why, remedy = fmt.Sprintf("the card has no sector %d", sector), "it is too small for this layout"
	} else if s.in.Block(block).Masked {
		why, remedy = mifare.BlockName(block)+" is masked", "it may hold a holder's data"
	}
	s.Settle(decoders.NotChecked, s.in.Block(block), why)
	s.in.Doubt(fmt.Sprintf("no verdict, because %s; %s", why, remedy))
}

func (in *Inspection) missingKey(block int) string {
	raw, _ := in.Card.AccessBytes(mifare.SectorOf(block))
	switch access, valid := mifare.ParseAccess(raw); {
	case !valid || access.CanRead(block, mifare.KeyA):
		return "its key A is needed"
	case access.CanRead(block, mifare.KeyB):
		return "its key B is needed"
	default:
		return fmt.Sprintf("its access bits let no key read block %d", block)
	}
}

// Doubt keeps the card from passing. The first reason becomes the headline.
func (in *Inspection) Doubt(reason string) { in.doubt = cmp.Or(in.doubt, reason) }

// Objection is the first reason so far for which a terminal would stop: an error,
// or else a doubt. The verdict is Pass if there is none.
func (in *Inspection) Objection() (decoders.Verdict, decoders.Finding) {
	for _, finding := range in.findings {
		if finding.Severity == decoders.Error {
			return decoders.Fail, finding
		}
	}
	if in.doubt != "" {
		return decoders.Undecided, decoders.Finding{Message: in.doubt}
	}
	return decoders.Pass, decoders.Finding{}
}

// Conclusion is what a layout has to say once its checks are made.
type Conclusion struct {
	Layout, LayoutName string // for scripts and for people
	Subject            string // "Zibo ordinary card 12345678"
	IfPassed           string // the rest of the headline, if nothing is wrong
}

// Report ends the inspection.
func (in *Inspection) Report(conclusion Conclusion) decoders.Report {
	in.noteUnreadSectors()
	// The layout's findings follow the terminal's order, and so go before the
	// generic ones, which were raised first.
	slices.SortStableFunc(in.findings, func(a, b decoders.Finding) int { return rank(a) - rank(b) })
	verdict, reason := decoders.VerdictOf(in.findings), conclusion.IfPassed
	switch {
	case verdict == decoders.Fail:
		reason = LowerFirst(in.findings[0].Message)
	case in.doubt != "":
		verdict, reason = decoders.Undecided, in.doubt
	case len(in.findings) > 0 && in.findings[0].Severity == decoders.Warning:
		reason += "; but " + LowerFirst(in.findings[0].Message)
	}
	return decoders.Report{
		Verdict: verdict, Headline: conclusion.Subject + ": " + reason,
		Summary: append(in.identity(conclusion), in.summary...), Checks: in.checks, Findings: in.findings,
		Fields: in.sectors, Bytes: in.Card.Memory,
	}
}

func rank(finding decoders.Finding) int {
	order := 2 * slices.Index([]decoders.Severity{decoders.Error, decoders.Warning, decoders.Info, decoders.Skipped}, finding.Severity)
	if strings.HasPrefix(finding.Code, "mifare.") {
		order++
	}
	return order
}

// LowerFirst lets a sentence go on after a colon.
func LowerFirst(sentence string) string { return strings.ToLower(sentence[:1]) + sentence[1:] }

func (in *Inspection) identity(conclusion Conclusion) []*decoders.Node {
	uid := &decoders.Node{Key: "uid", Label: "UID", Text: "not known"}
	if identifier := in.Card.Identifier(); identifier != nil {
		uid.Text, uid.Span = Hex(identifier), decoders.ByteSpan(0, in.Card.StoredUIDLength())
		uid.Value = decoders.String(uid.Text)
	}
	size := in.Card.Size()
	return []*decoders.Node{
		{Key: "layout", Label: "Layout", Value: decoders.String(conclusion.Layout), Text: conclusion.LayoutName},
		uid,
		{Key: "size", Label: "Chip", Value: decoders.Int(int64(size)), Text: "MIFARE Classic " + size.String()},
	}
}

func (in *Inspection) noteUnreadSectors() {
	var unread []int
	for sector, node := range in.sectors {
		if slices.ContainsFunc(node.Children, func(block *decoders.Node) bool { return block.Integrity == decoders.IntegrityUnknown && !block.Masked }) {
			unread = append(unread, sector)
		}
	}
	if len(unread) > 0 {
		in.Note(decoders.Finding{
			Code: CodeUnread, Severity: decoders.Skipped, Message: "Not read, or not in full: " + Ranges("sector", unread),
			Advice: "Read the card with the keys of those sectors (--keys FILE, or card.key_files in the settings).",
		})
	}
}

// Ranges writes ascending numbers after their noun: "sectors 0, 2-15".
func Ranges(noun string, numbers []int) string {
	var parts []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := strconv.Itoa(numbers[first])
		if last > first {
			part += "-" + strconv.Itoa(numbers[last])
		}
		parts, first = append(parts, part), last+1
	}
	if len(numbers) > 1 {
		noun += "s"
	}
	return noun + " " + strings.Join(parts, ", ")
}
