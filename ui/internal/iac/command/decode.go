package command

import (
	"bufio"
	"bytes"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
)

func decodeCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "decode HEX|FILE",
		Short: "Explain a frame, a log or a capture, offline",
		Long: "Explain frames given as hex, in a text log, or in a pcap or pcapng capture; -\n" +
			"reads standard input. A damaged frame is decoded as far as it goes, and shown\n" +
			"corrected. Nothing is sent.",
		Example: "  farescope iac decode 5A A5 06 01 82 4F 35 5F F5\n  farescope iac decode gate.pcap --json",
		Args:    cli.Arguments(1, cli.Unlimited),
		RunE: func(_ *cobra.Command, args []string) error {
			file, err := readFrames(app, args)
			if err != nil {
				return err
			}
			switch {
			case len(file.Entries) == 1:
				return explainFrame(app, file)
			case app.JSON:
				return cli.AfterWriting(streamJSON(app, file), file.Report.Verdict)
			}
			brief, width := file.Report, app.Width()
			brief.Summary = nil
			lines := slices.Concat(render.Report(brief, width), render.Section("Frames", logLines(app, file.Entries, file.Peer)))
			return app.Conclude(file.Report.Verdict, nil, lines)
		},
	}
}

// streamJSON writes a file's loggedJSON a datagram at a time: all their fields
// at once would take hundreds of times the file's size in memory.
func streamJSON(app *cli.App, file *iac.File) error {
	var head bytes.Buffer
	if err := render.JSON(&head, render.NewReportJSON(file.Report)); err != nil {
		return err
	}
	out := bufio.NewWriter(app.Out) // it keeps its first error for Flush
	_, _ = out.Write(bytes.TrimSuffix(head.Bytes(), []byte("\n}\n")))
	before := ",\n  \"datagrams\": [\n    "
	for _, entry := range file.Entries {
		_, _ = out.WriteString(before)
		if err := render.JSONLine(out, newDatagramJSON(app, entry)); err != nil {
			return err
		}
		before = "  , "
	}
	_, _ = out.WriteString("  ]\n}\n")
	return out.Flush()
}

func explainFrame(app *cli.App, file *iac.File) error {
	report := iac.Inspect(file.Entries[0].Frame, app.Reveal)
	if report.Findings = append(report.Findings, file.Remarks...); report.Verdict == decoders.Pass {
		report.Verdict = file.Report.Verdict
	}
	return app.Conclude(report.Verdict, render.NewReportJSON(report), frameLines(report, app.Width()))
}

func frameLines(report decoders.Report, width int) []render.Line {
	return append(render.Report(report, width), render.Section("Fields", render.Fields(report.Fields, width))...)
}

func readFrames(app *cli.App, args []string) (*iac.File, error) {
	if len(args) > 1 || !namesFile(args[0]) {
		name, text := "the argument", strings.Join(args, " ")
		if !strings.ContainsAny(text, " \n") {
			name = "the argument names no file, and" // it may be a secret, so it is not repeated
		}
		return iac.ReadFile(name, []byte(text), app.Settings.IAC)
	}
	content, err := iac.CaptureFile.ReadArgument(args[0], app.In)
	if err != nil {
		return nil, err
	}
	return iac.ReadFile(fileName(args[0]), content, app.Settings.IAC)
}

func fileName(argument string) string {
	if argument == "-" {
		return "standard input"
	}
	return argument
}

func namesFile(argument string) bool {
	_, err := os.Stat(argument)
	isPasted := strings.Contains(argument, "\n") || strings.Contains(strings.ToUpper(strings.NewReplacer(" ", "", ":", "").Replace(argument)), "5AA5")
	return err == nil || argument == "-" || (strings.ContainsAny(argument, `./\`) && !isPasted)
}
