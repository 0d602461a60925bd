package command

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

type batchJSON struct {
	loggedJSON
	Steps []stepJSON `json:"steps"`
	Cards *cardsJSON `json:"cards,omitempty"`
}

type stepJSON struct {
	Line     int    `json:"line,omitempty"`
	Frame    string `json:"frame"`
	Function string `json:"function"`
	Risk     string `json:"risk"`
	Sent     bool   `json:"sent"`
	// These are set on the steps that the run reached.
	Verdict  decoders.Verdict `json:"verdict,omitempty"`
	Headline string           `json:"headline,omitempty"`
}

type cardsJSON struct {
	In      []string `json:"in"`
	Unknown []string `json:"unknown"`
	Out     []string `json:"out"`
}

// batchSender sends the commands that a file makes.
type batchSender struct {
	app         *cli.App
	kind        input.Kind
	parse       func(name string, content []byte) (iac.Batch, error)
	dryRun, yes bool
}

func scriptSender(app *cli.App) *batchSender {
	return &batchSender{app: app, kind: iac.ScriptFile, parse: func(name string, content []byte) (iac.Batch, error) {
		return iac.ParseScript(name, content, app.Now())
	}}
}

func cardsSender(app *cli.App) *batchSender {
	return &batchSender{app: app, kind: iac.CardsFile, parse: iac.ParseCards}
}

func runCommand(app *cli.App) *cobra.Command {
	s := scriptSender(app)
	command := s.command(&cobra.Command{
		Use:   "run SCRIPT",
		Short: "Send a file of commands",
		Long: "Send the commands in a file, one on each line, written as for \"iac send\".\n" +
			"\"wait 2s\" pauses, and # starts a comment. The whole file is checked before the\n" +
			"first command is sent, and the run stops at the first that does not succeed.",
		Example: "  farescope iac run gate-setup.txt --dry-run\n  farescope iac run gate-setup.txt --host 127.0.0.1 --yes",
	})
	command.Flags().BoolVar(&s.yes, "yes", false, "agree to the consequences of the commands of class C! and D")
	return command
}

func loadCommand(app *cli.App) *cobra.Command {
	return cardsSender(app).command(&cobra.Command{
		Use:   "load CARDS",
		Short: "Add the cards in a CSV table to a controller",
		Long: "Add the cards in a CSV table, sorted and in batches of up to 100 (command 09).\n" +
			"The table has a column headed \"card\", and may have one for each other field of\n" +
			"\"iac commands add-card\". Nothing is erased first, and no batch is resent: after\n" +
			"a failure, farescope says which cards are in, out or unknown.",
		Example: "  farescope iac load gate-cards.csv --dry-run\n  farescope iac load gate-cards.csv --host 127.0.0.1",
	})
}

func (s *batchSender) command(command *cobra.Command) *cobra.Command {
	command.Args = cli.Arguments(1, 1)
	command.RunE = func(command *cobra.Command, args []string) error {
		batch, err := s.read(args[0])
		switch {
		case err != nil:
			return err
		case s.dryRun:
			return s.preview(batch)
		default:
			return s.send(command, batch)
		}
	}
	routeFlags(command.Flags())
	command.Flags().BoolVar(&s.dryRun, "dry-run", false, "check the file, list the commands and send nothing")
	return command
}

func (s *batchSender) read(path string) (iac.Batch, error) {
	content, err := s.kind.ReadArgument(path, s.app.In)
	if err != nil {
		return iac.Batch{}, err
	}
	batch, err := s.parse(fileName(path), content)
	if err != nil {
		return batch, err
	}
	for _, remark := range batch.Remarks {
		s.app.Tell(render.MarkInfo, remark)
	}
	return batch, nil
}

func (s *batchSender) preview(batch iac.Batch) error {
	if err := batch.Check(func(order iac.Order) error { return withNextStep(iac.Screen(iac.Route{}, order, true), order) }); err != nil {
		return err
	}
	report := decoders.Report{Verdict: decoders.Pass, Headline: "Dry run, nothing sent: " + render.Count(len(batch.Steps), "command")}
	if slices.ContainsFunc(batch.Steps, func(step iac.Step) bool { return step.Order.Frame.Safety().Risk.NeedsConsent() }) {
		report.Headline += "; sending them needs --yes"
	}
	lines := slices.Concat(render.Report(report, s.app.Width()), render.Section("", batch.Lines(s.app.Width())))
	return s.app.Conclude(report.Verdict, s.result(report, iac.Run{Batch: batch}, nil), lines)
}

func (s *batchSender) send(command *cobra.Command, batch iac.Batch) error {
	link, err := connect(s.app, command)
	if err == nil {
		err = batch.Check(func(order iac.Order) error { return withNextStep(link.Check(link.route, order, s.yes), order) })
	}
	if err == nil {
		err = link.open()
	}
	if err != nil {
		return err
	}
	ctx, stop := cli.UntilInterrupted(command.Context())
	defer stop()
	progress := s.app.Progress()
	run, err := link.Run(ctx, link.route, batch, s.yes, func(done int) {
		progress.Update(batch.Steps[done-1].Place(), int64(done), int64(len(batch.Steps)))
	})
	progress.Clear()
	entries := link.finish()
	if err != nil {
		return err
	}
	var report decoders.Report
	report.Verdict, report.Headline = run.Outcome()
	if last := run.Last(); last.Err == nil {
		report.Findings = iac.Inspect(last.Answer.Frame, s.app.Reveal).Findings
	}
	width := s.app.Width()
	lines := slices.Concat(render.Verdict(report.Verdict, report.Headline).Wrap(width, 2), render.Section("", stepLines(run, width)), link.unasked(entries))
	concluded := s.app.Conclude(report.Verdict, s.result(report, run, entries), lines)
	if cause := run.Last().Err; cause != nil {
		return trouble(fmt.Errorf("stopped at %s: %w", batch.Steps[len(run.Exchanges)-1].Place(), cause))
	}
	return concluded
}

// stepLines lists a script's exchanges. A list's headline has said it all.
func stepLines(run iac.Run, width int) []render.Line {
	var rows [][]render.Line
	for i, exchange := range run.Exchanges {
		if step := run.Batch.Steps[i]; step.Line > 0 {
			verdict, headline := exchange.Outcome()
			rows = append(rows, []render.Line{render.Text(render.Dim, "  "+step.Place()), render.Verdict(verdict, "").Add(render.Plain, headline)})
		}
	}
	return render.Table(rows, width)
}

func (s *batchSender) result(report decoders.Report, run iac.Run, entries []*iac.Entry) batchJSON {
	var result batchJSON
	passed := 0
	for i, step := range run.Batch.Steps {
		converted, frame := stepJSON{Line: step.Line}, step.Order.Frame
		if i < len(run.Exchanges) {
			frame, converted.Sent, passed = run.Exchanges[i].Command, run.Exchanges[i].Sent, run.Passed()
			converted.Verdict, converted.Headline = run.Exchanges[i].Outcome()
		}
		converted.Frame, converted.Function = iac.Inspect(frame, s.app.Reveal).Bytes.Hex(), frame.Function().String()
		converted.Risk = string(frame.Safety().Risk)
		result.Steps = append(result.Steps, converted)
	}
	if run.Batch.Steps[0].Cards != nil {
		result.Cards = new(cardsJSON)
		result.Cards.In, result.Cards.Unknown, result.Cards.Out = run.Cards()
	}
	report.Summary = []*decoders.Node{decoders.Tally("commands", "Commands", len(result.Steps)), decoders.Tally("passed", "Passed", passed)}
	result.loggedJSON = withLog(s.app, report, entries)
	return result
}
