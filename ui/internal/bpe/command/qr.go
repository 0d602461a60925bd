package command

import (
	"cmp"
	"crypto/rsa"
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	decoder "farescope/decoders/bpe"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/bpe/qrcode"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
)

type qrFlags struct {
	address, environment, signKey, png string
	force, draw                        bool
}

type qrJSON struct {
	FormatVersion int    `json:"format_version"`
	Key           string `json:"key"`
	Text          string `json:"text"`
	Signed        bool   `json:"signed"`
	PNG           string `json:"png,omitempty"`
}

func qrCommand(app *cli.App) *cobra.Command {
	var flags qrFlags
	command := &cobra.Command{
		Use:   "qr KEY|FILE",
		Short: "Build the right QR text for an access key, and draw it",
		Long: "Print the QR text that NT 2017/001 asks for, and draw its code on a terminal.\n" +
			"An off-line key, with 2 in position 35, needs the issuer's private key.\n\n" +
			"Given a ticket's XML or QR code in place of a key, it takes the address and the\n" +
			"environment from that, and makes sure that the private key is the certificate's.",
		Example: "  farescope bpe qr bpe-rejected.xml --png ticket.png\n" +
			"  farescope bpe qr 43240611222333000181630010000010012704110013 \\\n" +
			"    --url https://bpe.example.invalid/qr --env test --sign-key issuer.pem",
		Args: cli.Arguments(1, cli.Unlimited),
		RunE: func(command *cobra.Command, args []string) error {
			args = joinKeyGroups(args)
			if err := cli.Arguments(1, 1)(command, args); err != nil {
				return err
			}
			return flags.run(app, args[0])
		},
	}
	set := command.Flags()
	set.StringVar(&flags.address, "url", "", "the `ADDRESS` of the state's look-up page, which is never opened")
	set.StringVar(&flags.environment, "env", "", "the `ENVIRONMENT`, tpAmb: production (1) or test (2)")
	set.StringVar(&flags.signKey, "sign-key", "", "sign with the RSA private key in this PEM `FILE`, or - for standard input")
	set.StringVar(&flags.png, "png", "", "save the code as a picture in `FILE`, and do not draw it")
	set.BoolVar(&flags.force, "force", false, "let --png replace a file")
	set.BoolVar(&flags.draw, "draw", false, "draw the code even in a pipe, or in a window too small for it")
	_ = command.RegisterFlagCompletionFunc("env", cobra.FixedCompletions([]string{"production", "test"}, cobra.ShellCompDirectiveNoFileComp))
	return command
}

func (f qrFlags) run(app *cli.App, argument string) error {
	specimen, err := loadArgument(app, argument)
	if err != nil {
		return err
	}
	code, err := f.code(specimen)
	if err != nil {
		return err
	}
	signer, err := f.signer(app, specimen)
	if err != nil {
		return err
	}
	text, err := code.Text(signer)
	switch {
	case errors.Is(err, decoder.ErrNeedsSigner):
		return fmt.Errorf("%w; give the issuer's private key with --sign-key", err)
	case errors.Is(err, decoder.ErrNeedsNoSigner):
		return fmt.Errorf("%w; leave out --sign-key", err)
	case err != nil:
		return err
	}
	if f.png != "" {
		if err := bpe.WritePNG(text, f.png, f.force); err != nil {
			return err
		}
		app.Tell(render.MarkGood, "The QR code is in "+f.png+".")
	}
	result := qrJSON{render.FormatVersion, code.Key, text, signer != nil, f.png}
	if err := app.Show(result, []render.Line{render.Text(render.Plain, text)}); err != nil || app.JSON {
		return err
	}
	return f.drawCode(app, text)
}

// code takes from the ticket what the flags leave out. Nothing has a default: a
// wrong address or environment makes a code that looks right.
func (f qrFlags) code(specimen bpe.Specimen) (decoder.QRCode, error) {
	report, err := specimen.Inspect(decoder.Options{})
	if err != nil {
		return decoder.QRCode{}, err
	}
	code := decoder.QRCode{Key: bpe.Fact(report, "key"), Address: cmp.Or(f.address, bpe.QRAddress(report))}
	if code.Address == "" {
		return code, errors.New("the QR text starts with the address of the state's look-up page; give it with --url")
	}
	switch cmp.Or(f.environment, bpe.Fact(report, "environment")) {
	case "1", "production":
		code.Production = true
	case "2", "test":
	default:
		return code, errors.New("the QR text must name the environment; give --env production or --env test")
	}
	return code, nil
}

func (f qrFlags) signer(app *cli.App, specimen bpe.Specimen) (*rsa.PrivateKey, error) {
	if f.signKey == "" {
		return nil, nil
	}
	signer, err := loadPrivateKey(f.signKey, app.In)
	if err != nil {
		return nil, err
	}
	if certificate, err := decoder.ParseCertificate(specimen.Content); err == nil && !signer.PublicKey.Equal(certificate.PublicKey) {
		return nil, fmt.Errorf("%s is not the key of the certificate in %s, so its sign would earn 496; give the key that signed the XML", f.signKey, specimen.Source)
	}
	return signer, nil
}

func (f qrFlags) drawCode(app *cli.App, text string) error {
	width, height := math.MaxInt, math.MaxInt
	if file, ok := app.Out.(*os.File); ok && app.Width() > 0 {
		if columns, rows, err := term.GetSize(file.Fd()); err == nil && rows > 0 {
			width, height = columns, rows-1 // the prompt comes back on the last row
		}
	}
	if !f.draw && (app.Width() == 0 || f.png != "") {
		return nil
	}
	drawing, err := qrcode.Draw(text, styleFor(app), width, height)
	if err != nil {
		return err
	}
	if !f.draw && !drawing.Fits(width, height) {
		app.Tell(render.MarkInfo, drawing.TooBig(width, height)+"; enlarge the window, or save a picture with --png FILE.")
		return nil
	}
	if isUnstyled(app) {
		app.Tell(render.MarkInfo, "Without colour, the code scans only from a light background; for a dark one, add --color always.")
	}
	return app.Print(drawing...)
}

// isUnstyled reports whether the drawing cannot bring its own white.
func isUnstyled(app *cli.App) bool {
	theme := app.Theme(app.Out)
	paper, _ := theme.Escapes(render.Paper)
	ink, _ := theme.Escapes(render.Ink)
	return paper == ink
}

func styleFor(app *cli.App) qrcode.Style {
	switch {
	case !app.Settings.Display.ASCII:
		return qrcode.HalfBlocks
	case isUnstyled(app):
		return qrcode.Hashes
	default:
		return qrcode.Spaces
	}
}
