package ui

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/history"
	"farescope/ui/internal/history/command"
	"farescope/ui/internal/history/pane"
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
	absolute, err := filepath.Abs(folder)
	earlier, kept := fixtures.Session(absolute), filepath.Join(folder, "sessions")
	if err := errors.Join(err,
		os.WriteFile(filepath.Join(folder, "session.jsonl"), earlier, 0o600),
		os.MkdirAll(kept, 0o700),
		os.WriteFile(filepath.Join(kept, fixtures.SessionFile), earlier, 0o600),
	); err != nil {
		return nil, fmt.Errorf("the demo cannot write its session (%w); set TMPDIR to a folder that has room", err)
	}
	return pane.New(host, reviewers()), nil
}
