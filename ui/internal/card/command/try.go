package command

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/dryrun"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
)

func tryCommand(app *cli.App) *cobra.Command {
	var flags termFlags
	var brief bool
	command := &cobra.Command{
		Use:   "try DUMP STEP...",
		Short: "Dry-run a ride, load, list action or cancellation in memory",
		Long:  tryHelp(),
		Example: "  farescope card try zibo-ordinary.mfd ride fare=1.80\n" +
			"  farescope card try zibo-driver.mfd terminal route=7 bus=30512 swipe swipe\n" +
			"  farescope card try catalan-good.mfd load title=101 cancel --config catalan.yaml\n" +
			"  farescope card try catalan-good.mfd load title=101 removed=2 --config catalan.yaml",
		Args: cli.Arguments(1, cli.Unlimited),
		RunE: func(_ *cobra.Command, args []string) error {
			specimen, terms, err := flags.load(app, args[0])
			if err != nil {
				return err
			}
			run, err := specimen.Try(terms, strings.Join(args[1:], " "))
			if err != nil {
				return err
			}
			return app.Conclude(run.Outcome().Verdict, newTryJSON(run, app.Reveal), tryText(run, app.Reveal, brief, app.Width()))
		},
	}
	flags.declare(command)
	command.Flags().BoolVar(&brief, "brief", false, "give only each step's decision")
	return command
}

func tryHelp() string {
	const width = 79
	var help strings.Builder
	help.WriteString("Show what a terminal would do to the card in a dump: its decision, each field\n" +
		"before and after, the block writes in order, and the record that it would keep.\n" +
		"It all happens in memory: neither a card nor the dump is changed.\n\n" +
		"A step is a word, followed by its parameters as key=value (* must be given).\n" +
		"Each step takes the card as the one before left it. The exit status is that of\n" +
		"the last step that presents the card.")
	for _, layout := range cards.Layouts() {
		if procedures := cards.Procedures(layout); len(procedures) > 0 {
			fmt.Fprintf(&help, "\n\nSteps of the %s layout:", layout)
			for _, line := range card.StepHelp(procedures, width) {
				help.WriteString("\n" + strings.TrimRight(line.String(), " "))
			}
		}
	}
	return help.String()
}

func tryText(run card.DryRun, reveal, brief bool, width int) []render.Line {
	lines := render.Text(render.Dim, "Dry run, in memory only. Before: "+run.Steps[0].Earlier.Headline).Wrap(width, 2)
	for index, step := range run.Steps {
		lines = append(lines, render.Section(fmt.Sprintf("Step %d: %s", index+1, step.Step), step.Line().Wrap(width, 2))...)
		if !brief {
			lines = append(lines, stepText(step, reveal, width)...)
		}
	}
	last := run.Last()
	return append(lines, render.Section("The card afterwards", render.Verdict(last.Verdict, last.Headline).Wrap(width, 2))...)
}

func stepText(step card.Step, reveal bool, width int) []render.Line {
	var writes, commands []render.Line
	for index, write := range step.Writes {
		writes = append(writes, render.Textf(render.Plain, "  %d. Block %d, %s", index+1, write.Block, card.WritePurpose(write)).Wrap(width, 5)...)
		writes = append(writes, render.Text(render.Dim, "     "+step.Written(write, reveal).SpacedHex()))
	}
	for _, command := range step.Commands {
		commands = append(commands, render.Text(render.Plain, "  "+command.Purpose), render.Text(render.Dim, "     "+command.APDU.Hex()))
	}
	var lines []render.Line
	part := func(heading string, body []render.Line) {
		if len(body) > 0 {
			lines = append(append(lines, nil, render.Text(render.Strong, " "+heading)), body...)
		}
	}
	part("Conditions", render.Checks(step.Checks, width))
	part("Fields", step.Changes(reveal).Lines(width))
	part("Writes, in order", writes)
	part("PSAM commands, not sent", commands)
	for _, record := range step.Records {
		body := render.Facts(record.Fields, width)
		if len(record.Bytes.Data) > 0 {
			body = append(body, render.Text(render.Dim, "     "+record.Bytes.Hex()))
		}
		part(record.Label, body)
	}
	part("Findings", render.Findings(step.Findings, width))
	return lines
}

type tryJSON struct {
	FormatVersion int              `json:"format_version"`
	Verdict       decoders.Verdict `json:"verdict"`
	Headline      string           `json:"headline"`
	// Summary and Findings are those of the card as the run leaves it.
	Summary  render.SummaryJSON   `json:"summary"`
	Findings []render.FindingJSON `json:"findings"`
	Steps    []stepJSON           `json:"steps"`
}

type stepJSON struct {
	Step     string               `json:"step"`
	Verdict  decoders.Verdict     `json:"verdict,omitempty"`
	Decision string               `json:"decision"`
	Headline string               `json:"headline"`
	Checks   []render.CheckJSON   `json:"checks,omitempty"`
	Changes  []card.ChangeJSON    `json:"changes"`
	Writes   []writeJSON          `json:"writes"`
	Commands []commandJSON        `json:"commands"`
	Records  []tryRecordJSON      `json:"records"`
	Findings []render.FindingJSON `json:"findings"`
}

type writeJSON struct {
	Block   int               `json:"block"`
	Purpose string            `json:"purpose"`
	Hex     string            `json:"hex"`
	State   dryrun.WriteState `json:"state"`
}

type commandJSON struct {
	Purpose string `json:"purpose"`
	APDU    string `json:"apdu"`
}

type tryRecordJSON struct {
	Label  string             `json:"label"`
	Hex    string             `json:"hex,omitempty"`
	Values render.SummaryJSON `json:"values"`
}

func newTryJSON(run card.DryRun, reveal bool) tryJSON {
	outcome, last := run.Outcome(), run.Last()
	if !reveal {
		last = last.Masked()
	}
	result := tryJSON{
		FormatVersion: render.FormatVersion, Verdict: outcome.Verdict, Headline: outcome.Headline,
		Summary: last.Summary, Findings: render.FindingsJSON(last.Findings),
	}
	for _, step := range run.Steps {
		entry := stepJSON{
			Step: step.Step, Verdict: step.Verdict, Decision: step.Decision, Headline: step.Headline,
			Checks:  render.NewReportJSON(decoders.Report{Checks: step.Checks}).Checks,
			Changes: step.Changes(reveal).JSON(), Findings: render.FindingsJSON(step.Findings),
			Writes: []writeJSON{}, Commands: []commandJSON{}, Records: []tryRecordJSON{},
		}
		for _, write := range step.Writes {
			entry.Writes = append(entry.Writes, writeJSON{write.Block, write.Purpose, step.Written(write, reveal).Hex(), write.State})
		}
		for _, command := range step.Commands {
			entry.Commands = append(entry.Commands, commandJSON{command.Purpose, command.APDU.Hex()})
		}
		for _, record := range step.Records {
			entry.Records = append(entry.Records, tryRecordJSON{record.Label, record.Bytes.Hex(), record.Fields})
		}
		result.Steps = append(result.Steps, entry)
	}
	return result
}
