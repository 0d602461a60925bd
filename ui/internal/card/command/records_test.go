package command

import (
	"fmt"
	"strings"
	"testing"

	"farescope/decoders/dumpfile"
	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
)

func TestRecordsOfAShift(t *testing.T) {
	shell, path := fileShell(t), clitest.File(t, fixtures.RecordsFile, fixtures.Records())
	shell.Run("card", "records", path).Expect(t, cli.StatusPass,
		"driver on: 00000815", "bus 030512, route 7", "blacklisted card found: 20010002", "2 rides are missing before it, numbers 1213 to 1214")
	shell.Run("card", "records", path, "--show", "4").Expect(t, cli.StatusPass, "Record 4 · consumer", "01 06 00 04 B1", "28.60 yuan")
	shell.Run("card", "records", path, "--show", "29").Expect(t, cli.StatusUsage, "from 1 to 28")

	shell.Stdin = fmt.Sprintf("%x\n", fixtures.Records())
	result := clitest.Decode[struct {
		Summary struct {
			Records, Missing int
			Taken            int `json:"purse_amount"`
			Free             int `json:"free_rides"`
		}
		Records []struct {
			Kind   string
			Offset int
			Values struct{ Sequence, Amount int }
		}
	}](t, shell.Run("card", "records", "-", "--json"))
	// Fourteen rides at 1.80 and six at 0.90.
	if got := fmt.Sprint(result.Summary, result.Records[3]); got != "{28 2 3060 2} {consumer 96 {1201 180}}" {
		t.Error(got)
	}
}

func TestRecordsRefusalsAndFaults(t *testing.T) {
	shell, shift := fileShell(t), fixtures.Records()
	shell.Run("card", "records", savedAs(t, dumpfile.Raw, fixtures.ZiboCard(1))).Expect(t, cli.StatusUsage, "card show")
	shell.Run("card", "show", clitest.File(t, "ten.mfd", shift[:320])).Expect(t, cli.StatusUsage, "card records")
	shell.Run("card", "records", clitest.File(t, "shifted", shift[1:])).Expect(t, cli.StatusUsage, "first byte")
	shell.Run("card", "records", clitest.File(t, "cut", shift[:200])).Expect(t, cli.StatusFail, "length is 8")
	twice := shell.Run("card", "records", clitest.File(t, "twice", append(shift, shift...)), "--brief").
		Expect(t, cli.StatusPass, "30.60 yuan taken", "and 17 more")
	if strings.Contains(twice.Out, "driver on") {
		t.Error("--brief lists the records")
	}
}

func TestBriefRecordsAsJSONHaveAnEmptyList(t *testing.T) {
	run := fileShell(t).Run("card", "records", clitest.File(t, "cut", fixtures.Records()[:200]), "--brief", "--json")
	if got := clitest.Decode[struct{ Records []struct{} }](t, run.Expect(t, cli.StatusFail)); got.Records == nil || len(got.Records) > 0 {
		t.Errorf("%+v", got)
	}
}
