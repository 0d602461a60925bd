package command

import (
	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
	"farescope/ui/internal/rio/stats"
)

type statsJSON struct {
	render.ReportJSON
	stats.Tables
	Depots []*depot.Depot `json:"depots"`
}

func statsCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "stats PATH...",
		Short: "Total passengers, money, rejections, time-outs and restarts",
		Long: "Total passengers and money by hour, application, bus, line and crew, and count\n" +
			"rejections by code, turnstile time-outs and restarts. A passenger is a card use\n" +
			"that succeeded, on the line of the change of state before it.\n\n" + aboutPaths,
		Example: "  farescope rio stats rio-day.txt\n  farescope rio stats Mercury.001 --json",
		Args:    cli.Arguments(1, cli.Unlimited),
		RunE: func(command *cobra.Command, args []string) error {
			names, err := loadNames(app)
			if err != nil {
				return err
			}
			files := read(app, args)
			totals, err := stats.Gather(command.Context(), files.Set, names, files.progress)
			if files.end(); err != nil {
				return err
			}
			report := answerJSON(totals.Headline(), totals.Summary(), &totals.Coverage)
			return answer(app, &totals.Coverage, statsJSON{report, totals.Tables(), append([]*depot.Depot{}, files.Depots...)},
				append(totals.Lines(app.Width()), render.Section("Depots", audit.DepotLines(files.Depots))...))
		},
	}
}
