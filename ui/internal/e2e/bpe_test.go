//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"farescope/fixtures"
)

func TestBPePaneInTheDemo(t *testing.T) {
	term := start(t, command(t, "demo"), 80, 24)
	term.expect("4 BP-e")
	term.press("4")
	term.expect("PASS  Ticket 1001 breaks no rule")
	term.press("s")
	term.expect("FAIL  Ticket 1002 earns rejections 497 and 500", "[** **")
	// A USB scanner types without the marks of a paste, and ends with Enter.
	term.press("https://bpe.example.invalid/qr?chBPe=43240611222333000181630010000010012704110013&tpAmb=2" + enter)
	term.expect("QR text of ticket 1001 earns rejection 482")
	term.press(ctrlC)
	term.status()
}

func TestBPeOfflineCodeNeedsALargerWindow(t *testing.T) {
	cmd := command(t, "ticket.xml")
	if err := os.WriteFile(filepath.Join(cmd.Dir, "ticket.xml"), fixtures.GoodTicket(), 0o600); err != nil {
		t.Fatal(err)
	}
	term := start(t, cmd, 80, 24)
	term.expect("[4 BP-e]", "PASS  Ticket 1001")
	term.press("d")
	term.expect("The QR code needs", "press w")
	term.press(ctrlC)
	term.status()
}
