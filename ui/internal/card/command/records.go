package command

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/zibo"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
)

type recordsFlags struct {
	brief  bool
	chosen []int
}

func recordsCommand(app *cli.App) *cobra.Command {
	var flags recordsFlags
	command := &cobra.Command{
		Use:   "records FILE",
		Short: "Decode a Zibo terminal's 32-byte transaction records",
		Long: "List the rides, staff swipes, blacklisted cards and bus identities that a Zibo\n" +
			"terminal recorded, add them up, and find the gaps in its sequence of rides.\n" +
			"FILE is binary or hex text, or - for standard input. TACs are not verified.",
		Example: "  farescope card records zibo-bus-030512.rec\n" +
			"  farescope card records zibo-bus-030512.rec --show 4",
		Args: cli.Arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			records, err := card.LoadRecords(args[0], app.In)
			if err != nil {
				return err
			}
			return flags.conclude(app, records)
		},
	}
	command.Flags().BoolVar(&flags.brief, "brief", false, "give only the totals and findings")
	command.Flags().IntSliceVar(&flags.chosen, "show", nil, "give only record `N`, with its fields; may be repeated")
	return command
}

// listed gives the indexes of the records to show.
func (f *recordsFlags) listed(count int) ([]int, error) {
	var indexes []int
	for _, number := range f.chosen {
		if number < 1 || number > count {
			return nil, fmt.Errorf("this file has no record %d; give --show a number from 1 to %d", number, count)
		}
		indexes = append(indexes, number-1)
	}
	if len(f.chosen) == 0 && !f.brief {
		for index := range count {
			indexes = append(indexes, index)
		}
	}
	return indexes, nil
}

func (f *recordsFlags) conclude(app *cli.App, records *card.Records) error {
	indexes, err := f.listed(len(records.All))
	if err != nil {
		return err
	}
	report := records.Report()
	if !app.JSON {
		return app.Conclude(report.Verdict, nil, f.text(records, indexes, app.Width()))
	}
	return cli.AfterWriting(writeRecordsJSON(app.Out, records, indexes), report.Verdict)
}

func (f *recordsFlags) text(records *card.Records, indexes []int, width int) []render.Line {
	var lines, rows []render.Line
	for _, index := range indexes {
		if len(f.chosen) > 0 {
			lines = append(lines, render.Section(records.RecordTitle(index), recordText(records.All[index], width))...)
		} else {
			rows = append(rows, render.Text(render.Plain, "  ").Join(records.RecordRow(index).Line).Wrap(width, 8)...)
		}
	}
	report := records.Report()
	verdict := render.Verdict(report.Verdict, report.Headline).Wrap(width, 2)
	if len(f.chosen) > 0 {
		return append(verdict, lines...)
	}
	// The list may be long, so the totals and findings come last, where they stay in sight.
	return slices.Concat(verdict, render.Section("Records", rows),
		render.Section("Totals", render.Facts(records.Totals(), width)), render.Section("Findings", firstFindings(report.Findings, width)))
}

func recordText(record zibo.Record, width int) []render.Line {
	const columns = zibo.RecordSize / 2
	node := record.Decode()
	var lines []render.Line
	for start := 0; start < len(record.Data); start += columns {
		row := render.HexRow{Input: decoders.Bytes{Data: record.Data}, Fields: node.Children, Start: start, End: min(start+columns, len(record.Data)), Columns: columns}
		lines = append(lines, render.Textf(render.Dim, "%5d ", start).Join(row.Line()))
	}
	return slices.Concat(lines, render.Fields(node.Children, width), render.Findings(decoders.FindingsOf([]*decoders.Node{node}), width))
}

// firstFindings keeps one fault that runs through a file from burying the others.
func firstFindings(findings []decoders.Finding, width int) []render.Line {
	const mostOfACode = 10
	var lines []render.Line
	counts, hidden := map[string]int{}, 0
	for _, finding := range findings {
		if counts[finding.Code]++; counts[finding.Code] > mostOfACode {
			hidden++
		} else {
			lines = append(lines, render.Finding(finding, 2, width)...)
		}
	}
	if hidden > 0 {
		lines = append(lines, render.Textf(render.Dim, "  and %d more of the same kinds, which --json lists", hidden))
	}
	return lines
}
