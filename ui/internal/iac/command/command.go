// Package command holds the "iac" commands.
package command

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"farescope/decoders"
	"farescope/devices/controller"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// New makes the "iac" group.
func New(app *cli.App) *cobra.Command {
	return cli.Group("iac", "Talk to a Maxtel IAC-500 gate controller", catalogueCommand(app), statusCommand(app), listenCommand(app),
		sendCommand(app), runCommand(app), loadCommand(app), decodeCommand(app), simulateCommand(app))
}

func bindSettings(flags *pflag.FlagSet, names ...string) {
	for _, name := range names {
		settings.Bind(flags, name, "iac."+strings.ReplaceAll(name, "-", "_"))
	}
}

// listenFlags adds the flags that say where a controller's frames arrive.
func listenFlags(flags *pflag.FlagSet) {
	flags.String("host", "", "the controller's IPv4 `ADDRESS`, or its name in the settings")
	flags.Uint16("reply-port", settings.Defaults().IAC.ReplyPort, "the `PORT` on this computer that it replies to")
	flags.String("bind", "", "listen on this local `ADDRESS` only")
	bindSettings(flags, "host", "reply-port", "bind")
}

// routeFlags adds the flags that say how to reach a controller.
func routeFlags(flags *pflag.FlagSet) {
	listenFlags(flags)
	defaults := settings.Defaults().IAC
	flags.Uint16("port", defaults.Port, "the controller's command `PORT`")
	flags.Duration("timeout", defaults.Timeout, "wait this `TIME` for each reply")
	flags.Uint8("retries", defaults.Retries, "resend a command that is safe to repeat up to `N` times")
	bindSettings(flags, "port", "timeout", "retries")
}

// live is a command's link and its route.
type live struct {
	app *cli.App
	*iac.Link
	route iac.Route
}

// connect opens no port yet. A port given by a flag beats a named controller's.
func connect(app *cli.App, command *cobra.Command) (live, error) {
	chosen := app.Settings.IAC
	chosen.Controllers = slices.Clone(chosen.Controllers)
	for i := range chosen.Controllers {
		if command.Flags().Changed("port") {
			chosen.Controllers[i].Port = 0
		}
		if command.Flags().Changed("reply-port") {
			chosen.Controllers[i].ReplyPort = 0
		}
	}
	route, err := iac.Resolve(chosen)
	link := iac.NewLink(app.Settings, app.Journal)
	link.Record = app.Record
	return live{app, link, route}, err
}

// open takes the reply port, and warns of what sending does.
func (l live) open() error {
	if _, err := l.Open(l.route.Local); err != nil {
		return cli.DeviceTrouble(err)
	}
	l.app.Tell(render.MarkInfo, iac.Diversion)
	return nil
}

// withNextStep adds the flag that lifts a refusal, where there is one.
func withNextStep(refusal error, order iac.Order) error {
	switch {
	case errors.Is(refusal, controller.ErrWrongFrame):
		return fmt.Errorf("%w, so nothing was sent; mend it, or add --probe and --yes to send it on purpose", refusal)
	case errors.Is(refusal, controller.ErrUnconfirmed):
		return fmt.Errorf("%s Nothing was sent; add --yes to send it, or --dry-run to see the frame", iac.Consequence(order.Frame))
	default:
		return refusal
	}
}

// trouble gives the exit status of a command that drew no answer.
func trouble(err error) error {
	if _, refused := errors.AsType[iac.Refusal](err); refused {
		return err
	}
	return cli.DeviceTrouble(err)
}

// datagramJSON is one entry of a log.
type datagramJSON struct {
	Time        string               `json:"time,omitempty"`
	Source      string               `json:"source,omitempty"`
	Destination string               `json:"destination,omitempty"`
	Controller  string               `json:"controller,omitempty"`
	Line        int                  `json:"line,omitempty"`
	Frame       string               `json:"frame"`
	Corrected   string               `json:"corrected_frame,omitempty"`
	Function    *string              `json:"function"` // null for bytes that are no frame
	Resend      bool                 `json:"resend,omitempty"`
	Mishap      string               `json:"mishap,omitempty"`
	Findings    []render.FindingJSON `json:"findings"`
	Fields      []render.FieldJSON   `json:"fields"`
}

func newDatagramJSON(app *cli.App, entry *iac.Entry) datagramJSON {
	report := app.Visible(entry.Report())
	converted := datagramJSON{Controller: entry.Name, Line: entry.Line, Frame: report.Bytes.Hex(), Resend: entry.Resend,
		Findings: render.FindingsJSON(report.Findings), Fields: render.FieldsJSON(report.Fields, report.Bytes)}
	if !entry.Time.IsZero() {
		converted.Time = entry.Time.Format(time.RFC3339Nano)
	}
	if entry.Peer.IsValid() {
		converted.Source = entry.Peer.String()
	}
	if entry.Sent {
		converted.Source, converted.Destination = "", converted.Source
	}
	if entry.Frame.HasFunction() {
		converted.Function = new(entry.Frame.Function().String())
	}
	if corrected := decoders.Find(report.Summary, "corrected_frame"); corrected != nil {
		converted.Corrected = corrected.Value.String()
	}
	return converted
}

// loggedJSON is a report with the datagrams behind it.
type loggedJSON struct {
	render.ReportJSON
	Datagrams []datagramJSON `json:"datagrams"`
}

func withLog(app *cli.App, report decoders.Report, entries []*iac.Entry) loggedJSON {
	result := loggedJSON{ReportJSON: render.NewReportJSON(report), Datagrams: []datagramJSON{}}
	if app.JSON {
		for _, entry := range entries {
			result.Datagrams = append(result.Datagrams, newDatagramJSON(app, entry))
		}
	}
	return result
}

func logLines(app *cli.App, entries []*iac.Entry, expected netip.Addr) (lines []render.Line) {
	const headlineColumn = 15
	width := app.Width()
	for _, entry := range entries {
		lines = append(lines, render.Text(render.Plain, "  ").Join(entry.Row(expected)).Wrap(width, headlineColumn)...)
	}
	return lines
}

// finish frees the port, and gives the log.
func (l live) finish() []*iac.Entry {
	_ = l.Close()
	entries, _ := l.Log.Snapshot()
	return entries
}

// unasked lists what came meanwhile and answered nothing, and events that answered a poll.
func (l live) unasked(entries []*iac.Entry) []render.Line {
	entries = slices.DeleteFunc(slices.Clone(entries), func(entry *iac.Entry) bool {
		return entry.Sent || entry.Resend || (entry.RoundTrip > 0 && !entry.Frame.Function().Unasked())
	})
	return render.Section("Also received", logLines(l.app, entries, l.route.To.Addr()))
}

// printEntry streams one datagram.
func printEntry(app *cli.App, entry *iac.Entry, expected netip.Addr, mishap string) error {
	if app.JSON {
		converted := newDatagramJSON(app, entry)
		converted.Mishap = mishap
		return render.JSONLine(app.Out, converted)
	}
	line := entry.Row(expected)
	if mishap != "" {
		line = line.Addf(render.Warn, " (%s)", mishap)
	}
	if !entry.Frame.Intact() || (app.Reveal && iac.HasSecret(entry.Report())) {
		line = line.Addf(render.Dim, " [%s]", app.Visible(entry.Report()).Bytes.SpacedHex())
	}
	return app.Print(line)
}
