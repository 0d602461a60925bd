//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"farescope/fixtures"
)

func garageFile(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "day.txt")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAGarageFileOpensInItsPane(t *testing.T) {
	term := start(t, command(t, garageFile(t, fixtures.RioDamagedDay())), 80, 24)
	term.expect("Rio Card]", "FAIL", "4 damaged", "42 REDENTOR")
	term.press("n")
	term.expect(`Debited is "00038O"`, "[30 30 30 33 38 4F]")
	term.press("/", "trip", enter)
	term.expect("type 34, trip counters")
	term.press("q")
	if status := term.status(); status != 0 {
		t.Errorf("exit status %d", status)
	}
}

func TestRioDumpFitsATerminalOf80Columns(t *testing.T) {
	term := start(t, command(t, "rio", "dump", "--ascii", garageFile(t, fixtures.RioDamagedDay())), 80, 24)
	if status := term.status(); status != 1 {
		t.Errorf("exit status %d", status)
	}
	for line := range strings.Lines(ansi.Strip(term.output())) {
		if line = strings.TrimRight(line, "\r\n"); len(line) > 80 {
			t.Fatalf("%q is too long", line)
		}
	}
}

func TestRioDumpEndsQuietlyOnAClosedPipe(t *testing.T) {
	cmd := command(t, "rio", "dump", garageFile(t, fixtures.RioDay()))
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	pipe, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	first, _ := bufio.NewReader(pipe).ReadString('\n')
	_ = pipe.Close()
	if err := cmd.Wait(); err != nil || complaints.Len() > 0 || !strings.HasPrefix(first, "Line 1,") {
		t.Errorf("%v, %q after %q", err, complaints.String(), first)
	}
}
