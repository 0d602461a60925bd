// Package command is "farescope bpe" and its subcommands.
package command

import (
	"github.com/spf13/cobra"

	"farescope/decoders"
	decoder "farescope/decoders/bpe"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/settings"
)

// New makes the group of commands.
func New(app *cli.App) *cobra.Command {
	return cli.Group("bpe", "Check Brazilian electronic tickets (BP-e) and build their QR codes", checkCommand(app), qrCommand(app))
}

type checkFlags struct {
	certificate string
	brief       bool
}

func checkCommand(app *cli.App) *cobra.Command {
	var flags checkFlags
	command := &cobra.Command{
		Use:   "check FILE|FOLDER|URL|KEY...",
		Short: "Inspect a ticket, its QR code or an event, and name the rejection",
		Long: "Judge a BP-e by the twelve rules of Nota Técnica 2017/001, and check its access\n" +
			"key, its QR text and its signatures. Nothing is sent, and no URL is opened.\n\n" +
			"Give a ticket's or an event's XML, a PNG or JPEG of the QR code, the QR text in\n" +
			"quotes, an access key, or - for standard input. A folder, or several of these,\n" +
			"gives a line for each and a summary.\n\n" +
			"Limits: 2 MiB of XML nested 32 deep, a picture of 32 MiB and 25 megapixels, and\n" +
			"20,000 files in a folder.",
		Example: "  farescope bpe check bpe-rejected.xml --brief\n" +
			"  farescope bpe check bpe-qr.png --cert bpe-good.xml\n" +
			"  farescope bpe check 4324 0611 2223 3300 0181 6300 1000 0010 0127 0411 0013",
		Args: cli.Arguments(1, cli.Unlimited),
		RunE: func(_ *cobra.Command, args []string) error { return flags.run(app, joinKeyGroups(args)) },
	}
	set := command.Flags()
	set.StringVar(&flags.certificate, "cert", "", "verify the QR code's sign with the certificate in `FILE`: PEM, DER or a signed ticket")
	set.String("municipalities", "", "decide rule 433 by the IBGE codes in this CSV `FILE`")
	set.BoolVar(&flags.brief, "brief", false, "leave out the fields and official wordings, and a folder's tickets that pass")
	settings.Bind(set, "municipalities", "bpe.municipalities")
	return command
}

func (f checkFlags) run(app *cli.App, args []string) (err error) {
	var options decoder.Options
	if options.Municipalities, err = bpe.LoadMunicipalities(app.Settings.BPe); err != nil {
		return err
	}
	if f.certificate != "" {
		if options.Certificate, err = bpe.LoadCertificate(f.certificate); err != nil {
			return err
		}
	}
	if len(args) > 1 || isFolder(args[0]) {
		return f.checkMany(app, args, options)
	}
	report, err := inspectArgument(app, args[0], options)
	if err != nil {
		return err
	}
	report = app.Visible(report)
	return app.Conclude(report.Verdict, newReportJSON(report), reportText(report, f.brief, app.Width()))
}

func inspectArgument(app *cli.App, argument string, options decoder.Options) (decoders.Report, error) {
	specimen, err := loadArgument(app, argument)
	if err != nil {
		return decoders.Report{}, err
	}
	return specimen.Inspect(options)
}
