package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

// Result is all that an audit found. Its counts are exact, however few findings
// it lists.
type Result struct {
	Tally      rio.Tally
	Files      []FileResult
	Depots     []*depot.Depot
	Groups     []*Group // the most severe first
	Unreadable int      // files
	OpenUses   int      // after the last change of state in their file
}

// FileResult is one file's part in a result.
type FileResult struct {
	depot.Outcome
	Tally rio.Tally

	listed []Listed // its first findings, the most severe first
}

// Report gives the file's verdict and its first findings.
func (f FileResult) Report() decoders.Report {
	report := decoders.Report{Verdict: f.Tally.Verdict(), Headline: f.Headline()}
	for _, listed := range f.listed {
		report.Findings = append(report.Findings, listed.Finding)
	}
	return report
}

// Headline explains the file's verdict.
func (f FileResult) Headline() string {
	if f.Err != nil {
		return f.Err.Error()
	}
	return f.Tally.Headline()
}

// Mark is that of the file's worst finding.
func (f FileResult) Mark() render.Mark {
	switch {
	case f.Tally.Errors > 0:
		return render.MarkBad
	case f.Tally.Warnings > 0:
		return render.MarkWarning
	default:
		return render.MarkGood
	}
}

// Group is the findings of one kind: the same fault, in the same field of the same
// type of record.
type Group struct {
	Listed       []Listed // never empty
	Count, Files int

	across   bool // its findings are issues
	lastFile *depot.File
}

// Listed is a finding, and where to find its record again, if it has one.
type Listed struct {
	decoders.Finding
	Source *depot.File
	Record riocard.Position

	across bool
}

type groupKey struct {
	rule       *rule
	fault      riocard.Fault
	recordType int
	field      string
}

// count counts a finding, and gives its group if it is to be listed too.
func (a *Auditor) count(key groupKey) *Group {
	group := a.groups[key]
	if group == nil {
		group = &Group{across: key.rule != nil}
		a.groups[key], a.result.Groups = group, append(a.result.Groups, group)
	}
	group.Count++
	if group.lastFile != a.file {
		group.lastFile = a.file
		group.Files++
	} else if group.Count > a.Limit {
		return nil
	}
	return group
}

func (a *Auditor) list(group *Group, record riocard.Position, finding decoders.Finding) {
	finding.File = a.file.Name
	listed := Listed{finding, a.file, record, group.across}
	group.Listed, a.listed = append(group.Listed, listed), append(a.listed, listed)
}

// worstOf copies the first of the most severe findings.
func worstOf(listed []Listed) []Listed {
	slices.SortStableFunc(listed, func(a, b Listed) int {
		return cmp.Compare(render.SeverityMark(b.Severity), render.SeverityMark(a.Severity))
	})
	return slices.Clone(listed[:min(len(listed), mostFindings)])
}

// Mark is that of the group's findings.
func (g *Group) Mark() render.Mark { return render.SeverityMark(g.Listed[0].Severity) }

func (r *Result) sort() {
	slices.SortStableFunc(r.Groups, func(a, b *Group) int { return cmp.Compare(b.Mark(), a.Mark()) })
}

// Listed gives the listed findings in the order of the files and their lines.
func (r *Result) Listed() []Listed {
	var all []Listed
	for _, group := range r.Groups {
		all = append(all, group.Listed...)
	}
	slices.SortStableFunc(all, func(a, b Listed) int { return cmp.Or(a.Source.Number-b.Source.Number, a.Line-b.Line) })
	return all
}

// Report gives the verdict, the checks and the listed findings.
func (r *Result) Report() decoders.Report {
	report := decoders.Report{
		Verdict: r.Tally.Verdict(), Headline: Headline(r.Tally, len(r.Files), r.Unreadable), Checks: r.checks(),
		Summary: []*decoders.Node{
			decoders.Tally("files", "Files", len(r.Files)), decoders.Tally("records", "Records", r.Tally.Records),
			decoders.Tally("damaged_records", "Damaged records", r.Tally.Damaged), decoders.Tally("unreadable_files", "Unreadable files", r.Unreadable),
			decoders.Tally("errors", "Errors", r.Tally.Errors), decoders.Tally("warnings", "Warnings", r.Tally.Warnings),
		},
	}
	for _, listed := range r.Listed() {
		report.Findings = append(report.Findings, listed.Finding)
	}
	return report
}

// Headline explains the verdict on some files.
func Headline(tally rio.Tally, files, unreadable int) string {
	switch {
	case files == 1 && unreadable == 0:
		return tally.Headline()
	case files == unreadable && tally.Records == 0:
		return render.Count(files, "file") + ", none readable"
	case files == 1:
		return "Not read to its end; " + tally.Headline()
	}
	text := render.Count(files, "file")
	if unreadable > 0 {
		text += fmt.Sprintf(" (%d unreadable)", unreadable)
	}
	tally.FirstDamaged = 0
	return text + ", " + tally.Headline()
}

func (r *Result) checks() []decoders.Check {
	checks := []decoders.Check{
		r.check("records", "Every field of every record", rio.CodeLength, rio.CodeUnknownLayout, "rio.field", "rio.entry_exit"),
		r.check("header", "One header, at the start", codeHeader),
		r.check("order", "Details follow their masters", codeOrder),
		r.check("clock", "The clock goes forward", codeClock),
		r.check("bus", "The bus is the header's", codeBus),
		r.check("duplicates", "No use is repeated", codeDuplicate),
		r.check("cards", "A card has one check digit and one chip", codeCard),
		r.check("totals", "Totals match the uses", codeTotals),
	}
	if totals := &checks[len(checks)-1]; r.OpenUses > 0 {
		totals.Detail = strings.TrimPrefix(totals.Detail+"; "+render.Count(r.OpenUses, "use")+" in a period still open", "; ")
	}
	if r.Unreadable > 0 {
		checks = slices.Insert(checks, 0, r.check("files", "Every file is read to its end", codeUnreadable))
	}
	return append(checks, decoders.Check{
		Key: "signatures", Label: "Signatures and check digits", Outcome: decoders.NotChecked,
		Detail: "not verified; no algorithm is published",
	})
}

func (r *Result) check(key, label string, codes ...string) decoders.Check {
	counts := map[decoders.Severity]int{}
	for _, group := range r.Groups {
		if slices.Contains(codes, group.Listed[0].Code) {
			counts[group.Listed[0].Severity] += group.Count
		}
	}
	check := decoders.Check{Key: key, Label: label, Outcome: decoders.Passed}
	var details []string
	for _, kind := range []struct {
		severity decoders.Severity
		outcome  decoders.Outcome
		noun     string
	}{{decoders.Error, decoders.Failed, "error"}, {decoders.Warning, decoders.Warned, "warning"}, {decoders.Skipped, decoders.NotChecked, "unchecked period"}} {
		if count := counts[kind.severity]; count > 0 {
			if details = append(details, render.Count(count, kind.noun)); len(details) == 1 {
				check.Outcome = kind.outcome
			}
		}
	}
	if check.Detail = strings.Join(details, ", "); details == nil && r.Tally.Records == 0 {
		check.Outcome, check.Detail = decoders.NotChecked, "no record was read"
	}
	return check
}
