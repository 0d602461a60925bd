// Package command holds the "iac" commands.
package command

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/settings"
)

// New makes the "iac" group.
func New(app *cli.App) *cobra.Command {
	return cli.Group("iac", "Talk to a Maxtel IAC-500 gate controller",
		catalogueCommand(app), sendCommand(app), decodeCommand(app), simulateCommand(app))
}

// routeFlags adds the flags that say how to reach a controller.
func routeFlags(flags *pflag.FlagSet) {
	defaults := settings.Defaults().IAC
	flags.String("host", "", "the controller's IPv4 `ADDRESS`; there is no default")
	flags.Uint16("port", defaults.Port, "the controller's command `PORT`")
	flags.Uint16("reply-port", defaults.ReplyPort, "the `PORT` on this computer that it replies to")
	flags.String("bind", "", "listen on this local `ADDRESS` only")
	flags.Duration("timeout", defaults.Timeout, "wait this `TIME` for each reply")
	flags.Uint8("retries", defaults.Retries, "resend a command that is safe to repeat up to `N` times")
	for flag, setting := range map[string]string{
		"host": "host", "port": "port", "reply-port": "reply_port", "bind": "bind", "timeout": "timeout", "retries": "retries",
	} {
		settings.Bind(flags, flag, "iac."+setting)
	}
}
