package command

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/decoders/textfile"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

var frameFile = input.Kind{Name: "a frame in hex", Limit: 1 << 20}

func decodeCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "decode HEX|FILE",
		Short: "Explain a frame, offline",
		Long: "Explain one command or response, given as hex, in a text file, or with - on\n" +
			"standard input. A damaged frame is decoded as far as it goes. Nothing is sent.",
		Example: "  farescope iac decode 5A A5 06 01 82 4F 35 5F F5\n  farescope iac decode frame.txt --json",
		Args:    cli.Arguments(1, cli.Unlimited),
		RunE: func(_ *cobra.Command, args []string) error {
			frame, err := readFrame(app, args)
			if err != nil {
				return err
			}
			report := iac.Inspect(frame, app.Reveal)
			return app.Conclude(report.Verdict, render.NewReportJSON(report), frameLines(report, app.Width()))
		},
	}
}

func frameLines(report decoders.Report, width int) []render.Line {
	return append(render.Report(report, width), render.Section("Fields", render.Fields(report.Fields, width))...)
}

func readFrame(app *cli.App, args []string) (iac500.Frame, error) {
	if len(args) > 1 || !namesFile(args[0]) {
		return parseFrame("the argument", strings.Join(args, " "))
	}
	content, err := frameFile.ReadArgument(args[0], app.In)
	if err != nil {
		return nil, err
	}
	name := args[0]
	if name == "-" {
		name = "standard input"
	}
	if !textfile.IsText(content) {
		return nil, fmt.Errorf("%s is not text; give a frame's bytes in hex", name)
	}
	return parseFrame(name, textfile.Decode(content))
}

func namesFile(argument string) bool {
	_, err := os.Stat(argument)
	return err == nil || argument == "-" || strings.ContainsAny(argument, `./\`)
}

func parseFrame(name, text string) (iac500.Frame, error) {
	if framesIn(text) > 1 {
		return nil, fmt.Errorf("%s holds several frames; give one at a time", name)
	}
	frame, err := iac500.ParseHex(text)
	if err == nil && len(frame) == 0 {
		err = errors.New("it has no bytes; give a frame, or the name of a file that holds one")
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a frame in hex: %w", name, err)
	}
	return frame, nil
}

// framesIn counts the lines that begin a frame of a known function.
func framesIn(text string) int {
	return len(slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool {
		frame, err := iac500.ParseHex(line)
		return err != nil || !iac500.Frame(frame).Function().Message().Known()
	}))
}
