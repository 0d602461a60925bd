package command

import (
	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/devices/pcsc"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
)

type readersJSON struct {
	FormatVersion int          `json:"format_version"`
	Backend       string       `json:"backend"`
	Readers       []readerJSON `json:"readers"`
}

type readerJSON struct {
	Name     string `json:"name"`
	HasCard  bool   `json:"has_card"`
	CardType string `json:"card_type,omitempty"`
	ATR      string `json:"atr,omitempty"`
	InUse    bool   `json:"in_use"`
	Chosen   bool   `json:"chosen"`
}

func readersCommand(app *cli.App, service pcsc.Service) *cobra.Command {
	return &cobra.Command{
		Use:     "readers",
		Short:   "List the PC/SC readers and the cards on them",
		Long:    "List the PC/SC readers, the card on each, and the one that \"card read\" would use.\nNothing is sent to a card.",
		Example: "  farescope card readers",
		Args:    cli.Arguments(0, 0),
		RunE: func(*cobra.Command, []string) error {
			readers, err := service.Readers()
			if err != nil {
				return cli.DeviceTrouble(err)
			}
			chosen, err := pcsc.Choose(readers, app.Settings.Card.Reader)
			if err != nil {
				app.Tell(render.MarkWarning, err.Error())
			}
			listing := readersJSON{FormatVersion: render.FormatVersion, Backend: service.Name()}
			var rows [][]render.Line
			for _, reader := range readers {
				entry := readerJSON{
					Name: reader.Name, HasCard: reader.HasCard, CardType: reader.CardType(),
					ATR: decoders.Bytes{Data: reader.ATR}.Hex(), InUse: reader.InUse, Chosen: reader.Name == chosen.Name,
				}
				listing.Readers, rows = append(listing.Readers, entry), append(rows, entry.row())
			}
			footer := render.Textf(render.Dim, "▸ is the reader that card read uses. Back end: %s.", service.Name())
			return app.Show(listing, append(render.Table(rows, app.Width()), render.Section("", footer.Wrap(app.Width(), 0))...))
		},
	}
}

func (r readerJSON) row() []render.Line {
	name, state := render.Text(render.Plain, "  "+r.Name), render.Text(render.Dim, "no card")
	if r.Chosen {
		name = render.Text(render.Strong, "▸ "+r.Name)
	}
	if r.HasCard {
		state = render.Text(render.Good, r.CardType)
	}
	if r.InUse {
		state = state.Add(render.Warn, ", held by another program")
	}
	return []render.Line{name, state}
}
