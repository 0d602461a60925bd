package command

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// outFlags are those of every command that writes a dump.
type outFlags struct{ card.Target }

// declare adds --out, with the flags that go with it.
func (f *outFlags) declare(command *cobra.Command) {
	command.Flags().StringVar(&f.Path, "out", "", "save the card as `DUMP`: "+card.DumpExtensions)
	f.declareFormat(command)
}

func (f *outFlags) declareFormat(command *cobra.Command) {
	command.Flags().StringVar(&f.Format, "format", "", "write this `FORMAT`, whatever the extension: "+card.DumpFormats)
	command.Flags().BoolVar(&f.Replace, "force", false, "replace a file that is there")
	var formats []string
	for _, format := range dumpfile.Writable() {
		formats = append(formats, string(format))
	}
	_ = command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
}

// check finds every fault in the flags before the work is done.
func (f *outFlags) check() error {
	switch {
	case f.Path != "":
		return f.Check()
	case f.Format != "":
		return errors.New("--format is that of the dump to save; name its file with --out")
	default:
		return nil
	}
}

// save never lets a read that was cut short replace an earlier dump.
func (f *outFlags) save(app *cli.App, read mifare.Card, finished bool) error {
	if f.Path == "" {
		return nil
	}
	if !finished && input.CheckTarget(f.Path, false) != nil {
		app.Tell(render.MarkWarning, f.Path+" was left as it is, because the read was cut short.")
		return nil
	}
	saved, err := f.Save(read)
	if err == nil {
		app.Tell(saved.Notice())
	}
	return err
}

type convertJSON struct {
	FormatVersion int                  `json:"format_version"`
	From          dumpfile.Format      `json:"from"`
	To            dumpfile.Format      `json:"to"`
	Path          string               `json:"path"`
	LostBytes     int                  `json:"lost_bytes"`
	Findings      []render.FindingJSON `json:"findings"`
}

func convertCommand(app *cli.App) *cobra.Command {
	var out outFlags
	var number int
	command := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a dump in another format",
		Long: "Read a dump in any format, or - for standard input, and write it in the format\n" +
			"that OUT's extension names: .mfd, .bin or .dump for a raw image, .eml, .json for\n" +
			"Proxmark, .mct for MifareClassicTool, or .nfc for Flipper.\n\n" +
			"Only .mct and .nfc can mark bytes as unknown; the others get zeros, with a\n" +
			"warning. Keys and personal data are written unmasked, for you alone to read.",
		Example: "  farescope card convert zibo-ordinary.mfd ordinary.nfc\n" +
			"  farescope card convert export.json second.txt --card 2 --format mct",
		Args: cli.Arguments(2, 2),
		RunE: func(_ *cobra.Command, args []string) error {
			out.Path = args[1]
			if err := out.Check(); err != nil {
				return err
			}
			dump, err := card.ReadDump(args[0], app.In, number)
			if err != nil {
				return err
			}
			saved, err := out.Save(dump.Card)
			if err != nil {
				return err
			}
			return showConverted(app, dump, saved)
		},
	}
	out.declareFormat(command)
	command.Flags().IntVar(&number, "card", 0, "take card `N` of a file that holds several")
	return command
}

func showConverted(app *cli.App, dump dumpfile.Dump, saved card.Saved) error {
	findings := slices.Concat(dump.Findings, saved.Findings)
	for _, finding := range findings {
		app.Tell(render.SeverityMark(finding.Severity), strings.TrimSpace(finding.Message+". "+finding.Advice))
	}
	result := convertJSON{render.FormatVersion, dump.Format, saved.Format, saved.Path, saved.Lost, render.FindingsJSON(findings)}
	return app.Show(result, render.MarkGood.Glyph().Add(render.Plain, " "+saved.Sentence()).Wrap(app.Width(), 2))
}
