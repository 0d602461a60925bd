//go:build unix

package e2e

import (
	"os"
	"strings"
	"testing"
)

func TestDemoGoesThroughThePanesAndLeavesNothingBehind(t *testing.T) {
	cmd := command(t, "demo")
	term := start(t, cmd, 80, 24)
	term.expect("PASS  Zibo ordinary card")
	term.press("s")
	term.expect("FAIL  Catalan card", "found 66, expected 54", "[66]")

	term.press("2")
	term.expect("[2 Rio Card]", "damaged (first on line 10)")
	term.press("n")
	term.expect(`Debited is "00038O"`, "[30 30 30 33 38 4F]")
	term.press(tab, up, right, down, left)
	term.expect("▸  Discount", "offset 1023")

	term.press("3", "c", "poll", enter, enter)
	term.expect("[3 IAC-500]", "poll answered")

	term.press("?")
	term.expect("IAC-500 pane")
	term.press(escape)
	term.expectGone("IAC-500 pane")
	term.press("q")
	if status := term.status(); status != 0 {
		t.Errorf("exit status %d", status)
	}
	if left, err := os.ReadDir(cmd.Dir); err != nil || len(left) > 0 {
		t.Errorf("the demo left %v in the user's folder (%v)", left, err)
	}
}

func TestPictureInTheREADMEIsTrue(t *testing.T) {
	readme, err := os.ReadFile("../../../README.md")
	_, picture, found := strings.Cut(string(readme), "```text\n")
	if err != nil || !found {
		t.Fatalf("the README has no picture (%v)", err)
	}
	picture, _, _ = strings.Cut(picture, "\n```")
	term := start(t, command(t, "demo"), 80, 24)
	term.expect("PASS")
	term.press("s")
	term.expect(strings.Split(picture, "\n")...)
}
