//go:build unix

package e2e

import (
	"encoding/base64"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	xterm "github.com/charmbracelet/x/term"
	"github.com/creack/pty"
)

func TestNothingQueriesTheTerminal(t *testing.T) {
	for text, args := range map[string][]string{"farescope ": {"version"}, "Usage:": {"--help"}, "[1 Card]": {}, "PASS": {"demo"}} {
		term := start(t, command(t, args...), 100, 60)
		term.expect(text)
		for _, query := range []string{"\x1b]11;?", "\x1b]10;?", "\x1b[6n", "\x1b[c"} {
			if strings.Contains(term.output(), query) {
				t.Errorf("farescope %v sent %q", args, query)
			}
		}
	}
}

func TestColoursFollowTheEnvironmentAndStatusNeedsNone(t *testing.T) {
	anyColour := regexp.MustCompile(`\x1b\[(\d+;)*(3|4|9|10)\d(;\d+)*m`)
	for variable, green := range map[string]string{
		"COLORFGBG=15;0": "\x1b[92m", "COLORFGBG=0;15": "\x1b[32m", "FARESCOPE_DISPLAY_THEME=light": "\x1b[32m", "NO_COLOR=1": "",
	} {
		cmd := command(t, "demo")
		cmd.Env = append(cmd.Env, variable)
		term := start(t, cmd, 80, 24)
		term.expect("✓ PASS")
		term.press("s")
		term.expect("✗ FAIL", "▸  ✗ CRC", "[66]")
		if output := term.output(); !strings.Contains(output, green+"✓") || (green == "" && anyColour.MatchString(output)) {
			t.Errorf("with %s, the colours are wrong in %.600q", variable, output)
		}
	}
}

func (term *terminal) clickOn(text string) {
	term.t.Helper()
	term.expect(text)
	for y, line := range strings.Split(term.screen(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			x := len([]rune(before))
			term.press(fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", x+1, y+1))
			return
		}
	}
}

func TestMouseSelectsAndAKeyCopies(t *testing.T) {
	term := start(t, command(t, "demo"), 80, 24)
	term.clickOn("2 purse")
	term.expect("Sector 2")
	term.press("\x1b[<64;10;6M") // the wheel, up
	term.expectGone("Sector 2")
	term.clickOn("Rio Card")
	term.expect("[2 Rio Card]")
	term.clickOn("Bus type")
	term.press(up, "y")
	copied := "\x1b]52;c;" + base64.StdEncoding.EncodeToString([]byte("0000047512")) + "\a"
	term.until("the bus on the clipboard", func() bool { return strings.Contains(term.output(), copied) })
}

func TestPastedTextPressesNoKey(t *testing.T) {
	term := start(t, command(t, "demo"), 80, 24)
	term.expect("PASS  Zibo")
	term.paste("sR2q\x03\r")
	term.expect("Pasted text is ignored", "[1 Card]", "PASS  Zibo")
	term.press("3", "x")
	term.expect("esc close")
	term.paste("06 0A 0A 03\r\n")
	term.expect("0A 0A 03 F3 5F F5")
	term.press(escape)
	term.expectGone("esc close")
	if screen := term.screen(); strings.Contains(screen, "beep") || strings.Contains(screen, "REVEALED") {
		t.Errorf("a paste acted:\n%s", screen)
	}
}

func TestCtrlCRestoresTheTerminal(t *testing.T) {
	untouched, other, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = untouched.Close(), other.Close() }()
	term := start(t, command(t, "demo"), 80, 24)
	term.expect("PASS")
	term.press("/", ctrlC)
	term.status()

	for on, off := range map[string]string{"1049h": "1049l", "25l": "25h", "2004h": "2004l", "1002h": "1002l", "1006h": "1006l"} {
		if set := strings.LastIndex(term.output(), "\x1b[?"+on); set < 0 || strings.LastIndex(term.output(), "\x1b[?"+off) < set {
			t.Errorf("mode %s was not set and then undone", on)
		}
	}
	before, _ := xterm.GetState(untouched.Fd())
	if after, err := xterm.GetState(term.master.Fd()); err != nil || !reflect.DeepEqual(before, after) {
		t.Errorf("the line was left as %+v (%v), not %+v", after, err, before)
	}
	if left := strings.TrimSpace(term.screen()); left != "" {
		t.Errorf("the shell's screen was left with:\n%s", left)
	}
}

func TestIdleWorkbenchWritesNothing(t *testing.T) {
	term := start(t, command(t), 80, 24)
	term.expect("PC/SC")
	term.press("?")
	term.expect("esc close")
	before := len(term.output())
	time.Sleep(1500 * time.Millisecond) // longer than Bubble Tea's slowest frame
	if since := term.output()[before:]; since != "" {
		t.Errorf("it wrote %q", since)
	}
}
