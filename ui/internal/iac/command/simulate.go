package command

import (
	"fmt"
	"net/netip"

	"github.com/spf13/cobra"

	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/devices/simulator"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

func simulateCommand(app *cli.App) *cobra.Command {
	var bind string
	command := &cobra.Command{
		Use:   "simulate",
		Short: "Run a stand-in controller",
		Long: "Run a stand-in controller until Ctrl-C, and log its traffic. It answers each\n" +
			"command with the response that the manual gives. It listens on loopback unless\n" +
			"--bind says otherwise.",
		Example: "  farescope iac simulate\n  farescope iac simulate --port 36482 --reply-port 32552",
		Args:    cli.Arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			chosen := app.Settings.IAC
			if chosen.Port != 0 && chosen.Port == chosen.ReplyPort {
				return fmt.Errorf("the simulator would reply to its own port, %d; give another with --reply-port", chosen.Port)
			}
			local, err := iac.Local(bind, chosen.Port)
			if err != nil {
				return err
			}
			ctx, stop := cli.UntilInterrupted(command.Context())
			defer stop()
			running, err := simulator.Start(simulator.Config{Address: local, ReplyPort: chosen.ReplyPort, Observe: trafficPrinter(app, stop)})
			if err != nil {
				return cli.DeviceTrouble(fmt.Errorf("%w; stop the program that holds the port, or choose another with --port", err))
			}
			app.Tell(render.MarkGood, fmt.Sprintf("Simulating an IAC-500 on %s until Ctrl-C. Try: farescope iac send poll --host %s --port %d --reply-port %d",
				running.Address(), reachable(local.Addr()), running.Address().Port(), chosen.ReplyPort))
			<-ctx.Done()
			return running.Close()
		},
	}
	defaults, flags := settings.Defaults().IAC, command.Flags()
	// Not bound to iac.bind: a setting made for a real gate must not expose a simulator.
	flags.StringVar(&bind, "bind", loopback, "listen on this local `ADDRESS`")
	flags.Uint16("port", defaults.Port, "take commands on this `PORT`; 0 picks a free one")
	flags.Uint16("reply-port", defaults.ReplyPort, "reply to this `PORT`; 0 replies to the sender's own")
	settings.Bind(flags, "port", "iac.port")
	settings.Bind(flags, "reply-port", "iac.reply_port")
	return command
}

const loopback = "127.0.0.1"

func reachable(bound netip.Addr) string {
	if bound.IsUnspecified() {
		return loopback
	}
	return bound.String()
}

// trafficPrinter logs each frame, and stops the simulator when the log cannot be written.
func trafficPrinter(app *cli.App, stop func()) func(bool, netip.AddrPort, iac500.Frame) {
	return func(sent bool, peer netip.AddrPort, frame iac500.Frame) {
		datagram := controller.Datagram{Time: app.Now(), Sent: sent, Peer: peer, Frame: frame}
		var err error
		if app.JSON {
			err = render.JSONLine(app.Out, newDatagramJSON(datagram, app.Reveal))
		} else {
			err = app.Print(iac.LogLine(datagram, loopback))
		}
		if err != nil {
			stop()
		}
	}
}
