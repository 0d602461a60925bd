//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/creack/pty"
)

// screens is a tour of the demo. Each stop names the keys that lead to it from
// the one before, and a text that only it shows. An overlay is then closed.
var screens = []struct {
	keys    []string
	text    string
	overlay bool
}{
	{nil, "PASS  Zibo ordinary card", false},
	{[]string{"R", "/", "姓名", enter}, "示例", false},
	{[]string{"?"}, "[ Help ]", true},
	{[]string{"o"}, "[ Open ·", true},
	{[]string{"/"}, "[ Search ]", true},
	{[]string{"a"}, "[ Note on", true},
	{[]string{tab, enter}, "JSON key", true},
	{[]string{"e"}, "esc close", true},
	{[]string{"t"}, "esc close", true},
	{[]string{"d"}, "esc close", true},
	{[]string{"w"}, "esc close", true},
	{[]string{"2"}, "damaged", false},
	{[]string{"f"}, "esc close", true},
	{[]string{":"}, "esc close", true},
	{[]string{"s"}, "esc close", true},
	{[]string{"i"}, "esc close", true},
	{[]string{"3"}, "[3 IAC-500]", false},
	{[]string{"c"}, "[ Commands", true},
	{[]string{"c", "beep", enter}, "class C", true},
	{[]string{"x"}, "esc close", true},
	{[]string{"s"}, "esc close", true},
	{[]string{"t"}, "esc close", true},
	{[]string{"4"}, "[4 BP-e]", false},
	{[]string{"i"}, "esc close", true},
	{[]string{"5"}, "[5 History]", false},
}

func (term *terminal) resize(width, height int) {
	term.t.Helper()
	term.mutex.Lock()
	defer term.mutex.Unlock()
	term.emulator.Resize(width, height)
	if err := pty.Setsize(term.master, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}); err != nil {
		term.t.Fatal(err)
	}
}

// bordersAreStraight reports whether there is a box, and every row that starts
// with a border has one in the terminal's last cell too.
func (term *terminal) bordersAreStraight() bool {
	term.mutex.Lock()
	defer term.mutex.Unlock()
	isOneOf := func(x, y int, glyphs string) bool {
		cell := term.emulator.CellAt(x, y)
		return cell != nil && cell.Content != "" && strings.Contains(glyphs, cell.Content)
	}
	bordered := 0
	for y := range term.emulator.Height() {
		if isOneOf(0, y, "╭│├╰") {
			if bordered++; !isOneOf(term.emulator.Width()-1, y, "╮│┤╯") {
				return false
			}
		}
	}
	return bordered > 0
}

func (term *terminal) tour(atEachStop func()) {
	term.t.Helper()
	for _, screen := range screens {
		term.press(screen.keys...)
		term.expect(screen.text)
		atEachStop()
		if screen.overlay {
			term.expect("esc close")
			term.press(escape)
			term.expectGone("esc close")
		}
	}
	term.press("q")
	if status := term.status(); status != 0 {
		term.t.Errorf("exit status %d:\n%s", status, term.screen())
	}
}

func TestEveryPaneAndOverlayKeepsItsBordersStraight(t *testing.T) {
	for _, size := range [][2]int{{80, 24}, {200, 60}} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			term := start(t, command(t, "demo"), size[0], size[1])
			term.tour(func() { term.until("straight borders", term.bordersAreStraight) })
		})
	}
}

func TestEveryPaneAndOverlaySurvivesASmallWindow(t *testing.T) {
	term := start(t, command(t, "demo"), 80, 24)
	term.tour(func() {
		for _, size := range [][2]int{{59, 17}, {30, 10}, {1, 1}, {29, 9}, {80, 24}} {
			term.resize(size[0], size[1])
			if size[0] == 29 {
				term.expect("Enlarge the window")
			} else if size[0] > 29 {
				term.until(fmt.Sprint("straight borders at ", size), term.bordersAreStraight)
			}
		}
	})
}

func TestASCIIModeSendsOnlyASCII(t *testing.T) {
	term := start(t, command(t, "demo", "--ascii"), 140, 40)
	for pane, text := range []string{"+ PASS", "x FAIL", "[3 IAC-500]", "[4 BP-e]", "[5 History]"} {
		term.press(fmt.Sprint(pane + 1))
		term.expect(text)
		term.press("?")
		term.expect("[ Help ]")
		term.press(escape)
		term.expectGone("[ Help ]")
	}
	if at := strings.IndexFunc(term.output(), func(r rune) bool { return r > '~' }); at >= 0 {
		t.Errorf("it sent %.40q", term.output()[at:])
	}
}
