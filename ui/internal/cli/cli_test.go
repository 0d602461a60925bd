package cli_test

import (
	"errors"
	"fmt"
	"syscall"
	"testing"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
)

func shellEndingWith(t *testing.T, result error) clitest.Shell {
	return clitest.Shell{T: t, Command: func(*cli.App) *cobra.Command {
		return cli.Group("card", "", &cobra.Command{
			Use: "show DUMP", Args: cli.Arguments(1, 1),
			RunE: func(*cobra.Command, []string) error { return result },
		})
	}}
}

func TestExitStatuses(t *testing.T) {
	for _, test := range []struct {
		result  error
		status  cli.Status
		message string
	}{
		{cli.ExitFor(decoders.Pass), 0, ""},
		{fmt.Errorf("write: %w", syscall.EPIPE), 0, ""},
		{cli.ExitFor(decoders.Fail), 1, ""},
		{cli.AfterWriting(syscall.EPIPE, decoders.Fail), 1, ""},
		{errors.New("bad \x1b[2J name"), 2, "farescope: bad \\x1B[2J name\n"},
		{cli.DeviceTrouble(errors.New("no reader")), 3, "farescope: no reader\n"},
		{cli.ExitFor(decoders.Undecided), 4, ""},
	} {
		if got := shellEndingWith(t, test.result).Run("card", "show", "x"); got.Status != test.status || got.Err != test.message {
			t.Errorf("%v: got %+v", test.result, got)
		}
	}
}

func TestWrongUsageNamesTheNextStep(t *testing.T) {
	shell := shellEndingWith(t, nil)
	shell.Run("card", "shwo").Expect(t, 2, `did you mean "farescope card show"?`)
	shell.Run("card", "show").Expect(t, 2, "the usage is: farescope card show DUMP")
	shell.Run("card", "show", "a", "b").Expect(t, 2, `"b" is one argument too many`)
	shell.Run("card", "show", "a", "--jsno").Expect(t, 2, "did you mean --json?")
	shell.Run("card", "show", "a", "--color", "red").Expect(t, 2, "--color", "auto, always, never")
	shell.Run("card", "show", "a", "--config", "absent.yaml").Expect(t, 2, "absent.yaml does not exist")
}
