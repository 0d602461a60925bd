package ui

import (
	"slices"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// area is one kind of equipment: its commands, its pane and its formats.
type area struct {
	command func(*cli.App) *cobra.Command
	pane    func(*tui.Host) (tui.Pane, error)
	// demo makes the same pane on stand-in devices, with sample files that it
	// writes to a temporary folder.
	demo func(host *tui.Host, folder string) (tui.Pane, error)
	// review decodes a recorded entry again, with today's decoders and unmasked.
	// It is false for another area's entry, and may be nil.
	review     func(settings.Settings, sessions.Entry) (decoders.Report, bool)
	references func() []decoders.Reference
}

// equipment is the areas that inspect something, in the order of their tabs.
var equipment = []area{cardArea, rioArea, iacArea, bpeArea}

var areas = append(slices.Clone(equipment), historyArea)
