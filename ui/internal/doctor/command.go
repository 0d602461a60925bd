// Package doctor checks that this computer is set up for farescope. It sends
// nothing to a controller or a card.
package doctor

import (
	"fmt"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/devices/pcsc"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// New makes the doctor command.
func New(app *cli.App, service pcsc.Service) *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Check this computer's set-up, and say how to mend it",
		Long: "Check the settings and the files that they name, PC/SC and its readers, the reply\n" +
			"port and the session folder, and give the fix for each failure. Nothing is sent\n" +
			"to a controller or a card. The exit status is 1 if a check fails.",
		Example:     "  farescope doctor",
		Args:        cli.Arguments(0, 0),
		Annotations: map[string]string{cli.OwnSettings: "true"},
		RunE: func(command *cobra.Command, _ []string) error {
			loaded, fault := settings.Load(app.ConfigFlag, command.Flags())
			file, _ := settings.File(app.ConfigFlag)
			report := examine(&patient{
				settings: loaded, settingsFile: file, settingsFault: fault,
				backEnd: service.Name(), listReaders: sync.OnceValues(service.Readers),
			})
			return app.Conclude(report.Verdict, render.NewReportJSON(report), lines(report, app.Width()))
		},
	}
}

func examine(p *patient) decoders.Report {
	var report decoders.Report
	var failed []string
	outcomes := map[string]decoders.Outcome{}
	for _, probe := range probes {
		check, finding := probe.run(p, outcomes)
		outcomes[probe.key] = check.Outcome
		report.Checks = append(report.Checks, check)
		if check.Outcome != decoders.Passed {
			report.Findings = append(report.Findings, finding)
		}
		if check.Outcome == decoders.Failed {
			failed = append(failed, probe.label)
		}
	}
	report.Verdict, report.Headline = decoders.VerdictOf(report.Findings), "This computer is ready"
	if len(failed) > 0 {
		report.Headline = fmt.Sprintf("%s to mend: %s", render.Count(len(failed), "thing"), strings.Join(failed, ", "))
	}
	report.Summary = []*decoders.Node{
		decoders.Tally("checks", "Checks", len(probes)),
		decoders.Tally("failed", "Failed", len(failed)),
	}
	return report
}

// lines puts each fix under its check, and so needs no list of findings.
func lines(report decoders.Report, width int) []render.Line {
	var rows [][]render.Line
	for _, check := range report.Checks {
		mark := render.OutcomeMark(check.Outcome)
		label := render.Text(render.Plain, "  ").Join(mark.Glyph()).Add(render.Strong, " "+check.Label)
		rows = append(rows, []render.Line{label, render.Text(mark.Role(), string(check.Outcome)), render.Text(render.Plain, check.Detail)})
		for _, finding := range report.Findings {
			if finding.Code == codePrefix+check.Key && finding.Advice != "" {
				rows = append(rows, []render.Line{nil, nil, render.Text(render.Accent, "→ ").Add(render.Plain, finding.Advice)})
			}
		}
	}
	return append(render.Verdict(report.Verdict, report.Headline).Wrap(width, 2), render.Section("", render.Table(rows, width))...)
}

// Reference lists the finding codes.
func Reference() decoders.Reference {
	reference := decoders.Reference{Title: "Doctor"}
	for _, probe := range probes {
		reference.Codes = append(reference.Codes, decoders.Code{Code: codePrefix + probe.key, Meaning: probe.meaning})
	}
	return reference
}
