package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio/depot"
	"farescope/ui/internal/rio/export"
)

type exportFlags struct {
	types       []string
	format, out string
	force       bool
}

func exportCommand(app *cli.App) *cobra.Command {
	var flags exportFlags
	command := &cobra.Command{
		Use:   "export PATH...",
		Short: "Write one record type as a table: CSV, JSON Lines or an Excel workbook",
		Long: "Write the records of one type as a table, with the columns of all its versions.\n" +
			"Money is in reais in CSV and xlsx, and in centavos in JSON Lines. For Excel use\n" +
			"xlsx, which keeps long identifiers whole. Without --type, a workbook has a sheet\n" +
			"for every type.\n\n" +
			"A damaged record keeps its row, without the values that cannot be trusted, and\n" +
			"the exit status is 1.\n\n" + aboutPaths,
		Example: "  farescope rio export rio-day.txt --type 2 --format csv\n" +
			"  farescope rio export Mercury.001 --type 5 --format jsonl\n" +
			"  farescope rio export Mercury.001 --out depot.xlsx",
		Args: cli.Arguments(1, cli.Unlimited),
		RunE: func(command *cobra.Command, args []string) error { return flags.run(command.Context(), app, args) },
	}
	set := command.Flags()
	set.StringSliceVar(&flags.types, "type", nil, "the record `TYPE`, such as 2; jsonl and xlsx take several, as 2,5")
	set.StringVar(&flags.format, "format", "", "csv, jsonl or xlsx (default: by the extension of --out, or csv)")
	set.StringVar(&flags.out, "out", "", "write to `FILE`, not to standard output")
	set.BoolVar(&flags.force, "force", false, "replace the file if it exists")
	_ = command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
	return command
}

var formats = []string{"csv", "jsonl", "xlsx"}

func (f exportFlags) chosenFormat(app *cli.App) (string, error) {
	format, extension := strings.ToLower(f.format), strings.ToLower(strings.TrimPrefix(filepath.Ext(f.out), "."))
	switch {
	case format != "":
	case slices.Contains(formats, extension):
		format = extension
	case app.JSON:
		format = "jsonl"
	default:
		format = "csv"
	}
	switch {
	case !slices.Contains(formats, format):
		return "", fmt.Errorf("there is no format %q; use csv, jsonl or xlsx", f.format)
	case app.JSON && f.out == "" && format != "jsonl":
		return "", fmt.Errorf("--json and --format %s both ask for standard output; drop one, or add --out FILE", format)
	case format == "xlsx" && f.out == "" && app.Width() > 0:
		return "", errors.New("a workbook cannot be shown on a terminal; add --out FILE.xlsx")
	}
	return format, nil
}

func (f exportFlags) chosenTypes(format string) ([]int, error) {
	var types []int
	for _, text := range f.types {
		recordType, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || !slices.Contains(export.Types(), recordType) {
			return nil, fmt.Errorf("there is no record type %q; use 1-7, 10, 11, 20-23, 30-45 or 100 (2 is card uses, 5 rejections)", text)
		}
		types = append(types, recordType)
	}
	slices.Sort(types)
	switch types = slices.Compact(types); {
	case len(types) == 0 && format == "xlsx":
		return export.Types(), nil
	case len(types) == 0:
		return nil, errors.New("a table holds one record type; add --type 2 for card uses, --type 5 for rejections, or another")
	case len(types) > 1 && format == "csv":
		return nil, errors.New("a CSV file holds one record type; export one at a time, or use --format xlsx")
	}
	return types, nil
}

func (f exportFlags) run(ctx context.Context, app *cli.App, paths []string) error {
	format, err := f.chosenFormat(app)
	if err != nil {
		return err
	}
	var table export.Export
	if table.Types, err = f.chosenTypes(format); err != nil {
		return err
	}
	if table.Names, err = loadNames(app); err != nil {
		return err
	}
	files := read(app, paths)
	if f.out != "" || app.Width() == 0 {
		table.Progress = files.progress
	}
	writeAs := map[string]func(context.Context, *depot.Set, io.Writer) (*export.Result, error){
		"csv": table.CSV, "jsonl": table.JSONLines, "xlsx": table.Workbook,
	}[format]
	var result *export.Result
	err = f.write(ctx, app, files.Set, func(ctx context.Context, out io.Writer) (err error) {
		if result, err = writeAs(ctx, files.Set, out); err != nil {
			return err
		}
		return nothingRead(&result.Coverage)
	})
	if files.end(); err != nil {
		return err
	}
	return f.conclude(app, result)
}

func (f exportFlags) write(ctx context.Context, app *cli.App, set *depot.Set, write func(context.Context, io.Writer) error) error {
	if f.out == "" {
		return write(ctx, app.Out)
	}
	if slices.ContainsFunc(set.Files, func(file *depot.File) bool { return depot.Absolute(file.Name) == depot.Absolute(f.out) }) {
		return fmt.Errorf("%s is one of the files to read; give --out another name, outside them", f.out)
	}
	ctx, stop := cli.UntilInterrupted(ctx) // so that Ctrl-C leaves no draft behind
	defer stop()
	return input.Create(f.out, f.force, func(out io.Writer) error { return write(ctx, out) })
}

func (f exportFlags) conclude(app *cli.App, result *export.Result) error {
	if app.JSON && f.out != "" {
		if err := render.JSON(app.Out, f.report(result)); err != nil {
			return err
		}
	} else {
		f.tell(app, result)
	}
	if err := failure(&result.Coverage); err != nil || result.Damaged == 0 {
		return err
	}
	return cli.Exit(cli.StatusFail)
}

func (f exportFlags) headline(result *export.Result) string {
	return fmt.Sprintf("Wrote %s to %s", render.Count(result.Rows, "row"), f.out)
}

func (f exportFlags) report(result *export.Result) render.ReportJSON {
	report := answerJSON(f.headline(result), []*decoders.Node{
		decoders.Fact("file", "File", f.out), decoders.Tally("rows", "Rows", result.Rows), decoders.Tally("files", "Files", result.Files),
		decoders.Tally("records", "Records", result.Records), decoders.Tally("damaged_records", "Damaged records", result.Damaged),
	}, &result.Coverage)
	if result.Damaged > 0 {
		report.Verdict = decoders.Fail
		report.Findings = append(report.Findings, render.FindingJSON{Code: "rio.field", Severity: decoders.Error, Message: damageWarning(result)})
	}
	return report
}

func damageWarning(result *export.Result) string {
	return fmt.Sprintf("Some values are missing or wrong in %s; see the column \"problems\".", render.Count(result.Damaged, "damaged record"))
}

func (f exportFlags) tell(app *cli.App, result *export.Result) {
	tellCaveats(app, &result.Coverage)
	if result.Damaged > 0 {
		app.Tell(render.MarkBad, damageWarning(result))
	}
	switch {
	case f.out != "":
		app.Tell(render.MarkGood, f.headline(result)+".")
	case result.Rows == 0:
		app.Tell(render.MarkInfo, "No record is of that type.")
	}
}
