package command

import (
	"fmt"
	"strings"
	"testing"

	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
)

func TestDiffStatusesAndSecrets(t *testing.T) {
	changed := fixtures.ZiboCard(1)
	changed.PutBlock(9, mifare.ValueBlock(2680, 9))
	changed.PutKey(2, mifare.KeyB, mifare.Key{0x5E, 0xC2, 0xE7})
	shell, before, after := fileShell(t), savedAs(t, dumpfile.Raw, fixtures.ZiboCard(1)), savedAs(t, dumpfile.MCT, changed)
	partial := savedAs(t, dumpfile.Flipper, withUnreadPurse())

	shell.Run("card", "diff", before, savedAs(t, dumpfile.Proxmark, fixtures.ZiboCard(1))).Expect(t, cli.StatusPass, "SAME")
	shell.Run("card", "diff", before, partial).Expect(t, cli.StatusUndecided, "blocks 9 and 10 could not be compared")
	shell.Run("card", "diff", partial, after).Expect(t, cli.StatusFail, "1 field differs, in block 11; blocks 9 and 10")
	shell.Run("card", "diff", before, "absent").Expect(t, cli.StatusUsage, "does not exist")
	shell.Run("card", "diff", before, after, "--reveal").Expect(t, cli.StatusFail, "→ 5EC2E7000000")

	text := shell.Run("card", "diff", before, after).Expect(t, cli.StatusFail, "28.60 yuan → 26.80 yuan", "differs (masked)")
	json := shell.Run("card", "diff", before, after, "--json").Expect(t, cli.StatusFail)
	if both := text.Out + json.Out; strings.Contains(both, "5EC2E7") || strings.Contains(both, "44454D4F") {
		t.Errorf("a key is in:\n%s", both)
	}
	type side struct{ Value int }
	changes := clitest.Decode[struct {
		Changes []struct {
			Block         int
			Key           string
			Before, After side
			Masked        bool
		}
	}](t, json).Changes
	if got := fmt.Sprint(changes[0], changes[len(changes)-1]); got != "{9 value {2860} {2680} false} {11 key_b {0} {0} true}" {
		t.Error(got)
	}
}
