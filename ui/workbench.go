package ui

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

func runWorkbench(app *cli.App, root *cobra.Command, args []string) error {
	if len(args) > 0 && isMistypedCommand(args[0]) {
		return fmt.Errorf("%q is neither a command nor a file; did you mean \"farescope %s\"?", args[0], cli.NearestCommand(root, args[0]))
	}
	if err := cli.Arguments(0, 1)(root, args); err != nil {
		return err
	}
	build := func(a area, host *tui.Host) (tui.Pane, error) { return a.pane(host) }
	return showPanes(app, build, func(frame *tui.Frame) error {
		if len(args) == 0 {
			return nil
		}
		frame.BrowseFrom(filepath.Dir(args[0]))
		return frame.StartWith(args[0])
	})
}

func isMistypedCommand(word string) bool {
	_, err := os.Lstat(word)
	return err != nil && !strings.ContainsAny(word, `./\`)
}

func demoCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "demo",
		Short: "Open the workbench on a virtual reader, sample files and a simulated controller",
		Long: "Open the workbench on a virtual reader, sample files and a controller simulated\n" +
			"on loopback. It needs no hardware and leaves nothing behind.",
		Args: cli.Arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			folder, err := os.MkdirTemp("", "farescope-demo-")
			if err != nil {
				return fmt.Errorf("the demo needs a temporary folder (%w); set TMPDIR to one that you may write to", err)
			}
			defer func() { _ = os.RemoveAll(folder) }()
			// The user's keys, tables and controllers have no part in the demo.
			isolated := settings.Defaults()
			isolated.Display = app.Settings.Display
			isolated.Sessions.Dir = settings.Path(filepath.Join(folder, "sessions"))
			app.Configure(isolated, command)
			defer func() { _ = app.Journal.Close() }() // Windows will not remove an open file
			build := func(a area, host *tui.Host) (tui.Pane, error) { return a.demo(host, folder) }
			return showPanes(app, build, func(frame *tui.Frame) error {
				frame.BrowseFrom(folder)
				return nil
			})
		},
	}
}

func showPanes(app *cli.App, build func(area, *tui.Host) (tui.Pane, error), prepare func(*tui.Frame) error) error {
	host := tui.NewHost(app.Settings)
	host.Revealed, host.Journal = app.Reveal, app.Journal
	host.Clipboard = func(text string) { _, _ = io.WriteString(app.Out, ansi.SetSystemClipboard(text)) }
	var panes []tui.Pane
	for _, area := range areas {
		pane, err := build(area, host)
		if err != nil {
			return err
		}
		if closer, holdsDevice := pane.(io.Closer); holdsDevice {
			defer func() { _ = closer.Close() }()
		}
		panes = append(panes, pane)
	}
	frame := tui.NewFrame(host, app.Theme(app.Out), panes...)
	if err := prepare(frame); err != nil {
		return err
	}
	if cli.TerminalWidth(app.Out) == 0 || app.JSON {
		return errors.New("the workbench needs a terminal; for text or JSON, use a command from farescope --help")
	}
	options := []tea.ProgramOption{tea.WithAltScreen(), tea.WithOutput(app.Out)}
	if app.Settings.Display.Mouse {
		options = append(options, tea.WithMouseCellMotion())
	}
	if _, err := tea.NewProgram(frame, options...).Run(); err != nil && !errors.Is(err, tea.ErrInterrupted) {
		return fmt.Errorf("the workbench stopped: %w", err)
	}
	return nil
}
