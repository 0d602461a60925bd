package pcsc_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
	"farescope/fixtures"
)

// binaryPath names the real binary for the run in the sandbox, which has no
// network to build it with.
const binaryPath = "FARESCOPE_TEST_BINARY"

func buildBinary(t *testing.T) string {
	path, tags := filepath.Join(t.TempDir(), "farescope"), ""
	if pcsc.System().Name() == "ebfe/scard" {
		tags = "scard"
	}
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-tags="+tags, "-o", path, "farescope").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return path
}

// farescope runs the binary in a new home that holds the demo's keys.
func farescope(t *testing.T, status int, args ...string) (out, errOut string) {
	t.Helper()
	home := t.TempDir()
	if err := os.WriteFile(filepath.Join(home, fixtures.CardKeysFile), fixtures.CardKeys(), 0o600); err != nil {
		t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), os.Getenv(binaryPath), args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = home, []string{"HOME=" + home}, &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		t.Fatalf("%v: %v, want exit status %d\n%s%s", args, err, status, &stdout, &stderr)
	}
	return stdout.String(), stderr.String()
}

type cardReport struct {
	Verdict string
	Summary struct{ Layout, UID string }
	Blocks  []struct{ Hex string }
}

func readCommand(t *testing.T, status int) (report cardReport, errOut string) {
	t.Helper()
	out, errOut := farescope(t, status, "card", "read", "--keys", fixtures.CardKeysFile, "--json")
	if err := json.Unmarshal([]byte(out), &report); err != nil || len(report.Blocks) != 64 {
		t.Fatalf("%v in:\n%s", err, out)
	}
	return report, errOut
}

func (d desk) command(t *testing.T) {
	if _, errOut := farescope(t, 3, "card", "read", "--keys", fixtures.CardKeysFile); !strings.Contains(errOut, "no card") {
		t.Errorf("without a card: %s", errOut)
	}

	card := fixtures.CatalanCard()
	blockHex := func(block int) string { return card.Memory.Slice(mifare.BlockSpan(block)).Hex() }
	clearReader := d.present(t, virtualcard.Classic(card), nil)
	if out, _ := farescope(t, 0, "card", "readers", "--json"); !strings.Contains(out, "MIFARE Classic 1K") || !strings.Contains(out, pcsc.System().Name()) {
		t.Errorf("card readers: %s", out)
	}
	report, _ := readCommand(t, 0)
	if report.Verdict != "pass" || report.Summary.Layout != "catalan" || report.Summary.UID != fmt.Sprintf("%X", card.UID) {
		t.Errorf("got %s for %+v", report.Verdict, report.Summary)
	}
	for block, got := range report.Blocks {
		// Personal data may be masked.
		if !mifare.IsTrailer(block) && !strings.Contains(got.Hex, "*") && got.Hex != blockHex(block) {
			t.Errorf("block %d is %s, want %s", block, got.Hex, blockHex(block))
		}
	}
	whole := len(clearReader())

	defer d.present(t, virtualcard.Classic(card), func(answered int) bool { return answered < whole/2 })()
	report, errOut := readCommand(t, 3)
	if !strings.Contains(errOut, "lifted") || report.Blocks[0].Hex != blockHex(0) || report.Blocks[60].Hex != strings.Repeat("??", 16) {
		t.Errorf("lifted halfway: blocks %v\n%s", report.Blocks, errOut)
	}
}
