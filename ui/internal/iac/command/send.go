package command

import (
	"slices"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
)

func sendCommand(app *cli.App) *cobra.Command {
	var dryRun, yes bool
	command := &cobra.Command{
		Use:   "send COMMAND [field=value]...",
		Short: "Send one command and explain the answer",
		Long: "Send one command, by name or function code, and explain the answer.\n" +
			"\"farescope iac commands\" lists the commands and their fields.\n\n" +
			"Classes C! and D need --yes, and a wrong frame needs --probe as well. Only a\n" +
			"command that is safe to repeat is resent. \"acknowledge\" is refused until its\n" +
			"event is in a journal. Any command may divert the controller's events to this\n" +
			"computer until its server next speaks.",
		Example: "  farescope iac send beep on=100ms off=100ms count=3 --host 127.0.0.1\n" +
			"  farescope iac send release direction=entry --dry-run\n" +
			"  farescope iac send 06 --data 0A0A --probe --yes --host 127.0.0.1",
		Args:              cli.Arguments(0, cli.Unlimited),
		ValidArgsFunction: completeField,
	}
	flags := command.Flags()
	routeFlags(flags)
	wording := iac.NewWording(flags)
	flags.BoolVar(&dryRun, "dry-run", false, "show the frame and send nothing")
	flags.BoolVar(&yes, "yes", false, "agree to the consequence of a command of class C! or D")
	command.RunE = func(command *cobra.Command, args []string) error {
		order, err := wording.Order(args, app.Now())
		switch {
		case err != nil:
			return err
		case dryRun:
			return preview(app, order)
		default:
			return send(app, command, order, yes)
		}
	}
	return command
}

func preview(app *cli.App, order iac.Order) error {
	report := iac.Inspect(order.Frame, app.Reveal)
	report.Verdict, report.Headline = decoders.VerdictOf(report.Findings), "Dry run, nothing sent: "+report.Headline
	if safety := order.Frame.Safety(); safety.Risk.NeedsConsent() {
		report.Summary = append(report.Summary, decoders.Fact("consequence", "Effect", safety.Consequence))
		flags := "--yes"
		if order.Frame.Fault() != nil {
			flags = "--probe and --yes"
		}
		report.Headline += "; sending it needs " + flags
	}
	return app.Conclude(report.Verdict, withLog(app, report, nil), frameLines(report, app.Width()))
}

func send(app *cli.App, command *cobra.Command, order iac.Order, yes bool) error {
	link, err := connect(app, command)
	if err != nil {
		return err
	}
	if err := link.Check(link.route, order, yes); err != nil {
		return withNextStep(err, order)
	}
	if err := link.open(); err != nil {
		return err
	}
	ctx, stop := cli.UntilInterrupted(command.Context())
	defer stop()
	exchange := link.Send(ctx, link.route, order, yes)
	entries := link.finish()
	log := logLines(app, entries, link.route.To.Addr())
	if exchange.Err != nil { // the log may still hold events
		report := iac.Inspect(exchange.Command, app.Reveal)
		report.Verdict, report.Headline = decoders.Undecided, exchange.Err.Error()
		_ = app.Show(withLog(app, report, entries), log)
		return trouble(exchange.Err)
	}
	report, lines := answered(app, exchange)
	return app.Conclude(report.Verdict, withLog(app, report, entries), append(lines, render.Section("Log", log)...))
}

// answered reports the command's summary with the answer's findings and fields.
func answered(app *cli.App, exchange iac.Exchange) (decoders.Report, []render.Line) {
	report, span := iac.Inspect(exchange.Answer.Frame, app.Reveal), exchange.Answer.RoundTrip
	report.Verdict, report.Headline = exchange.Outcome()
	replyFrame, replyFunction := decoders.Find(report.Summary, "frame"), decoders.Find(report.Summary, "function")
	replyFrame.Key, replyFrame.Label = "reply_frame", "Reply"
	replyFunction.Key, replyFunction.Label = "reply_function", "Reply's function"
	roundTrip := &decoders.Node{Key: "round_trip_us", Label: "Round trip", Value: decoders.Int(span.Microseconds()), Text: iac.Milliseconds(span)}
	report.Summary = append(iac.Inspect(exchange.Command, app.Reveal).Summary, replyFrame, replyFunction, roundTrip)

	brief, width := report, app.Width()
	brief.Summary = []*decoders.Node{{Label: "Sent", Text: report.Summary[0].Text}, replyFrame}
	var data []*decoders.Node
	if group := decoders.Find(report.Fields, "data"); group != nil {
		data = []*decoders.Node{group}
	}
	return report, slices.Concat(render.Report(brief, width), render.Section("Reply", render.Fields(data, width)))
}
