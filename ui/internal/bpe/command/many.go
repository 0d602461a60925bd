package command

import (
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	decoder "farescope/decoders/bpe"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

type manyJSON struct {
	FormatVersion int                  `json:"format_version"`
	Verdict       decoders.Verdict     `json:"verdict"`
	Headline      string               `json:"headline"`
	Summary       manySummaryJSON      `json:"summary"`
	Findings      []render.FindingJSON `json:"findings"`
	Tickets       []ticketJSON         `json:"tickets"`
}

type manySummaryJSON struct {
	Files      int            `json:"files"`
	Passed     int            `json:"passed"`
	Failed     int            `json:"failed"`
	Unreadable int            `json:"unreadable"`
	Ignored    int            `json:"ignored"`
	Errors     map[string]int `json:"errors"` // how many files have each code
}

type ticketJSON struct {
	File       string           `json:"file"`
	Key        string           `json:"key,omitempty"`
	Verdict    decoders.Verdict `json:"verdict"`
	Headline   string           `json:"headline"`
	Rejections []int            `json:"rejections"`
}

// batch gathers the outcomes of several inputs.
type batch struct {
	tally    bpe.Tally
	ignored  int
	errors   map[string]int
	tickets  []ticketJSON
	findings []decoders.Finding
}

func (f checkFlags) checkMany(app *cli.App, args []string, options decoder.Options) error {
	all := batch{errors: map[string]int{}}
	names, err := all.expand(args)
	if err != nil {
		return err
	}
	progress := app.Progress()
	for done, name := range names {
		progress.Update("Checking tickets", int64(done), int64(len(names)))
		report, err := inspectArgument(app, name, options)
		if err != nil {
			report = bpe.Unreadable(name, err)
		}
		all.add(name, report)
	}
	progress.Clear()
	return app.Conclude(all.tally.Verdict(), all.json(), all.text(f.brief, app.Width()))
}

func (b *batch) expand(args []string) ([]string, error) {
	var names []string
	for _, argument := range args {
		if !isFolder(argument) {
			if _, err := os.Stat(argument); err != nil && argument != "-" && !looksTyped(argument) {
				return nil, input.Explain(argument, err)
			}
			names = append(names, argument)
			continue
		}
		paths, others, err := bpe.List(argument)
		if err != nil {
			return nil, err
		}
		names, b.ignored = append(names, paths...), b.ignored+others
	}
	return names, nil
}

// add keeps only what never holds personal data: the headline and the findings.
func (b *batch) add(name string, report decoders.Report) {
	b.tally.Add(report.Verdict)
	b.tickets = append(b.tickets, ticketJSON{name, bpe.Fact(report, "key"), report.Verdict, report.Headline, bpe.Rejections(report)})
	for _, fault := range bpe.Faults(report) {
		b.errors["bpe."+fault]++
	}
	for _, finding := range report.Findings {
		finding.File = name
		b.findings = append(b.findings, finding)
	}
}

func (b *batch) json() manyJSON {
	return manyJSON{
		FormatVersion: render.FormatVersion, Verdict: b.tally.Verdict(), Headline: b.tally.Headline(),
		Summary:  manySummaryJSON{b.tally.Total(), b.tally.Passed, b.tally.Failed, b.tally.Unreadable, b.ignored, b.errors},
		Findings: render.FindingsJSON(b.findings), Tickets: b.tickets,
	}
}

func (b *batch) text(brief bool, width int) []render.Line {
	var lines []render.Line
	for _, ticket := range b.tickets {
		if !brief || ticket.Verdict != decoders.Pass {
			line := render.VerdictMark(ticket.Verdict).Glyph().Add(render.Strong, " "+ticket.File).Add(render.Plain, "  "+ticket.Headline)
			lines = append(lines, line.Wrap(width, 4)...)
		}
	}
	codes := slices.Sorted(maps.Keys(b.errors))
	slices.SortStableFunc(codes, func(first, second string) int { return b.errors[second] - b.errors[first] })
	var rows [][]render.Line
	for _, code := range codes {
		rows = append(rows, []render.Line{render.Textf(render.Plain, "  %d", b.errors[code]), render.Text(render.Strong, code), render.Text(render.Plain, meaningOf(code))})
	}
	lines = append(lines, render.Section("Errors, by the number of files", render.Table(rows, width))...)
	headline := b.tally.Headline()
	if b.ignored > 0 {
		headline += "; " + render.Count(b.ignored, "other file") + " ignored"
	}
	if len(lines) > 0 {
		lines = append(lines, nil)
	}
	return append(lines, render.Verdict(b.tally.Verdict(), headline).Wrap(width, 2)...)
}

func meaningOf(code string) string {
	for _, rule := range decoder.Rules() {
		if code == "bpe."+strconv.Itoa(rule.Number) {
			return rule.Message
		}
	}
	for _, known := range decoder.Reference().Codes {
		if known.Code == code {
			sentence, _, _ := strings.Cut(strings.TrimSuffix(known.Meaning, "."), ". ")
			return sentence
		}
	}
	return ""
}
