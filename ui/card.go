package ui

import (
	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/dumpfile"
	"farescope/decoders/zibo"
	"farescope/devices/pcsc"
	"farescope/ui/internal/card"
	"farescope/ui/internal/card/command"
	"farescope/ui/internal/card/pane"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/tui"
)

var cardArea = area{
	command: func(app *cli.App) *cobra.Command { return command.New(app, pcsc.System()) },
	pane:    func(host *tui.Host) (tui.Pane, error) { return pane.New(host, pcsc.System()), nil },
	demo:    func(host *tui.Host, folder string) (tui.Pane, error) { return pane.NewDemo(host, folder) },
	review:  card.Review,
	references: func() []decoders.Reference {
		return append(cards.References(), zibo.RecordsReference(), dumpfile.Reference())
	},
}
