// Package command is "farescope card" and its subcommands.
package command

import (
	"errors"

	"github.com/spf13/cobra"

	"farescope/devices/pcsc"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/settings"
)

// New makes the group of commands, on the readers of a service.
func New(app *cli.App, service pcsc.Service) *cobra.Command {
	return cli.Group("card", "Read and judge MIFARE Classic fare cards",
		readCommand(app, service), showCommand(app), tryCommand(app), readersCommand(app, service),
		convertCommand(app), diffCommand(app), recordsCommand(app))
}

func showCommand(app *cli.App) *cobra.Command {
	var flags reportFlags
	command := &cobra.Command{
		Use:   "show DUMP",
		Short: "Report on a card from its dump",
		Long: "Say whether a terminal would accept the card in a dump, and why not, then show\n" +
			"every sector. DUMP is a raw, .eml, Proxmark, MifareClassicTool, Flipper,\n" +
			"Metrodroid or FareBot dump, told by its content, or - for standard input.",
		Example: "  farescope card show zibo-ordinary.mfd --fare 1.80 --brief\n" +
			"  farescope card show catalan-good.mfd --base-year 2024 --sector 5",
		Args: cli.Arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			specimen, terms, err := flags.load(app, args[0])
			if err != nil {
				return err
			}
			return flags.conclude(app, specimen, specimen.Inspect(terms))
		},
	}
	flags.declare(command)
	return command
}

type readFlags struct {
	reportFlags
	keyFiles []string
	out      outFlags
}

func readCommand(app *cli.App, service pcsc.Service) *cobra.Command {
	var flags readFlags
	command := &cobra.Command{
		Use:   "read",
		Short: "Read the card on a PC/SC reader and report on it",
		Long: "Read the card that lies on a PC/SC reader, say whether a terminal would accept\n" +
			"it, and show every sector. Nothing is ever written to the card.\n\n" +
			"The only keys tried are those in the settings, those in --keys files, and the key\n" +
			"of Zibo's sector 1, which follows from the UID.",
		Example: "  farescope card read --keys depot.keys --brief\n" +
			"  farescope card read --reader ACR122 --keys depot.keys --out rejected.mfd",
		Args: cli.Arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error { return flags.run(app, command, service) },
	}
	flags.declare(command)
	set := command.Flags()
	set.String("reader", "", "use the reader whose `NAME` holds this text")
	settings.Bind(set, "reader", "card.reader")
	set.StringArrayVar(&flags.keyFiles, "keys", nil, "also try the keys in `FILE`, a key file or a dump; may be repeated")
	flags.out.declare(command)
	return command
}

// prepare finds every fault in the arguments before the card is touched.
func (f *readFlags) prepare(app *cli.App) (card.Terms, pcsc.Options, error) {
	terms, err := f.terms(app)
	if err == nil {
		err = f.out.check()
	}
	if err != nil {
		return terms, pcsc.Options{}, err
	}
	chosen := app.Settings.Card
	chosen.KeyFiles = nil
	for _, path := range f.keyFiles {
		chosen.KeyFiles = append(chosen.KeyFiles, settings.Path(path))
	}
	chosen.KeyFiles = append(chosen.KeyFiles, app.Settings.Card.KeyFiles...)
	options, err := card.ReadOptions(chosen)
	return terms, options, err
}

func (f *readFlags) run(app *cli.App, command *cobra.Command, service pcsc.Service) error {
	terms, options, err := f.prepare(app)
	if err != nil {
		return err
	}
	ctx, stop := cli.UntilInterrupted(command.Context())
	defer stop()
	progress := app.Progress()
	options.Progress = func(done, total int) { progress.Update("Reading the card", int64(done), int64(total)) }
	reading, trouble := pcsc.Read(ctx, service, options)
	progress.Clear()
	if errors.Is(trouble, pcsc.ErrNotClassic) {
		return trouble
	}
	if reading == nil {
		return cli.DeviceTrouble(trouble)
	}
	specimen := card.FromReading(reading)
	report := specimen.Inspect(terms)
	app.Record(specimen.Entry(report, terms, "", app.Settings.Sessions))
	saveFailure := f.out.save(app, reading.Card, trouble == nil)
	conclusion := f.conclude(app, specimen, report)
	switch {
	case trouble != nil:
		return cli.DeviceTrouble(errors.Join(trouble, saveFailure))
	case saveFailure != nil:
		return saveFailure
	default:
		return conclusion
	}
}
