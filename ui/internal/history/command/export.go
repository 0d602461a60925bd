package command

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/history"
	"farescope/ui/internal/history/export"
	"farescope/ui/internal/render"
)

type exportJSON struct {
	FormatVersion int                  `json:"format_version"`
	Format        export.Format        `json:"format"`
	Masked        bool                 `json:"masked"`
	LeftOut       []string             `json:"left_out"`
	Findings      []render.FindingJSON `json:"findings"`
	File          string               `json:"file,omitempty"`
	Report        string               `json:"report,omitempty"` // without --out
}

type exportFlags struct {
	format, out string
	force       bool
}

func exportCommand(app *cli.App, reviewers []history.Reviewer) *cobra.Command {
	var flags exportFlags
	command := &cobra.Command{
		Use:   "export FILE",
		Short: "Make a report of a session, in HTML or Markdown",
		Long: "Make a report for a support ticket: verdicts, timeline, findings, sector maps,\n" +
			"annotated bytes and notes. The HTML is one file that loads nothing else.\n" +
			"Personal data is masked unless --reveal is given.\n\n" + aboutFile,
		Example: "  farescope session export last --out gate-3.html\n  farescope session export session.jsonl --format md",
		Args:    cli.Arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			return flags.run(app, history.NewPanel(app.Settings, reviewers), args[0])
		},
	}
	set := command.Flags()
	set.StringVar(&flags.format, "format", "", "the `FORMAT`, html or md; by default that of --out's name, or else html")
	set.StringVar(&flags.out, "out", "", "write to `FILE`, not to standard output")
	set.BoolVar(&flags.force, "force", false, "replace the file if it exists")
	formats := []string{string(export.HTML), string(export.Markdown)}
	_ = command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
	return command
}

func (f exportFlags) chosenFormat() (export.Format, error) {
	byName := export.FormatOf(f.out)
	if f.format == "" {
		return cmp.Or(byName, export.HTML), nil
	}
	switch asked := export.FormatOf("." + f.format); {
	case asked == "":
		return "", fmt.Errorf("%q is not a format of report; give --format html or md, and for a PDF print the HTML from a browser", f.format)
	case byName != "" && byName != asked:
		return "", fmt.Errorf("--format is %s but %s is named as %s; change one of them", asked, f.out, byName)
	default:
		return asked, nil
	}
}

func (f exportFlags) run(app *cli.App, panel history.Panel, argument string) error {
	format, err := f.chosenFormat()
	if err != nil {
		return err
	}
	journal, err := open(app, argument)
	if err != nil {
		return err
	}
	report := export.New(journal, panel, app.Reveal)
	result := exportJSON{
		FormatVersion: render.FormatVersion, Format: format, Masked: !app.Reveal,
		LeftOut: append([]string{}, report.LeftOut...), Findings: render.FindingsJSON(journal.Findings()),
	}
	if len(journal.Damage) > 0 {
		app.Tell(render.MarkWarning, "The journal is damaged, as the report says. "+journal.Damage[0].Message+".")
	}
	for _, omission := range report.LeftOut {
		app.Tell(render.MarkInfo, omission)
	}
	switch {
	case f.out != "" && f.out != "-":
		if err := report.Save(f.out, format, f.force); err != nil {
			return err
		}
		result.File = f.out
		return app.Show(result, render.MarkGood.Glyph().Add(render.Plain, " Saved "+f.out+". "+report.Masking).Wrap(app.Width(), 2))
	case app.JSON:
		var text strings.Builder
		if err := report.Write(&text, format); err != nil {
			return err
		}
		result.Report = text.String()
		return render.JSON(app.Out, result)
	default:
		return report.Write(app.Out, format)
	}
}
