package ui

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

func demoCommand(app *cli.App) *cobra.Command {
	var samples string
	command := &cobra.Command{
		Use:   "demo",
		Short: "Open the workbench on a virtual reader, sample files and a simulated controller",
		Long: "Open the workbench on a virtual reader, sample files and a controller simulated\n" +
			"on loopback. It needs no hardware and leaves nothing behind.",
		Example: "  farescope demo\n  farescope demo --samples samples",
		Args:    cli.Arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			if samples != "" {
				return saveSamples(app, samples)
			}
			folder, err := os.MkdirTemp("", "farescope-demo-")
			if err != nil {
				return fmt.Errorf("the demo needs a temporary folder (%w); set TMPDIR to one that you may write to", err)
			}
			defer func() { _ = os.RemoveAll(folder) }()
			app.Configure(demoSettings(app.Settings.Display, folder), command)
			defer func() { _ = app.Journal.Close() }() // Windows will not remove an open file
			return showPanes(app, demoPanes(folder), folder)
		},
	}
	command.Flags().StringVar(&samples, "samples", "", "only write the sample files, to the new `FOLDER`, to try the commands on")
	return command
}

// demoSettings leave out the user's keys, tables, controllers and sessions.
func demoSettings(display settings.Display, folder string) settings.Settings {
	isolated := settings.Defaults()
	isolated.Display = display
	isolated.Sessions.Dir = settings.Path(filepath.Join(folder, "sessions"))
	return isolated
}

func demoPanes(folder string) paneMaker {
	return func(a area, host *tui.Host) (tui.Pane, error) { return a.demo(host, folder) }
}

func saveSamples(app *cli.App, folder string) error {
	if entries, _ := os.ReadDir(folder); len(entries) > 0 {
		return fmt.Errorf("%s already holds files; name a new or empty folder", folder)
	}
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return fmt.Errorf("%w; name a folder that you may write to", err)
	}
	host := tui.NewHost(demoSettings(app.Settings.Display, folder))
	return withPanes(host, demoPanes(folder), func([]tui.Pane) error {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return err
		}
		saved := struct {
			FormatVersion int      `json:"format_version"`
			Files         []string `json:"files"`
		}{FormatVersion: render.FormatVersion}
		var lines []render.Line
		for _, entry := range entries {
			path := filepath.Join(folder, entry.Name())
			saved.Files, lines = append(saved.Files, path), append(lines, render.Text(render.Plain, path))
		}
		return app.Show(saved, lines)
	})
}
