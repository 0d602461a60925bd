// Package clitest runs commands in the test's own process.
package clitest

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
)

// Result is what a command left behind.
type Result struct {
	Status   cli.Status
	Out, Err string
}

// Shell runs one group of commands, away from the user's settings and sessions.
type Shell struct {
	T        *testing.T
	Command  func(*cli.App) *cobra.Command
	Settings string // the content of the settings file
	Stdin    string
}

// Run runs a command line, such as "card", "show", path.
func (s Shell) Run(args ...string) Result {
	s.T.Helper()
	if os.Getenv("FARESCOPE_SESSIONS_DIR") == "" {
		s.T.Setenv("FARESCOPE_SESSIONS_DIR", s.T.TempDir())
	}
	s.T.Setenv("FARESCOPE_CONFIG", File(s.T, "config.yaml", []byte(s.Settings)))
	var out, errOut strings.Builder
	app := cli.NewApp(strings.NewReader(s.Stdin), &out, &errOut)
	root := app.Root()
	root.AddCommand(s.Command(app))
	status := app.Run(s.T.Context(), root, args)
	return Result{Status: status, Out: out.String(), Err: errOut.String()}
}

// Expect fails the test unless the status is right and every text was printed.
func (r Result) Expect(t *testing.T, status cli.Status, texts ...string) Result {
	t.Helper()
	if r.Status != status {
		t.Fatalf("exit status %d, want %d\n%s%s", r.Status, status, r.Out, r.Err)
	}
	for _, text := range texts {
		if !strings.Contains(r.Out+r.Err, text) {
			t.Errorf("%q is not in:\n%s%s", text, r.Out, r.Err)
		}
	}
	return r
}

// Decode reads a result's standard output as JSON.
func Decode[T any](t *testing.T, result Result) T {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(result.Out), &value); err != nil {
		t.Fatalf("%v in:\n%s%s", err, result.Out, result.Err)
	}
	return value
}

// File writes a file in a folder of its own and gives its path.
func File(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Sample is the path of a file in the folder that FARESCOPE_SAMPLES names. The
// test is skipped without that folder, which is not part of the project.
func Sample(t *testing.T, name string) string {
	t.Helper()
	folder := os.Getenv("FARESCOPE_SAMPLES")
	if folder == "" {
		t.Skip("FARESCOPE_SAMPLES does not name a folder of outside sample files")
	}
	return filepath.Join(folder, name)
}
