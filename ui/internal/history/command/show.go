package command

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
)

type showJSON struct {
	FormatVersion int                  `json:"format_version"`
	Verdict       decoders.Verdict     `json:"verdict"` // on the journal, not on what it records
	Summary       summaryJSON          `json:"summary"`
	Findings      []render.FindingJSON `json:"findings"`
	Entries       []json.RawMessage    `json:"entries"`
}

func showCommand(app *cli.App, reviewers []history.Reviewer) *cobra.Command {
	var line int
	command := &cobra.Command{
		Use:   "show FILE",
		Short: "Print a session's timeline, or one entry's fields and bytes",
		Long: "Print a session's timeline, each entry after its line in the journal. Damaged\n" +
			"lines are reported and the rest is shown. The exit status is 0 whenever the\n" +
			"journal opens, whatever failed in the session.\n\n" + aboutFile,
		Example: "  farescope session show last\n  farescope session show session.jsonl --line 2",
		Args:    cli.Arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			journal, err := open(app, args[0])
			if err != nil {
				return err
			}
			panel := history.NewPanel(app.Settings, reviewers)
			switch {
			case command.Flags().Changed("line"):
				return showEntry(app, panel, journal, line)
			case app.JSON:
				return showAsJSON(app, panel, journal)
			default:
				return app.Print(timeline(journal, app.Width())...)
			}
		},
	}
	command.Flags().IntVar(&line, "line", 0, "decode only the entry on line `N`")
	return command
}

// showAsJSON gives each entry one line, as the journal does. Indenting a long
// session would take several times as long as reading it.
func showAsJSON(app *cli.App, panel history.Panel, journal *history.Journal) error {
	findings := journal.Findings()
	var head bytes.Buffer
	err := render.JSON(&head, showJSON{
		FormatVersion: render.FormatVersion, Verdict: decoders.VerdictOf(findings), Summary: newSummaryJSON(journal.Overview),
		Findings: render.FindingsJSON(findings), Entries: []json.RawMessage{},
	})
	if err != nil {
		return err
	}
	const end = "]\n}\n"
	out := bufio.NewWriterSize(app.Out, 64<<10) // Flush reports any failure to write
	_, _ = out.Write(bytes.TrimSuffix(head.Bytes(), []byte(end)))
	separator := "\n    "
	for _, entry := range journal.Entries {
		line, err := entryJSON(app, panel, journal, entry)
		if err != nil {
			return fmt.Errorf("line %d cannot be written as JSON (%w); mend or remove it in a copy of the journal", entry.Line, err)
		}
		_, _ = out.WriteString(separator)
		_, _ = out.Write(line)
		separator = ",\n    "
	}
	_, _ = out.WriteString("\n  " + end)
	return out.Flush()
}

func entryJSON(app *cli.App, panel history.Panel, journal *history.Journal, entry sessions.Entry) (line json.RawMessage, err error) {
	if line = entry.Raw; !app.Reveal {
		line, err = panel.MaskedJSON(journal, entry)
	}
	if err != nil || !slices.ContainsFunc(line, func(b byte) bool { return b < ' ' || b > '~' }) {
		return line, err
	}
	var safe bytes.Buffer
	err = render.JSONLine(&safe, line)
	return bytes.TrimSpace(safe.Bytes()), err
}

func timeline(journal *history.Journal, width int) []render.Line {
	overview := journal.Overview
	digits := 0
	if count := len(journal.Entries); count > 0 {
		digits = len(strconv.Itoa(journal.Entries[count-1].Line))
	}
	var rows []render.Line
	for _, entry := range journal.Entries {
		row := render.Textf(render.Dim, "  %*d  ", digits, entry.Line).Join(overview.Row(entry))
		rows = append(rows, row.Wrap(width, digits+len(overview.Clock(entry))+len("     received x "))...)
	}
	return slices.Concat(
		render.Text(render.Strong, "Session "+overview.Name()+"  ").Join(overview.Gist()).Wrap(width, 2),
		render.Section("", render.Facts(overview.Facts(), width)),
		render.Section("Timeline", rows),
		render.Section("Damage to the journal", render.Findings(journal.Findings(), width)),
	)
}

func showEntry(app *cli.App, panel history.Panel, journal *history.Journal, line int) error {
	index := slices.IndexFunc(journal.Entries, func(entry sessions.Entry) bool { return entry.Line == line })
	if index < 0 {
		return fmt.Errorf("line %d of %s holds no entry; take a number from the timeline, which is shown without --line", line, journal.Overview.Path)
	}
	entry, width := journal.Entries[index], app.Width()
	review := panel.Review(journal, entry)
	report := app.Visible(review.Report)
	lines := slices.Concat(history.Banner(entry).Wrap(width, 2), render.Section("", render.Facts(history.Facts(entry), width)))
	if caveat := review.Caveat(entry); caveat != "" {
		lines = append(lines, render.Section("", render.Paragraphs(render.Warn, caveat, width))...)
	}
	return app.Show(render.NewReportJSON(report), slices.Concat(lines,
		render.Section("Summary", render.Facts(report.Summary, width)),
		render.Section("Checks", render.Checks(report.Checks, width)),
		render.Section("Findings", render.Findings(report.Findings, width)),
		render.Section("Fields", render.Fields(report.Fields, width)),
		render.Section("Bytes", render.HexDump(report.Bytes, report.Fields)),
	))
}
