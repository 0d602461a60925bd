package command

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/render"
)

const laterSession = `{"kind":"session","time":"2026-01-05T23:59:00+08:00","format_version":1,"session":{"program":"farescope 1","command":"iac listen"}}
{"kind":"datagram","time":"2026-01-06T00:01:00+08:00","verdict":"pass","headline":"83 event: entry completed","datagram":{"direction":"received","peer":"127.0.0.12:26482","frame":"5AA512018300000000001001790100060101005FF5"},"signal":7}
{"kind":"photo","time":"2026-01-06T00:02:00+08:00","pixels":[1,2]}
`

// shellWith has a folder of sessions with the demo's and the given ones, by name.
func shellWith(t *testing.T, journals map[string]string) (clitest.Shell, string) {
	folder := t.TempDir()
	t.Setenv("FARESCOPE_SESSIONS_DIR", folder)
	journals[fixtures.SessionFile] = string(fixtures.Session(folder))
	for name, content := range journals {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return clitest.Shell{T: t, Command: func(app *cli.App) *cobra.Command { return New(app, nil) }}, folder
}

func TestListFindsSessionsByCardControllerAndDate(t *testing.T) {
	const sample, later = "20251103-091200-sample", "0-from-depot"
	shell, _ := shellWith(t, map[string]string{later + ".jsonl": laterSession})
	for filters, want := range map[string]string{
		"":                                  later + " " + sample,
		"--card 20010001":                   sample,
		"--card 2b:0c:01:01":                sample,
		"--card 0002":                       sample,
		"--card 0000100179":                 later,
		"--card 2001":                       "",
		"--controller GATE-3":               sample,
		"--controller 127.0.0.1":            sample,
		"--controller 127.0.0.12:26482":     later,
		"--date 2026-01-06":                 later,
		"--date 2025/11":                    sample,
		"--date 2025-11-03..2026-01-05":     later + " " + sample,
		"--date ..2026-01-04":               sample,
		"--date 2026.. --controller gate-3": "",
	} {
		result := shell.Run(append([]string{"session", "list", "--json"}, strings.Fields(filters)...)...).Expect(t, cli.StatusPass)
		var names []string
		for _, session := range clitest.Decode[listJSON](t, result).Sessions {
			names = append(names, session.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s: got %q, want %q", filters, got, want)
		}
	}
	shell.Run("session", "list", "--date", "03/11/2025").Expect(t, cli.StatusUsage, "year first")
	shell.Run("session", "list", "--date", "2026..2025").Expect(t, cli.StatusUsage, "ends before it begins")
}

func TestListSaysWhatItCannotOpen(t *testing.T) {
	shell, _ := shellWith(t, map[string]string{"new.jsonl": strings.Replace(laterSession, `"format_version":1`, `"format_version":2`, 1)})
	shell.Run("session", "list").Expect(t, cli.StatusPass, "format version 2", "4 cards, 5 frames")
	shell.Run("session", "list", "--card", "100179").Expect(t, cli.StatusPass, "Not searched", "No session matches")
	shell.Run("session", "show", "new").Expect(t, cli.StatusUsage, "format version 2", "newer farescope")
}

func TestShowTakesAPathANameLastOrStandardInput(t *testing.T) {
	shell, folder := shellWith(t, map[string]string{"0-from-depot.jsonl": laterSession})
	shell.Stdin = laterSession
	for _, argument := range []string{filepath.Join(folder, "0-from-depot.jsonl"), "0-from-depot", "0-from-depot.jsonl", "depot", "last", "-"} {
		shell.Run("session", "show", argument).Expect(t, cli.StatusPass, "entry completed", `unknown kind "photo"`)
	}
	for argument, want := range map[string]string{
		"p": "names of 2 sessions", "nothing": "neither a file nor a session", "./nothing": "does not exist", folder: "is a folder",
		clitest.File(t, "day.txt", fixtures.RioDay()): "not a session journal", clitest.File(t, "none.jsonl", nil): "empty",
	} {
		shell.Run("session", "show", argument).Expect(t, cli.StatusUsage, want)
	}
}

func TestShowKeepsWhatItDoesNotKnowAndReportsDamage(t *testing.T) {
	shell, _ := shellWith(t, map[string]string{"torn.jsonl": laterSession + "rubbish\n" + `{"kind":"da`})
	result := shell.Run("session", "show", "torn", "--json").Expect(t, cli.StatusPass, `"signal":7`, `"pixels":[1,2]`)
	shown := clitest.Decode[showJSON](t, result)
	if shown.Summary.Frames != 1 || shown.Summary.Cards != 0 || len(shown.Entries) != 3 {
		t.Errorf("got %+v", shown.Summary)
	}
	place := func(finding render.FindingJSON) string { return fmt.Sprint(finding.Code, " ", finding.Line) }
	if len(shown.Findings) != 2 || place(shown.Findings[0]) != "session.damaged 4" || place(shown.Findings[1]) != "session.torn 5" {
		t.Errorf("got %+v", shown.Findings)
	}
	shell.Run("session", "show", "torn", "--line", "2").Expect(t, cli.StatusPass, "5A A5", "only what was recorded")
	shell.Run("session", "show", "torn", "--line", "4").Expect(t, cli.StatusUsage, "holds no entry")
}

func TestWhatCannotBeMaskedIsWithheldIfItMayBePersonal(t *testing.T) {
	shell, _ := shellWith(t, map[string]string{"own.jsonl": strings.Replace(laterSession, `"command"`, `"personal_data":true,"command"`, 1)})
	for _, args := range []string{"show own --json", "show own --line 3", "export own", "export own --format md"} {
		masked := shell.Run(append([]string{"session"}, strings.Fields(args)...)...).Expect(t, cli.StatusPass, "photo")
		for _, hidden := range []string{"pixels", "signal", "5AA5", "5A A5"} {
			if strings.Contains(masked.Out, hidden) {
				t.Errorf("%s shows %s", args, hidden)
			}
		}
	}
	shell.Run("session", "show", "own", "--json", "--reveal").Expect(t, cli.StatusPass, "pixels", "signal", "5AA5")
	shell.Run("session", "export", "own", "--reveal").Expect(t, cli.StatusPass, "pixels", "NOT MASKED")
}

func TestExportChoosesItsFormatAndReplacesNothingUnasked(t *testing.T) {
	shell, folder := shellWith(t, map[string]string{})
	shell.Run("session", "export", "last").Expect(t, cli.StatusPass, "<!DOCTYPE html>")
	shell.Run("session", "export", "last", "--format", "pdf").Expect(t, cli.StatusUsage, "html or md")
	target := filepath.Join(t.TempDir(), "report.MD")
	shell.Run("session", "export", "last", "--out", target, "--format", "html").Expect(t, cli.StatusUsage, "change one of them")
	shell.Run("session", "export", "last", "--out", target).Expect(t, cli.StatusPass, "Saved")
	if written, _ := os.ReadFile(target); !strings.HasPrefix(string(written), "# Session") {
		t.Errorf("got %.40q", written)
	}
	shell.Run("session", "export", "last", "--out", target).Expect(t, cli.StatusUsage, "--force")
	shell.Run("session", "export", "last", "--out", target, "--force", "--json").Expect(t, cli.StatusPass, `"masked": true`)
	shell.Run("session", "export", "last", "--out", filepath.Join(folder, fixtures.SessionFile), "--force").Expect(t, cli.StatusUsage, "never replaces")
}
