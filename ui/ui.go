// Package ui is everything that a person touches: the command line and the
// workbench.
package ui

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/muesli/termenv"
	"github.com/spf13/cobra"

	"farescope/devices/pcsc"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/doctor"
	"farescope/ui/internal/termguard"
)

// Main runs farescope with the process's arguments and returns its exit status.
func Main() int {
	termguard.Restore()
	// Older Windows consoles obey colour codes only when asked; elsewhere this does nothing.
	if restore, err := termenv.EnableVirtualTerminalProcessing(termenv.NewOutput(os.Stdout)); err == nil {
		defer func() { _ = restore() }()
	}
	// With this, a closed pipe is an error from Write, which ends a command quietly.
	signal.Ignore(syscall.SIGPIPE)
	cobra.MousetrapHelpText = "" // a double click on Windows opens the workbench

	app := cli.NewApp(os.Stdin, os.Stdout, os.Stderr)
	return int(app.Run(context.Background(), newRoot(app), os.Args[1:]))
}

func newRoot(app *cli.App) *cobra.Command {
	root := app.Root()
	root.Use = "farescope [FILE]"
	root.Short = "A diagnostic workbench for fare equipment"
	root.Long = "farescope says what is wrong with a fare card, a garage file, a gate controller\n" +
		"or an electronic ticket, and which bytes say so.\n\n" +
		"Without a command it opens the workbench, on FILE if one is given.\n" +
		"\"farescope demo\" tries it without any hardware."
	root.Args = cli.Arguments(0, cli.Unlimited)
	root.RunE = func(command *cobra.Command, args []string) error { return runWorkbench(app, command, args) }
	root.Version = version()
	for _, area := range areas {
		root.AddCommand(area.command(app))
	}
	root.AddCommand(demoCommand(app), doctor.New(app, pcsc.System()), versionCommand(app))
	return root
}
