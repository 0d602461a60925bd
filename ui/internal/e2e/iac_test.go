//go:build unix

package e2e

import (
	"os/exec"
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

func TestListenHearsTheSimulatorAndSavesItsEventForAcknowledging(t *testing.T) {
	sessions := "FARESCOPE_SESSIONS_DIR=" + t.TempDir()
	iac := func(args ...string) *exec.Cmd {
		cmd := command(t, append([]string{"iac"}, args...)...)
		cmd.Env = append(cmd.Env, sessions)
		return cmd
	}
	listener := start(t, iac("listen", "--bind", "127.0.0.1", "--reply-port", "0"), 200, 24)
	listener.expect("sending nothing")
	port := regexp.MustCompile(`127\.0\.0\.1:(\d+)`).FindStringSubmatch(listener.screen())[1]
	simulator := start(t, iac("simulate", "--port", "0", "--reply-port", port, "--stdin"), 200, 24)
	simulator.expect("--reply-port " + port)
	_, route, _ := strings.Cut(simulator.screen(), "iac send poll")
	acknowledge := append(strings.Fields("send acknowledge card=42 --yes --bind 127.0.0.1 --timeout 20s"), strings.Fields(route)...)
	simulator.press("42 exit", enter)
	simulator.expect("VAZIA")
	listener.expect("card 42, card not registered at reader 2")
	_ = listener.cmd.Process.Kill() // what was shown must be on disk already
	listener.status()
	if output, err := iac(acknowledge...).CombinedOutput(); err != nil || !strings.Contains(string(output), "81 accepted") {
		t.Fatalf("%v\n%s", err, output)
	}
}
