package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
)

// statusJSON has null for a part that the controller did not give.
type statusJSON struct {
	loggedJSON
	Inputs  []iac.Lamp  `json:"inputs"`
	Outputs []iac.Lamp  `json:"outputs"`
	Memory  []iac.Store `json:"memory"`
}

func statusCommand(app *cli.App) *cobra.Command {
	var polls uint8
	command := &cobra.Command{
		Use:   "status",
		Short: "Show whether a controller is alive, and its state",
		Long: "Poll a controller a few times, and read its firmware version, inputs, outputs\n" +
			"and memory use. Only commands of class R are sent, and no event is acknowledged.\n" +
			"Even so, any command may divert the controller's events to this computer until\n" +
			"its server next speaks.",
		Example: "  farescope iac status --host 127.0.0.1\n  farescope iac status --host 127.0.0.1 --polls 50 --json",
		Args:    cli.Arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			if polls == 0 {
				return errors.New("a status needs a poll; give --polls from 1 to 255")
			}
			return status(app, command, int(polls))
		},
	}
	routeFlags(command.Flags())
	command.Flags().Uint8Var(&polls, "polls", iac.StatusPolls, "measure the round trip and the loss over `N` polls")
	return command
}

func status(app *cli.App, command *cobra.Command, polls int) error {
	link, err := connect(app, command)
	if err == nil {
		err = link.open()
	}
	if err != nil {
		return err
	}
	ctx, stop := cli.UntilInterrupted(command.Context())
	defer stop()
	health, err := link.Health(ctx, link.route, polls)
	entries := link.finish()
	report := decoders.Report{Summary: healthSummary(health, link.route), Findings: health.Findings}
	if err != nil {
		report.Verdict, report.Headline = decoders.Undecided, err.Error()
		_ = app.Show(statusJSON{loggedJSON: withLog(app, report, entries)}, link.unasked(entries))
		return trouble(err)
	}
	report.Verdict, report.Headline = health.Outcome(link.route)
	brief, width := report, app.Width()
	brief.Summary = slices.DeleteFunc(slices.Clone(report.Summary), func(fact *decoders.Node) bool { return fact.Label == "" })
	return app.Conclude(report.Verdict, statusJSON{withLog(app, report, entries), health.Inputs, health.Outputs, health.Stores}, slices.Concat(
		render.Report(brief, width),
		render.Section("Inputs", lampLines(health.Inputs, width)), render.Section("Outputs", lampLines(health.Outputs, width)),
		render.Section("Memory", gaugeLines(health.Stores, width)), link.unasked(entries)))
}

// healthSummary leaves the label off what only scripts need.
func healthSummary(health iac.Health, route iac.Route) []*decoders.Node {
	roundTrip := &decoders.Node{Key: "round_trip_us", Label: "Round trip", Text: "unknown"}
	if health.Alive() {
		roundTrip.Value = decoders.Int(health.RoundTrip().Microseconds())
		roundTrip.Text = fmt.Sprintf("%s (the median; from %s to %s)", iac.Milliseconds(health.RoundTrip()),
			iac.Milliseconds(slices.Min(health.RoundTrips)), iac.Milliseconds(slices.Max(health.RoundTrips)))
	}
	lost := decoders.Tally("lost", "Lost", health.Lost())
	lost.Text += " of " + render.Count(health.Polls, "poll")
	firmware := &decoders.Node{Key: "firmware", Label: "Firmware", Text: "unknown"}
	if health.Firmware != "" {
		firmware.Value, firmware.Text = decoders.String(health.Firmware), health.Firmware+" of "+health.FirmwareDate
	}
	return []*decoders.Node{decoders.Fact("host", "", route.To.String()), {Key: "alive", Value: decoders.Bool(health.Alive())},
		{Key: "event_waiting", Value: decoders.Bool(health.EventWaiting)}, decoders.Tally("polls", "", health.Polls), roundTrip, lost, firmware}
}

func lampLines(lamps []iac.Lamp, width int) []render.Line {
	const perRow = 7
	var rows [][]render.Line
	for some := range slices.Chunk(lamps, perRow) {
		row := []render.Line{}
		for _, lamp := range some {
			row = append(row, lamp.Glyph().Addf(render.Plain, " %-6s", strings.ToUpper(lamp.Name)))
		}
		row[0] = render.Text(render.Plain, "  ").Join(row[0])
		rows = append(rows, row)
	}
	return render.Table(rows, width)
}

func gaugeLines(stores []iac.Store, width int) []render.Line {
	var rows [][]render.Line
	for _, store := range stores {
		rows = append(rows, []render.Line{render.Text(render.Dim, "  "+strings.ReplaceAll(store.Name, "_", " ")),
			render.Gauge(store.Used, store.Capacity, 20), render.Textf(render.Plain, "%d of %d", store.Used, store.Capacity)})
	}
	return render.Table(rows, width)
}
