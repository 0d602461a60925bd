package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"farescope/sessions"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/spelling"
)

// OwnSettings is the annotation of a command that must run even when the
// settings cannot be loaded.
const OwnSettings = "own-settings"

// Root makes the top command, with the flags that every command takes.
func (a *App) Root() *cobra.Command {
	root := &cobra.Command{
		Use:           "farescope",
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			loaded, err := settings.Load(a.ConfigFlag, command.Flags())
			if err != nil && command.Annotations[OwnSettings] == "" {
				return err
			}
			if err == nil {
				a.Configure(loaded, command)
			}
			return nil
		},
	}
	root.SetIn(a.In)
	root.SetOut(a.Out)
	root.SetErr(a.Err)
	root.SetFlagErrorFunc(explainFlagError)

	flags := root.PersistentFlags()
	flags.BoolVar(&a.JSON, "json", false, "print JSON, for scripts")
	flags.BoolVar(&a.Reveal, "reveal", false, "show keys, PINs and personal data")
	flags.StringVar(&a.ConfigFlag, "config", "", "read the settings from `FILE`")
	flags.String("color", "auto", "`WHEN` to colour: auto, always or never")
	flags.Bool("ascii", false, "draw with ASCII only")
	flags.Bool("record", true, "journal what is read, sent and received; --record=false does not")
	settings.Bind(flags, "record", "sessions.record")
	settings.Bind(flags, "color", "display.color")
	settings.Bind(flags, "ascii", "display.ascii")
	return root
}

// Configure puts settings in force for a command.
func (a *App) Configure(chosen settings.Settings, command *cobra.Command) {
	a.Settings, a.Journal = chosen, nil
	if chosen.Sessions.Record {
		name := cmp.Or(strings.TrimSpace(strings.TrimPrefix(command.CommandPath(), "farescope")), "workbench")
		a.Journal = sessions.New(chosen.Sessions.Folder(), sessions.Start{
			Program: "farescope " + command.Root().Version, Command: name, PersonalData: chosen.Sessions.PersonalData,
		})
	}
}

// Run executes a command line and reports its error, if any, in one place.
func (a *App) Run(ctx context.Context, root *cobra.Command, args []string) Status {
	root.SetArgs(append([]string{}, args...)) // nil would mean os.Args
	status, err := outcome(root.ExecuteContext(ctx))
	_ = a.Journal.Close() // every write has been checked
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	if err != nil {
		for text := range strings.SplitSeq(err.Error(), "\n") {
			line := render.Text(render.Bad, "farescope: ").Add(render.Plain, text)
			_ = a.Theme(a.Err).Write(a.Err, line.Wrap(TerminalWidth(a.Err), 2)...)
		}
	}
	return status
}

// Group makes a command that only holds others.
func Group(name, short string, commands ...*cobra.Command) *cobra.Command {
	group := &cobra.Command{
		Use: name, Short: short, Args: cobra.ArbitraryArgs,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return command.Help()
			}
			return fmt.Errorf("there is no command %q; did you mean %q?",
				command.CommandPath()+" "+args[0], command.CommandPath()+" "+NearestCommand(command, args[0]))
		},
	}
	group.AddCommand(commands...)
	return group
}

// NearestCommand is the subcommand that a mistyped word most resembles.
func NearestCommand(parent *cobra.Command, typed string) string {
	var names []string
	for _, command := range parent.Commands() {
		if command.IsAvailableCommand() {
			names = append(names, command.Name())
		}
	}
	return spelling.Nearest(typed, names)
}

// Unlimited is the upper bound of Arguments for a list of any length.
const Unlimited = 1 << 30

// Arguments accepts a number of arguments, and shows the usage otherwise.
func Arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return fmt.Errorf("an argument is missing; the usage is: %s", command.UseLine())
		case len(args) > most:
			return fmt.Errorf("%q is one argument too many; the usage is: %s", args[most], command.UseLine())
		default:
			return nil
		}
	}
}

func explainFlagError(command *cobra.Command, err error) error {
	missing, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || missing.GetSpecifiedShortnames() != "" {
		return fmt.Errorf("%w; see %s --help", err, command.CommandPath())
	}
	var names []string
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return fmt.Errorf("%s has no flag --%s; did you mean --%s?",
		command.CommandPath(), missing.GetSpecifiedName(), spelling.Nearest(missing.GetSpecifiedName(), names))
}
