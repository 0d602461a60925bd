package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
)

type sendJSON struct {
	render.ReportJSON
	Datagrams []datagramJSON `json:"datagrams"`
}

// datagramJSON is one entry of a log.
type datagramJSON struct {
	Time        string               `json:"time"`
	Source      string               `json:"source,omitempty"`
	Destination string               `json:"destination,omitempty"`
	Frame       string               `json:"frame"`
	Function    string               `json:"function,omitempty"`
	Findings    []render.FindingJSON `json:"findings"`
	Fields      []render.FieldJSON   `json:"fields"`
}

func newDatagramJSON(datagram controller.Datagram, revealed bool) datagramJSON {
	report := iac.Inspect(datagram.Frame, revealed)
	entry := datagramJSON{Time: datagram.Time.Format(time.RFC3339Nano), Source: datagram.Peer.String(), Frame: report.Bytes.Hex(),
		Findings: render.FindingsJSON(report.Findings), Fields: render.FieldsJSON(report.Fields, report.Bytes)}
	if datagram.Sent {
		entry.Source, entry.Destination = "", entry.Source
	}
	if datagram.Frame.HasFunction() {
		entry.Function = datagram.Frame.Function().String()
	}
	return entry
}

type sender struct {
	app         *cli.App
	data        string
	dryRun, yes bool
	log         iac.Log
}

func sendCommand(app *cli.App) *cobra.Command {
	s := &sender{app: app}
	command := &cobra.Command{
		Use:   "send COMMAND [field=value]...",
		Short: "Send one command and explain the answer",
		Long: "Send one command, by name or function code, and explain the answer.\n" +
			"\"farescope iac commands\" lists the commands and their fields.\n\n" +
			"Classes C! and D need --yes. Only a command that is safe to repeat is resent,\n" +
			"and no event is acknowledged. Any command may divert the controller's events\n" +
			"to this computer until its server next speaks.",
		Example: "  farescope iac send beep on=100ms off=100ms count=3 --host 127.0.0.1\n" +
			"  farescope iac send release direction=entry --dry-run\n" +
			"  farescope iac send 13 --data 07 --host 127.0.0.1",
		Args:              cli.Arguments(1, cli.Unlimited),
		ValidArgsFunction: completeField,
		RunE: func(command *cobra.Command, args []string) error {
			frame, err := s.compose(args[0], args[1:], command.Flags().Changed("data"))
			switch {
			case err != nil:
				return err
			case s.dryRun:
				return s.preview(frame)
			default:
				return s.send(command.Context(), frame)
			}
		},
	}
	flags := command.Flags()
	routeFlags(flags)
	flags.StringVar(&s.data, "data", "", "give the data as raw `HEX` instead of fields")
	flags.BoolVar(&s.dryRun, "dry-run", false, "show the frame and send nothing")
	flags.BoolVar(&s.yes, "yes", false, "agree to the consequence of a command of class C! or D")
	return command
}

func (s *sender) compose(name string, words []string, raw bool) (iac500.Frame, error) {
	command, err := iac.FindCommand(name)
	switch {
	case err != nil:
		return nil, err
	case !raw:
		return iac.Compose(command, words)
	case len(words) > 0:
		return nil, errors.New("--data takes the place of the fields; give one or the other, and quote hex that has spaces")
	}
	data, err := iac500.ParseHex(s.data)
	if err != nil {
		return nil, fmt.Errorf("--data: %w", err)
	}
	return command.Frame(data)
}

func (s *sender) preview(frame iac500.Frame) error {
	report := iac.Inspect(frame, s.app.Reveal)
	report.Verdict, report.Headline = decoders.VerdictOf(report.Findings), "Dry run, nothing sent: "+report.Headline
	if frame.Safety().Risk.NeedsConsent() {
		report.Summary = append(report.Summary, textFact("consequence", "Effect", frame.Safety().Consequence))
	}
	return s.app.Conclude(report.Verdict, sendJSON{render.NewReportJSON(report), []datagramJSON{}}, frameLines(report, s.app.Width()))
}

func textFact(key, label, text string) *decoders.Node {
	return &decoders.Node{Key: key, Label: label, Value: decoders.String(text), Text: text}
}

func (s *sender) send(ctx context.Context, frame iac500.Frame) error {
	chosen := s.app.Settings.IAC
	request, err := iac.NewRequest(chosen, frame)
	if err != nil {
		return err
	}
	if request.Confirmed = s.yes; request.Check() != nil {
		return fmt.Errorf("%s Nothing was sent; add --yes to send it, or --dry-run to see the frame", iac.Consequence(frame))
	}
	local, err := iac.Local(chosen.Bind, chosen.ReplyPort)
	if err != nil {
		return err
	}
	client, err := iac.Listen(local, func(datagram controller.Datagram) error { s.log.Add(datagram); return nil })
	if err != nil {
		return cli.DeviceTrouble(err)
	}
	s.app.Tell(render.MarkInfo, iac.Diversion)
	ctx, stop := cli.UntilInterrupted(ctx)
	defer stop()
	answer, err := client.Send(ctx, request)
	_ = client.Close()
	if errors.Is(err, context.Canceled) {
		err = errors.New("outcome unknown: interrupted before the reply; check the gate before sending the command again")
	}
	if err != nil {
		return s.unanswered(frame, err)
	}
	return s.answered(frame, answer)
}

// unanswered still shows the log, which may hold events.
func (s *sender) unanswered(frame iac500.Frame, cause error) error {
	report := iac.Inspect(frame, s.app.Reveal)
	report.Verdict, report.Headline = decoders.Undecided, cause.Error()
	_ = s.app.Show(s.withLog(report), s.logLines())
	return cli.DeviceTrouble(cause)
}

// answered reports the command's summary with the answer's findings and fields.
func (s *sender) answered(frame iac500.Frame, answer controller.Datagram) error {
	report := iac.Inspect(answer.Frame, s.app.Reveal)
	report.Verdict, report.Headline = iac.Outcome(frame, answer)
	replyFrame, replyFunction := decoders.Find(report.Summary, "frame"), decoders.Find(report.Summary, "function")
	replyFrame.Key, replyFrame.Label = "reply_frame", "Reply"
	replyFunction.Key, replyFunction.Label = "reply_function", "Reply's function"
	roundTrip := &decoders.Node{Key: "round_trip_us", Label: "Round trip", Value: decoders.Int(answer.RoundTrip.Microseconds()), Text: iac.Milliseconds(answer.RoundTrip)}
	report.Summary = append(iac.Inspect(frame, s.app.Reveal).Summary, replyFrame, replyFunction, roundTrip)

	brief, width := report, s.app.Width()
	brief.Summary = []*decoders.Node{{Label: "Sent", Text: report.Summary[0].Text}, replyFrame}
	var data []*decoders.Node
	if group := decoders.Find(report.Fields, "data"); group != nil {
		data = []*decoders.Node{group}
	}
	lines := slices.Concat(render.Report(brief, width), render.Section("Reply", render.Fields(data, width)), render.Section("Log", s.logLines()))
	return s.app.Conclude(report.Verdict, s.withLog(report), lines)
}

func (s *sender) withLog(report decoders.Report) sendJSON {
	result := sendJSON{ReportJSON: render.NewReportJSON(report), Datagrams: []datagramJSON{}}
	datagrams, _ := s.log.Snapshot()
	for _, datagram := range datagrams {
		result.Datagrams = append(result.Datagrams, newDatagramJSON(datagram, s.app.Reveal))
	}
	return result
}

func (s *sender) logLines() (lines []render.Line) {
	datagrams, _ := s.log.Snapshot()
	for _, datagram := range datagrams {
		lines = append(lines, render.Text(render.Plain, "  ").Join(iac.LogLine(datagram, s.app.Settings.IAC.Host)).Wrap(s.app.Width(), 15)...)
	}
	return lines
}
