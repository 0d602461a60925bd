package command

import (
	"bufio"
	"cmp"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
)

// outputBuffer matches a pipe's capacity, so that its reader works while we do.
const outputBuffer = 64 << 10

func dumpCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "dump FILE",
		Short: "Show every field of a garage file: offset, bytes, text and meaning",
		Long: "Show every field of every record of a garage file, with its offset in the record,\n" +
			"its bytes, its text and its meaning. FILE may be - for standard input.\n\n" +
			"A damaged record is flagged and shown, and the dump goes on; the exit status is\n" +
			"then 1. With --json there is one line for each record.",
		Example: "  farescope rio dump rio-day.txt\n" +
			"  farescope rio dump rio-day-damaged.txt --color always | less -R\n" +
			"  farescope rio dump rio-day.txt --json",
		Args: cli.Arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			if args[0] == "-" {
				return dump(app, riocard.NewScanner("standard input", app.In))
			}
			file, _, err := rio.Open(args[0])
			if err != nil {
				return err
			}
			defer func() { _ = file.Close() }()
			return dump(app, riocard.NewScanner(args[0], file))
		},
	}
}

func dump(app *cli.App, scanner *riocard.Scanner) error {
	var (
		out       = bufio.NewWriterSize(app.Out, outputBuffer)
		annotator = newAnnotator(app.Theme(app.Out), app.Width())
		checker   rio.Checker
		tally     rio.Tally
		err       error
	)
	for err == nil && scanner.Scan() {
		record := scanner.Record()
		mark := checker.Check(record)
		tally.Add(record, mark)
		if app.JSON {
			err = writeRecordJSON(out, record)
		} else {
			_, err = out.Write(annotator.annotate(record, mark, checker.Faults))
		}
	}
	if err := cmp.Or(err, out.Flush(), scanner.Err()); err != nil {
		return err
	}
	return concludeDump(app, scanner, tally)
}

func concludeDump(app *cli.App, scanner *riocard.Scanner, tally rio.Tally) error {
	if note, found := scanner.Note(); found {
		app.Tell(render.MarkInfo, note.Message+" ["+note.Code+"]")
	}
	if app.JSON {
		return cli.ExitFor(tally.Verdict())
	}
	return app.Conclude(tally.Verdict(), nil, render.Verdict(tally.Verdict(), tally.Headline()).Wrap(app.Width(), 2))
}

// recordJSON is one line of the dump for scripts.
type recordJSON struct {
	Line     int                  `json:"line"`
	Offset   int64                `json:"offset"`
	Type     *int                 `json:"type"`
	Version  *int                 `json:"version"`
	Name     string               `json:"name"`
	Length   int                  `json:"length"`
	Findings []render.FindingJSON `json:"findings"`
	Fields   []render.FieldJSON   `json:"fields"`
}

func writeRecordJSON(w io.Writer, record *riocard.Record) error {
	leaves := slices.DeleteFunc(slices.Collect(decoders.Walk(record.Nodes())), func(node *decoders.Node) bool {
		return len(node.Children) > 0
	})
	return render.JSONLine(w, recordJSON{
		Line: record.Line, Offset: record.Offset, Type: unlessNone(record.Type), Version: unlessNone(record.Version),
		Name: record.Name(), Length: len(record.Text), Findings: render.FindingsJSON(decoders.FindingsOf(leaves)),
		Fields: render.FieldsJSON(leaves, decoders.Bytes{Data: record.Text}),
	})
}

func unlessNone(number int) *int {
	if number == riocard.None {
		return nil
	}
	return &number
}
