package ui

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/tui"
)

func runWorkbench(app *cli.App, root *cobra.Command, args []string) error {
	if len(args) > 0 && isMistypedCommand(args[0]) {
		return fmt.Errorf("%q is neither a command nor a file; did you mean \"farescope %s\"?", args[0], cli.NearestCommand(root, args[0]))
	}
	if err := cli.Arguments(0, 1)(root, args); err != nil {
		return err
	}
	folder := "."
	if len(args) > 0 {
		folder = filepath.Dir(args[0])
	}
	return showPanes(app, func(a area, host *tui.Host) (tui.Pane, error) { return a.pane(host) }, folder, args...)
}

func isMistypedCommand(word string) bool {
	_, err := os.Lstat(word)
	return err != nil && !strings.ContainsAny(word, `./\`)
}

// paneMaker makes an area's pane, for real or for the demo.
type paneMaker func(area, *tui.Host) (tui.Pane, error)

// withPanes lends every area's pane, and then releases the devices they hold.
func withPanes(host *tui.Host, makePane paneMaker, use func([]tui.Pane) error) error {
	var panes []tui.Pane
	for _, area := range areas {
		pane, err := makePane(area, host)
		if err != nil {
			return err
		}
		if closer, holdsDevice := pane.(io.Closer); holdsDevice {
			defer func() { _ = closer.Close() }()
		}
		panes = append(panes, pane)
	}
	return use(panes)
}

// showPanes runs the workbench with its picker in a folder, and a file open if
// one is given.
func showPanes(app *cli.App, makePane paneMaker, folder string, files ...string) error {
	host := tui.NewHost(app.Settings)
	host.Revealed, host.Journal = app.Reveal, app.Journal
	return withPanes(host, makePane, func(panes []tui.Pane) error {
		frame := tui.NewFrame(host, app.Theme(app.Out), panes...)
		frame.BrowseFrom(folder)
		for _, file := range files {
			if err := frame.StartWith(file); err != nil {
				return err
			}
		}
		terminal, isFile := app.Out.(*os.File)
		if !isFile || cli.TerminalWidth(terminal) == 0 || app.JSON {
			return errors.New("the workbench needs a terminal; for text or JSON, use a command from farescope --help")
		}
		return frame.Run(terminal)
	})
}
