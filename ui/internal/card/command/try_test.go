package command_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"farescope/decoders/cards"
	"farescope/devices/virtualcard"
	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/settings"
)

func TestTry(t *testing.T) {
	shell, _ := setUp(t)
	image := fixtures.ZiboCard(1).Memory.Data
	ordinary := clitest.File(t, "ordinary.mfd", image)
	shell.Run("card", "try", ordinary, "ride fare=1,80;", "ride", "--fare", "2").Expect(t, cli.StatusPass, "28.60 yuan → 26.80 yuan", "leaving 24.80", "80FA010018")
	shell.Run("card", "try", ordinary, "lock", "wait").Expect(t, cli.StatusFail, "LOCKED", "has locked the card")
	shell.Run("card", "try", ordinary, "ride").Expect(t, cli.StatusUsage, "add fare=1.80")
	shell.Run("card", "try", ordinary).Expect(t, cli.StatusUsage, "one of ride, swipe")
	shell.Run("card", "try", ordinary, "ride", "--layout", "raw").Expect(t, cli.StatusUsage, "no procedure")
	if after, _ := os.ReadFile(ordinary); string(after) != string(image) {
		t.Error("the dump was changed")
	}

	good := clitest.File(t, "good.mfd", fixtures.CatalanCard().Memory.Data)
	shell.Run("card", "try", good, "load", "title=101").Expect(t, cli.StatusUsage, "catalan.titles")
	shell.Settings = string(fixtures.CatalanSettings())
	run := clitest.Decode[struct {
		Summary struct{ Trips int }
		Steps   []struct {
			Decision string
			Writes   []struct {
				Block int
				State string
			}
		}
	}](t, shell.Run("card", "try", good, "load", "title=101", "removed=2", "--at", "2026-06-01", "--json").Expect(t, cli.StatusFail))
	if step := run.Steps[0]; run.Summary.Trips != 17 || step.Decision != "interrupted" || step.Writes[1].State != "written" || step.Writes[2].State != "not_reached" {
		t.Errorf("%+v", run)
	}
}

func TestHelpListsEveryStep(t *testing.T) {
	shell, _ := setUp(t)
	help := shell.Run("card", "try", "--help")
	for _, layout := range cards.Layouts() {
		for _, procedure := range cards.Procedures(layout) {
			for _, parameter := range procedure.Parameters {
				help.Expect(t, cli.StatusPass, "  "+procedure.Name+" ", parameter.Key+"=")
			}
		}
	}
}

func TestCatalanSettings(t *testing.T) {
	shell, _ := setUp(t)
	good := clitest.File(t, "good.mfd", fixtures.CatalanCard().Memory.Data)
	// The card data starts with 49 4E: bit 9 is clear.
	shell.Settings = "catalan: {fields: [{name: activated, sector: 3, block: 0, bits: 9}], titles: [{code: 101, name: T-10}]}"
	shell.Run("card", "show", good).Expect(t, cli.StatusFail, "not activated", "101 (T-10)")
	for content, want := range map[string]string{
		"fields: [{name: x, sector: 3, bits: nine}]": "such as 9-16", "titles: [{name: x}]": "from 1 to 1023",
		"titles: [{code: 1, price: dear}]": "in euros", "titles: [{code: 1}, {code: 1}]": "twice",
	} {
		shell.Settings = "catalan: {" + content + "}"
		shell.Run("card", "show", good).Expect(t, cli.StatusUsage, want)
	}
}

func TestReadIsRecordedWithoutSecrets(t *testing.T) {
	const key, phone, pin, password = "44454D4FA001", "099999999999", "313233343536", "24681357"
	operator := fixtures.ZiboCard(0x14)
	operator.PutBlock(49, fixtures.ZiboCard(1).Memory.Data[49*16:])
	operator.Memory.Put(50*16, []byte("123456"))
	for _, personal := range []string{"false", "true"} {
		for _, layout := range []string{"auto", "catalan", "raw"} {
			folder := t.TempDir()
			t.Setenv("FARESCOPE_SESSIONS_DIR", folder)
			shell, reader := setUp(t)
			shell.Settings = "{card: {keys: [" + key + "]}, sessions: {personal_data: " + personal + "}}"
			reader.Insert(virtualcard.Classic(operator))
			told := clitest.Decode[struct{ Verdict, Headline string }](t, shell.Run("card", "read", "--reveal", "--json", "--layout", layout))
			paths, _ := filepath.Glob(filepath.Join(folder, "*.jsonl"))
			journal, err := os.ReadFile(paths[0])
			text := string(journal)
			if err != nil || strings.Contains(text, key) || strings.Contains(text, pin) || strings.Contains(text, password) || strings.Contains(text, phone) != (personal == "true") {
				t.Errorf("personal data %s, layout %s: %v\n%s", personal, layout, err, text)
			}
			var entry sessions.Entry
			if err := json.Unmarshal([]byte(strings.Split(text, "\n")[1]), &entry); err != nil {
				t.Fatal(err)
			}
			if again, found := card.Review(settings.Defaults(), entry); !found || again.Headline != told.Headline || entry.Subject != "card:2B0C1401" {
				t.Errorf("layout %s: reviewed as %q, and was %q", layout, again.Headline, told.Headline)
			}
		}
	}
}
