package command

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
)

// How many findings of one kind are listed, unless --limit says.
const limitInText, limitInJSON = 3, 100

func checkCommand(app *cli.App) *cobra.Command {
	var limit int
	command := &cobra.Command{
		Use:   "check PATH...",
		Short: "Check every field of garage files, and their records against one another",
		Long: "Check every field of every record, then the records against one another: header,\n" +
			"totals, order, clock, bus, repeated uses and cards. Uses and cards are compared\n" +
			"across all the files. The exit status is 1 if there is an error.\n\n" +
			"Findings of one kind are counted exactly, but only the first are listed.\n\n" + aboutPaths,
		Example: "  farescope rio check rio-day-damaged.txt\n" +
			"  farescope rio check Mercury.001\n" +
			"  farescope rio check Mercury.001 --json --limit 10000",
		Args: cli.Arguments(1, cli.Unlimited),
		RunE: func(command *cobra.Command, args []string) error {
			switch given := command.Flags().Changed("limit"); {
			case given && limit < 1:
				return fmt.Errorf("--limit is %d; give 1 or more", limit)
			case !given && app.JSON:
				limit = limitInJSON
			case !given:
				limit = limitInText
			}
			files := read(app, args)
			result, err := (&audit.Auditor{Limit: limit, OnProgress: files.progress}).Run(command.Context(), files.Set)
			if files.end(); err != nil {
				return err
			}
			return concludeCheck(app, result, limit)
		},
	}
	command.Flags().IntVar(&limit, "limit", 0,
		fmt.Sprintf("list up to `N` findings of each kind (default %d, or %d with --json)", limitInText, limitInJSON))
	return command
}

func concludeCheck(app *cli.App, result *audit.Result, limit int) error {
	if len(result.Files) == 1 && result.Tally.Records == 0 && result.Files[0].Err != nil {
		return result.Files[0].Err
	}
	err := app.Conclude(result.Tally.Verdict(), newCheckJSON(result), result.Lines(limit, app.Width()))
	if result.Unreadable == 0 {
		return err
	}
	for _, file := range result.Files {
		if file.Err != nil && result.Unreadable == 1 {
			return file.Err
		}
	}
	return errors.New(render.Count(result.Unreadable, "file") + " could not be read; the findings name each one")
}

type checkJSON struct {
	render.ReportJSON
	Groups []groupJSON    `json:"groups"`
	Files  []fileJSON     `json:"files"`
	Depots []*depot.Depot `json:"depots"`
}

// groupJSON is the first finding of a kind, with how many there are.
type groupJSON struct {
	render.FindingJSON
	Count  int `json:"count"`
	Listed int `json:"listed"`
	Files  int `json:"files"`
}

type fileJSON struct {
	File     string           `json:"file"`
	Verdict  decoders.Verdict `json:"verdict"`
	Records  int              `json:"records"`
	Errors   int              `json:"errors"`
	Warnings int              `json:"warnings"`
}

func newCheckJSON(result *audit.Result) checkJSON {
	report := checkJSON{ReportJSON: render.NewReportJSON(result.Report()), Groups: []groupJSON{}, Depots: append([]*depot.Depot{}, result.Depots...)}
	for _, group := range result.Groups {
		first := render.FindingsJSON([]decoders.Finding{group.Listed[0].Finding})[0]
		report.Groups = append(report.Groups, groupJSON{first, group.Count, len(group.Listed), group.Files})
	}
	for _, file := range result.Files {
		report.Files = append(report.Files, fileJSON{file.File.Name, file.Tally.Verdict(), file.Tally.Records, file.Tally.Errors, file.Tally.Warnings})
	}
	return report
}
