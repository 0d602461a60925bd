package ui

import (
	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/history"
	"farescope/ui/internal/history/command"
	"farescope/ui/internal/history/pane"
	"farescope/ui/internal/input"
	"farescope/ui/internal/tui"
)

var historyArea = area{
	command:    func(app *cli.App) *cobra.Command { return command.New(app, reviewers()) },
	pane:       func(host *tui.Host) (tui.Pane, error) { return pane.New(host, reviewers()), nil },
	demo:       historyDemo,
	references: func() []decoders.Reference { return []decoders.Reference{history.Reference()} },
}

func reviewers() []history.Reviewer {
	var all []history.Reviewer
	for _, area := range equipment {
		if area.review != nil {
			all = append(all, area.review)
		}
	}
	return all
}

// historyDemo offers an earlier session both as a file to open and in the list.
func historyDemo(host *tui.Host, folder string) (tui.Pane, error) {
	earlier := fixtures.Session(input.Absolute(folder))
	return pane.New(host, reviewers()), input.WriteSamples(folder, map[string][]byte{"session.jsonl": earlier, "sessions/" + fixtures.SessionFile: earlier})
}
