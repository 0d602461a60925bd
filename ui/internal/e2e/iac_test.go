//go:build unix

package e2e

import (
	"regexp"
	"strings"
	"testing"
)

func TestDemoControllerAnswersAndGuards(t *testing.T) {
	term := start(t, command(t, "demo"), 80, 24)
	term.expect("IAC-500")
	term.press(regexp.MustCompile(`(\d) IAC-500`).FindStringSubmatch(term.screen())[1])
	term.expect("card 100179")
	term.press("c", "beep", enter)
	term.expect("0B F4 19 FF 5A A5 08 01 06 0A 0A 01 F1 5F F5 00 00")
	term.press(enter)
	term.expect("beep answered", "found 7A, expected 7A")
	term.paste("0B 01")
	term.press(enter)
	term.expect("lets one person through")
	term.press("yes", enter)
	term.expectGone("lets one person through")
	term.expect("entry by remote release")
	term.press("q")
	if status := term.status(); status != 0 {
		t.Errorf("exit status %d", status)
	}
}

func TestSendReachesTheSimulatorAsItSuggests(t *testing.T) {
	simulator := start(t, command(t, "iac", "simulate", "--port", "0", "--reply-port", "0"), 200, 24)
	simulator.expect("--reply-port 0")
	_, suggestion, _ := strings.Cut(simulator.screen(), "Try: farescope ")
	output, err := command(t, append(strings.Fields(suggestion), "--bind", "127.0.0.1", "--timeout", "20s")...).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "82 alive") {
		t.Fatalf("%v\n%s", err, output)
	}
	simulator.expect("01 poll", "82 alive")
	simulator.press(ctrlC)
	if status := simulator.status(); status != 0 {
		t.Errorf("exit status %d", status)
	}
}
