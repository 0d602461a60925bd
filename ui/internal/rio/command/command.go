// Package command holds the "rio" commands.
package command

import (
	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
)

// New makes the group of commands for Rio Card garage files.
func New(app *cli.App) *cobra.Command {
	return cli.Group("rio", "Inspect Rio Card garage files", dumpCommand(app))
}
