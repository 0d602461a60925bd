package command

import (
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/render"
)

type reportJSON struct {
	render.ReportJSON
	Rejections []int      `json:"rejections"`
	Rules      []ruleJSON `json:"rules"`
}

type ruleJSON struct {
	Number      int              `json:"number"`
	Rule        string           `json:"rule"`
	Message     string           `json:"message"`
	Element     string           `json:"element"`
	Outcome     decoders.Outcome `json:"outcome"`
	Explanation string           `json:"explanation"`
}

func newReportJSON(report decoders.Report) reportJSON {
	converted := reportJSON{ReportJSON: render.NewReportJSON(report), Rejections: bpe.Rejections(report), Rules: []ruleJSON{}}
	rules, _ := bpe.Split(report)
	for _, r := range rules {
		converted.Rules = append(converted.Rules, ruleJSON{r.Number, r.Name, r.Message, r.Element, r.Check.Outcome, r.Check.Detail})
	}
	return converted
}

func reportText(report decoders.Report, brief bool, width int) []render.Line {
	rules, others := bpe.Split(report)
	findings := render.BesideChecks(report)
	verdict := render.Verdict(report.Verdict, report.Headline).Wrap(width, 2)
	lines := slices.Concat(verdict,
		render.Section("", render.Facts(report.Summary, width)),
		render.Section("Rules of NT 2017/001", rulesText(rules, brief, width)),
		render.Section("Checks", render.Checks(others, width)),
		render.Section("Findings", render.Findings(findings, width)))
	if brief {
		return lines
	}
	// By the end the verdict has scrolled out of sight.
	return slices.Concat(lines, render.Section("Fields", render.Fields(withTerms(report.Fields), width)), render.Section("", verdict))
}

// rulesText ends with one line for the rules that were all skipped for one reason.
func rulesText(rules []bpe.RuleResult, brief bool, width int) []render.Line {
	const fewestToJoin = 4
	sharesReason := func(rule bpe.RuleResult) bool {
		same := slices.DeleteFunc(slices.Clone(rules), func(other bpe.RuleResult) bool { return other.Check.Detail != rule.Check.Detail })
		return rule.Check.Outcome == decoders.NotChecked && len(same) >= fewestToJoin
	}
	var checks []decoders.Check
	var wordings, numbers []string
	joined := decoders.Check{Outcome: decoders.NotChecked}
	for _, rule := range rules {
		if sharesReason(rule) && (numbers == nil || rule.Check.Detail == joined.Detail) {
			numbers, joined.Detail = append(numbers, strconv.Itoa(rule.Number)), rule.Check.Detail
		} else {
			checks, wordings = append(checks, rule.Check), append(wordings, wordingOf(rule))
		}
	}
	if joined.Label = strings.Join(numbers, ", "); numbers != nil {
		checks = append(checks, joined)
	}
	const indent = len("  - skipped  ")
	var lines []render.Line
	for index, check := range checks {
		mark := render.OutcomeMark(check.Outcome)
		outcome := render.Text(render.Plain, "  ").Join(mark.Glyph()).Addf(mark.Role(), " %s", check.Outcome).Pad(indent)
		lines = append(lines, outcome.Add(render.Strong, check.Label).Add(render.Plain, ": "+check.Detail).Wrap(width, indent)...)
		if !brief && index < len(wordings) {
			lines = append(lines, render.Text(render.Dim, render.Spaces(indent)+wordings[index]).Wrap(width, indent)...)
		}
	}
	return lines
}

// wordingOf keeps "Rejeição" under a rule that holds from reading as its outcome.
func wordingOf(rule bpe.RuleResult) string {
	wording := rule.Message + " [" + rule.Element + "]"
	if rule.Check.Outcome != decoders.Failed {
		return "If broken: " + wording
	}
	return wording
}

// withTerms places each field by its element's name, which is how XML is searched.
func withTerms(nodes []*decoders.Node) []*decoders.Node {
	const longestTerm = 15
	copies := make([]*decoders.Node, len(nodes))
	for i, node := range nodes {
		copies[i] = new(*node)
		copies[i].Span, copies[i].Place = decoders.Span{}, render.Text(render.Plain, node.Term).Cut(longestTerm).String()
		if copies[i].Children = withTerms(node.Children); node.Key == "qr_text" {
			copies[i].Text = "" // its parts follow
		}
	}
	return copies
}
