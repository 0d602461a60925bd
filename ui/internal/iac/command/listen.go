package command

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
)

func listenCommand(app *cli.App) *cobra.Command {
	var count uint
	var span time.Duration
	command := &cobra.Command{
		Use:   "listen",
		Short: "Show what controllers send, and send nothing",
		Long: "Show each event, alarm, barcode and fire broadcast that reaches the reply port,\n" +
			"from any number of controllers, until Ctrl-C. Probable resends are marked, and\n" +
			"damaged or unknown frames are kept. Nothing is sent, so nothing is acknowledged,\n" +
			"and only controllers that already report to this computer are heard.",
		Example: "  farescope iac listen\n  farescope iac listen --for 10m --json > events.jsonl",
		Args:    cli.Arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			if span < 0 {
				return errors.New("--for needs a time above zero; give one such as 10m")
			}
			link, err := connect(app, command)
			if err != nil && !errors.Is(err, iac.ErrNoController) {
				return err
			}
			ctx, stop := cli.UntilInterrupted(command.Context())
			defer stop()
			if span > 0 {
				defer time.AfterFunc(span, stop).Stop()
			}
			return link.listen(ctx, stop, int(count))
		},
	}
	listenFlags(command.Flags())
	command.Flags().Lookup("host").Usage = "expect this `ADDRESS` or name; all others are heard too"
	command.Flags().UintVar(&count, "count", 0, "stop after `N` datagrams")
	command.Flags().DurationVar(&span, "for", 0, "stop after this `TIME`")
	return command
}

func (l live) listen(ctx context.Context, stop func(), limit int) error {
	var shown, resends, damaged int
	var unwritten error
	announced := make(chan struct{})
	l.Observe = func(entry *iac.Entry) {
		<-announced
		if unwritten != nil || (limit > 0 && shown == limit) {
			return
		}
		if entry.Resend {
			resends++
		} else if !entry.Frame.Intact() {
			damaged++
		}
		shown++
		if unwritten = printEntry(l.app, entry, l.route.To.Addr(), ""); unwritten != nil || shown == limit {
			stop()
		}
	}
	client, err := l.Open(l.route.Local)
	if err != nil {
		return cli.DeviceTrouble(err)
	}
	l.app.Tell(render.MarkGood, fmt.Sprintf("Listening on UDP %s until Ctrl-C, and sending nothing.", client.Address()))
	close(announced)
	<-ctx.Done()
	l.finish()
	if unwritten == nil {
		l.app.Tell(render.MarkInfo, heardInAll(shown, resends, damaged))
	}
	return unwritten
}

func heardInAll(datagrams, resends, damaged int) string {
	if datagrams == 0 {
		return "Nothing was heard. The controller may report to another computer, or the firewall may block the port; \"farescope iac status\" asks it."
	}
	return fmt.Sprintf("%s: %s, %d damaged.", render.Count(datagrams, "datagram"), render.Count(resends, "probable resend"), damaged)
}
