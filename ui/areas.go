package ui

import (
	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/tui"
)

// area is one kind of equipment: its commands, its pane and its formats.
type area struct {
	command func(*cli.App) *cobra.Command
	pane    func(*tui.Host) (tui.Pane, error)
	// demo makes the same pane on stand-in devices, with sample files that it
	// writes to a temporary folder.
	demo       func(host *tui.Host, folder string) (tui.Pane, error)
	references func() []decoders.Reference
}

// areas are in the order of their tabs.
var areas = []area{cardArea, rioArea, iacArea}
