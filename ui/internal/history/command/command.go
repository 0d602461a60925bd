// Package command is the session commands.
package command

import (
	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/history"
)

// New makes the session command, which decodes entries through the reviewers.
func New(app *cli.App, reviewers []history.Reviewer) *cobra.Command {
	return cli.Group("session", "List, show and export recorded diagnostic sessions",
		listCommand(app), showCommand(app, reviewers), exportCommand(app, reviewers))
}

const aboutFile = "FILE is a journal, a name from \"session list\" (or a part that only one name\n" +
	"has), \"last\" for the latest session, or \"-\" for standard input."

func open(app *cli.App, argument string) (*history.Journal, error) {
	path, err := history.Find(argument, app.Settings.Sessions.Folder())
	if err != nil {
		return nil, err
	}
	return history.Open(path, app.In)
}
