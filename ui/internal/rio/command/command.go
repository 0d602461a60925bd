// Package command holds the "rio" commands.
package command

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
)

// New makes the group of commands for Rio Card garage files.
func New(app *cli.App) *cobra.Command {
	return cli.Group("rio", "Inspect Rio Card garage files",
		checkCommand(app), dumpCommand(app), findCommand(app), statsCommand(app), exportCommand(app))
}

const aboutPaths = "PATH is a garage file, a folder such as Mercury.001, a .zip, a .gz, or - for\n" +
	"standard input. A file that cannot be read is named, the others are still read,\n" +
	"and the exit status is 2."

// reading is a set of files with a progress bar.
type reading struct {
	*depot.Set
	bar   *cli.Progress
	total int64
}

func read(app *cli.App, paths []string) *reading {
	set := depot.Gather(paths, app.In)
	return &reading{set, app.Progress(), set.Size()}
}

func (r *reading) progress(file *depot.File, done int64) {
	r.bar.Update(filepath.Base(file.Name), done, r.total)
}

func (r *reading) end() {
	r.bar.Clear()
	r.Close()
}

func loadNames(app *cli.App) (rio.Names, error) {
	names, err := rio.LoadNames(app.Settings.Rio)
	for _, caution := range names.Cautions {
		app.Tell(render.MarkWarning, caution)
	}
	return names, err
}

// failure has a line for each file that was not read to its end.
func failure(coverage *depot.Coverage) error {
	var all []error
	for _, outcome := range coverage.Failures() {
		all = append(all, outcome.Err)
	}
	return errors.Join(all...)
}

// nothingRead is the failure, if there is no result to show beside it.
func nothingRead(coverage *depot.Coverage) error {
	if coverage.Records > 0 {
		return nil
	}
	return failure(coverage)
}

// caveats are the findings that qualify a command's answer.
func caveats(coverage *depot.Coverage) []decoders.Finding {
	var findings []decoders.Finding
	for _, outcome := range coverage.Remarks {
		if outcome.Err != nil {
			findings = append(findings, audit.Unreadable(outcome))
		} else {
			findings = append(findings, *outcome.Note)
		}
	}
	if coverage.LeftOut > 0 {
		findings = append(findings, decoders.Finding{
			Code: rio.CodeLeftOut, Severity: decoders.Skipped, Advice: "See them with rio check.",
			Message: fmt.Sprintf("%s could not be used, so the answer may be incomplete.", render.Count(coverage.LeftOut, "damaged record")),
		})
	}
	return findings
}

// answerJSON is the report of a command that answers a question about the files.
func answerJSON(headline string, summary []*decoders.Node, coverage *depot.Coverage) render.ReportJSON {
	findings := caveats(coverage)
	return render.NewReportJSON(decoders.Report{Verdict: decoders.VerdictOf(findings), Headline: headline, Summary: summary, Findings: findings})
}

// answer shows a result, and then what qualifies it.
func answer(app *cli.App, coverage *depot.Coverage, forScripts any, forPeople []render.Line) error {
	if err := nothingRead(coverage); err != nil {
		return err
	}
	if err := app.Show(forScripts, forPeople); err != nil {
		return err
	}
	if !app.JSON {
		tellCaveats(app, coverage)
	}
	return failure(coverage)
}

// tellCaveats gives one note on the files' form, however many have one.
func tellCaveats(app *cli.App, coverage *depot.Coverage) {
	notes := len(coverage.Remarks) - len(coverage.Failures())
	for _, finding := range caveats(coverage) {
		switch {
		case finding.Severity == decoders.Skipped:
			app.Tell(render.MarkWarning, finding.Message+" "+finding.Advice)
		case finding.Severity == decoders.Info && notes > 0:
			if coverage.Files > 1 {
				finding.Code += fmt.Sprintf(", %s, first in %s", render.Count(notes, "file"), finding.File)
			}
			app.Tell(render.MarkInfo, finding.Message+" ["+finding.Code+"]")
			notes = 0
		}
	}
}
