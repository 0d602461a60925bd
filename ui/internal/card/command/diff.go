package command

import (
	"errors"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

func diffCommand(app *cli.App) *cobra.Command {
	var layoutName string
	command := &cobra.Command{
		Use:   "diff BEFORE AFTER",
		Short: "Compare two dumps field by field",
		Long: "Show each field that differs between two dumps, which may be in any formats.\n" +
			"Of a key, PIN or personal datum it says only that it differs, unless you give\n" +
			"--reveal.\n\n" +
			"The exit status is 0 if they are the same, 1 if they differ, and 4 if only blocks\n" +
			"that were not read could differ. A key that either dump lacks is left out.",
		Example: "  farescope card diff zibo-ordinary.mfd zibo-locked.mfd\n" +
			"  farescope card diff before.nfc after.mfd --json",
		Args: cli.Arguments(2, 2),
		RunE: func(_ *cobra.Command, args []string) error {
			reports, err := inspectBoth(app, [2]string(args), layoutName)
			if err != nil {
				return err
			}
			return concludeDiff(app, card.Compare(reports[0], reports[1], app.Reveal))
		},
	}
	command.Flags().StringVar(&layoutName, "layout", string(cards.Auto), "read both cards by this `LAYOUT`")
	command.Flags().String("base-year", "", "the `YEAR` that a Catalan card's dates count from")
	settings.Bind(command.Flags(), "base-year", "catalan.base_year")
	return command
}

func inspectBoth(app *cli.App, paths [2]string, layoutName string) (reports [2]decoders.Report, err error) {
	layout, err := cards.ParseLayout(layoutName)
	if err != nil {
		return reports, err
	}
	if paths == [2]string{"-", "-"} {
		return reports, errors.New("standard input can stand for only one of the dumps; name a file for the other")
	}
	chosen := app.Settings
	chosen.Zibo.Blacklist, chosen.Catalan.Blacklist = "", "" // they change no field
	terms, err := card.LoadTerms(chosen, layout, app.Now())
	if err != nil {
		return reports, err
	}
	for i, path := range paths {
		specimen, err := card.LoadDump(path, app.In)
		if err != nil {
			return reports, err
		}
		for _, finding := range specimen.Findings {
			app.Tell(render.SeverityMark(finding.Severity), path+": "+finding.Message+".")
		}
		reports[i] = specimen.Inspect(terms)
	}
	return reports, nil
}

type diffJSON struct {
	FormatVersion int               `json:"format_version"`
	Verdict       decoders.Verdict  `json:"verdict"`
	Headline      string            `json:"headline"`
	Changes       []card.ChangeJSON `json:"changes"`
	UnreadBlocks  []int             `json:"unread_blocks"`
}

func concludeDiff(app *cli.App, diff card.Diff) error {
	mark, word := render.MarkUnknown, "UNDECIDED"
	switch diff.Verdict() {
	case decoders.Pass:
		mark, word = render.MarkGood, "SAME"
	case decoders.Fail:
		mark, word = render.MarkWarning, "DIFFERENT"
	}
	lines := mark.Glyph().Addf(mark.Role(), " %s  ", word).Add(render.Strong, diff.Headline()).Wrap(app.Width(), 2)
	result := diffJSON{render.FormatVersion, diff.Verdict(), diff.Headline(), diff.JSON(), append([]int{}, diff.Unread...)}
	return app.Conclude(diff.Verdict(), result, append(lines, render.Section("", diff.Lines(app.Width()))...))
}
