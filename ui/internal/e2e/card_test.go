//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"farescope/fixtures"
)

func TestCardPaneInTheDemo(t *testing.T) {
	term := start(t, command(t, "demo"), 80, 24)
	term.expect("PASS  Zibo ordinary card 20010001", "28.60 yuan", "s swap card")
	term.press("s")
	term.expect("FAIL  Catalan card 3000000002", "found 66, expected 54", "bits 121-128")
	term.press("q")
	if status := term.status(); status != 0 {
		t.Errorf("exit status %d", status)
	}
}

func TestDumpOpensWithoutAReader(t *testing.T) {
	cmd := command(t, "dump")
	if err := os.WriteFile(filepath.Join(cmd.Dir, "dump"), fixtures.CatalanCard().Memory.Data, 0o600); err != nil {
		t.Fatal(err)
	}
	term := start(t, cmd, 140, 40)
	term.expect("PASS  Catalan card 3000000001", "last three loads")
	term.press("q")
	term.status()
}
