package command

import (
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
)

type listJSON struct {
	FormatVersion int           `json:"format_version"`
	Folder        string        `json:"folder"`
	Sessions      []summaryJSON `json:"sessions"`
}

type summaryJSON struct {
	Name    string    `json:"name"`
	File    string    `json:"file"`
	Began   time.Time `json:"began"`
	Ended   time.Time `json:"ended"`
	Program string    `json:"program"`
	Command string    `json:"command"`
	history.Counts
	CardNumbers []string `json:"card_numbers"`
	Controllers []string `json:"controllers"`
	Error       string   `json:"error,omitempty"`
}

func newSummaryJSON(o history.Overview) summaryJSON {
	summary := summaryJSON{
		Name: o.Name(), File: o.Path, Began: o.Began, Ended: o.Ended, Program: o.Start.Program, Command: o.Start.Command,
		Counts: o.Counts, CardNumbers: append([]string{}, o.Cards...), Controllers: append([]string{}, o.Controllers...),
	}
	if o.Err != nil {
		summary.Error = o.Err.Error()
	}
	return summary
}

type filter struct{ card, controller, date string }

func listCommand(app *cli.App) *cobra.Command {
	var wanted filter
	command := &cobra.Command{
		Use:   "list",
		Short: "List the recorded sessions, the latest first",
		Long: "List the sessions in sessions.dir, the latest first. A session must match every\n" +
			"filter that is given. A card counts whether it was read or seen at a gate.",
		Example: "  farescope session list --card 20010003\n  farescope session list --controller gate-3 --date yesterday",
		Args:    cli.Arguments(0, 0),
		RunE:    func(*cobra.Command, []string) error { return list(app, wanted) },
	}
	flags := command.Flags()
	flags.StringVar(&wanted.card, "card", "", "only sessions with this card `NUMBER` or UID, or its last four digits or more")
	flags.StringVar(&wanted.controller, "controller", "", "only sessions with this controller's `NAME` or address")
	flags.StringVar(&wanted.date, "date", "", "only sessions on this `DATE`: 2026-06-01, 2026-06, today, yesterday or FIRST..LAST")
	return command
}

func list(app *cli.App, wanted filter) error {
	period, err := history.ParsePeriod(wanted.date, app.Now())
	if wanted.date != "" && err != nil {
		return fmt.Errorf("--date: %w", err)
	}
	catalogue := history.Catalogue{Folder: app.Settings.Sessions.Folder()}
	found, err := catalogue.List()
	if err != nil {
		return err
	}
	total := len(found)
	found = slices.DeleteFunc(found, func(o history.Overview) bool {
		if o.Err != nil && wanted != (filter{}) {
			app.Tell(render.MarkWarning, "Not searched: "+o.Err.Error())
		}
		return (wanted.card != "" && !o.HasCard(wanted.card)) || (wanted.date != "" && !o.During(period)) ||
			(wanted.controller != "" && !o.HasController(wanted.controller))
	})
	switch {
	case total == 0:
		app.Tell(render.MarkInfo, "No session has been recorded in "+catalogue.Folder+".")
	case len(found) == 0:
		app.Tell(render.MarkInfo, fmt.Sprintf("No session matches, of the %d in %s.", total, catalogue.Folder))
	}
	result := listJSON{FormatVersion: render.FormatVersion, Folder: catalogue.Folder, Sessions: []summaryJSON{}}
	var rows [][]render.Line
	for _, overview := range found {
		result.Sessions = append(result.Sessions, newSummaryJSON(overview))
		rows = append(rows, []render.Line{render.Text(render.Strong, overview.Name()), render.Text(render.Dim, overview.Start.Command), overview.Gist()})
	}
	return app.Show(result, render.Table(rows, app.Width()))
}
