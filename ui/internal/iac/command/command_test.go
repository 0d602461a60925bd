package command_test

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"farescope/decoders/iac500"
	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/iac/command"
)

type report struct {
	Verdict string
	Summary struct {
		Frame, Function, Risk string
		ReplyFunction         string `json:"reply_function"`
	}
	Findings  []struct{ Code, Found, Expected string }
	Datagrams []struct{ Function string }
}

const (
	accepted = "5A A5 05 01 81 7A 5F F5"
	event    = "5A A5 12 01 83 00 00 00 00 00 10 01 79 59 23 31 12 01 5F 5F F5"
)

func run(t *testing.T, line string, more ...string) clitest.Result {
	t.Helper()
	return clitest.Shell{T: t, Command: command.New}.Run(slices.Concat([]string{"iac"}, strings.Fields(line), more)...)
}

// gate is a socket that stands for a controller.
type gate struct {
	port     uint16
	received atomic.Int32
}

// newGate answers every datagram with the same frames.
func newGate(t *testing.T, replies ...string) *gate {
	return scriptedGate(t, func(int) []string { return replies })
}

// scriptedGate answers each datagram by its number, from 1.
func scriptedGate(t *testing.T, replies func(number int) []string) *gate {
	conn, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.MustParseAddrPort("127.0.0.1:0")))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	g := &gate{port: conn.LocalAddr().(*net.UDPAddr).AddrPort().Port()}
	go func() {
		for buffer := make([]byte, 2000); ; {
			_, peer, err := conn.ReadFromUDPAddrPort(buffer)
			if err != nil {
				return
			}
			for _, hex := range replies(int(g.received.Add(1))) {
				frame, _ := iac500.ParseHex(hex)
				_, _ = conn.WriteToUDPAddrPort(frame, peer)
			}
		}
	}()
	return g
}

func (g *gate) send(t *testing.T, line string) clitest.Result {
	t.Helper()
	return g.run(t, "send", line)
}

func (g *gate) run(t *testing.T, verb, line string, more ...string) clitest.Result {
	t.Helper()
	return run(t, fmt.Sprintf("%s --host 127.0.0.1 --bind 127.0.0.1 --port %d --reply-port 0 --timeout 20s %s", verb, g.port, line), more...)
}

func (g *gate) expectReceived(t *testing.T, want int32) {
	t.Helper()
	if got := g.received.Load(); got != want {
		t.Errorf("%d datagrams were sent, want %d", got, want)
	}
}

func TestSendShowsTheAnswerAndAnEventOnTheWay(t *testing.T) {
	g := newGate(t, event, accepted)
	got := clitest.Decode[report](t, g.send(t, "beep on=100ms off=100ms count=3 --json").Expect(t, cli.StatusPass, "divert"))
	if got.Summary.Frame != "0BF419FF5AA50801060A0A03F35FF50000" || got.Summary.Function != "06" || got.Summary.ReplyFunction != "81" ||
		fmt.Sprint(got.Datagrams) != "[{06} {83} {81}]" {
		t.Errorf("%+v", got)
	}
	g.send(t, "06 --data 0A0A03").Expect(t, cli.StatusPass, "PASS", "card 100179, entry completed at reader 1 (01), at 23:59 on day 31 of month 12")
}

func TestAnErrorOrABadChecksumFails(t *testing.T) {
	newGate(t, "5A A5 06 01 8D 02 77 5F F5").send(t, "add-card card=1").Expect(t, cli.StatusFail, "already stored", "iac.controller_error")
	newGate(t, "5A A5 05 01 81 7B 5F F5").send(t, "beep --timeout 1s").
		Expect(t, cli.StatusFail, "outcome is unknown", "found 7B, expected 7A", "iac.checksum")
}

func TestDeviceTrouble(t *testing.T) {
	silent := newGate(t)
	silent.send(t, fmt.Sprint("poll --reply-port ", silent.port)).Expect(t, cli.StatusDevice, fmt.Sprint("UDP ", silent.port), "nothing was sent")
	silent.send(t, "beep --timeout 1ms").Expect(t, cli.StatusDevice, "outcome unknown", "UDP port", "firewall", "not resent")
}

func TestTheGuardRefusesWithoutYes(t *testing.T) {
	g := newGate(t, accepted)
	for _, line := range []string{"release direction=entry", "0B --data 01", "reset what=all", "5B --data 00", "13 --data 05", "06 --data 00 --probe"} {
		g.send(t, line).Expect(t, cli.StatusUsage, "Nothing was sent", "--yes")
	}
	for line, want := range map[string]string{
		"06 --data 00": "found 1 bytes, expected 3", "0D --data 013212": "1 to 31", "09 --data 0000000000000001000000": "2 to 100",
		"--frame 09F619FF5AA50601014FB75FF50000": "found B7, expected B6", "--frame 5AA50501817A5FF5": "is a response",
	} {
		g.send(t, line+" --yes").Expect(t, cli.StatusUsage, want, "--probe")
	}
	g.send(t, "reset what=all --dry-run").Expect(t, cli.StatusPass, "nothing sent", "0E 05")
	g.send(t, "release direction=entry --yes").Expect(t, cli.StatusPass)
	g.send(t, "--frame FFFF --probe --yes").Expect(t, cli.StatusPass, "the probe answered")
	g.expectReceived(t, 2)
}

func TestWrongUsageNamesTheNextStep(t *testing.T) {
	for line, want := range map[string]string{
		"send poll":                              "there is no default",
		"send bep --dry-run":                     `did you mean "beep"`,
		"send beep cont=1 --dry-run":             "the nearest is count",
		"send beep 3 --dry-run":                  "field=value",
		"send beep count=1 count=2 --dry-run":    "twice",
		"send beep count=300 --dry-run":          "0 to 255",
		"send beep count=1 --data 00 --dry-run":  "one or the other",
		"send 81 --dry-run":                      "is a response",
		"send 5B --dry-run":                      "--data",
		"decode 5AZ5":                            "not a hex digit",
		"decode missing.txt":                     "does not exist",
		"simulate --port 4000 --reply-port 4000": "its own port",
	} {
		run(t, line).Expect(t, cli.StatusUsage, want)
	}
}

func TestSecretsAreMaskedUnlessRevealed(t *testing.T) {
	const keys = "encryption-keys key1=C3 key2=D7 --yes"
	g := newGate(t, "5A A5 09 01 94 00 00 C3 D7 77 5F F5", accepted)
	for _, result := range []clitest.Result{
		g.send(t, keys), g.send(t, keys+" --json"), g.send(t, keys+" --dry-run"), g.send(t, "encryption-keys key1=C3D7"), g.send(t, "34 C3D7"),
		run(t, "decode 5AA50901940000C3D7775FF5 --json"), run(t, "decode 5AA50901940000C3D7705FF5 --json"),
		run(t, "decode 5AA50901840000C3D7775FF5 --json"), // the function code is what is damaged
	} {
		if text := result.Out + result.Err; strings.Contains(text, "C3") || strings.Contains(text, "D7") {
			t.Errorf("a secret is shown:\n%s", text)
		}
	}
	g.send(t, keys+" --reveal").Expect(t, cli.StatusPass, "C3 D7")
	if text := journals(t); strings.Contains(text, "C3") || strings.Contains(text, "D7") || !strings.Contains(text, "5AA5090194**********5FF5") {
		t.Errorf("the journals hold:\n%s", text)
	}
	g.send(t, keys+" --dry-run --json").Expect(t, cli.StatusPass, "0AF519FF5AA5070134******5FF50000")
	g.send(t, keys+" --dry-run --json --reveal").Expect(t, cli.StatusPass, "0AF519FF5AA5070134C3D7D95FF50000")
}

func TestDecode(t *testing.T) {
	got := clitest.Decode[report](t, run(t, "decode --json 5a a5 05 01 81 7b 5f f5").Expect(t, cli.StatusFail))
	if got.Summary.Frame != "5AA50501817B5FF5" || got.Summary.Function != "81" || fmt.Sprint(got.Findings) != "[{iac.checksum 7B 7A}]" {
		t.Errorf("%+v", got)
	}
	run(t, "decode", clitest.File(t, "frame.txt", []byte("\uFEFFRX: 5A A5 05 01\r\n81 7A 5F F5\r\n"))).Expect(t, cli.StatusPass, "81 accepted")
	run(t, "decode 5AA50501817B5FF5").Expect(t, cli.StatusFail, "Corrected  "+accepted)
	run(t, "decode 0E 11 19 FF 5A A5 06 01 01 4F B6 5F F5 00 00").Expect(t, cli.StatusFail, "header is wrong", "Corrected  09 F6 19 FF 5A A5 06 01 01 4F B6")
	run(t, "decode", clitest.File(t, "log.txt", []byte(accepted+"\n"+accepted))).Expect(t, cli.StatusPass, "2 frames, all sound")
	run(t, "decode", clitest.File(t, "log.txt", []byte(accepted+"\n5A A5 05 01 81 7O 5F F5"))).Expect(t, cli.StatusUndecided, "line 2")
	for _, content := range [][]byte{fixtures.GateCapture(), fixtures.GateLog()} {
		path := clitest.File(t, "gate", content)
		run(t, "decode", path).Expect(t, cli.StatusFail, "13 frames, 1 damaged frame, 1 error report", "resend?", "should be "+accepted)
		if result := run(t, "decode --json", path); strings.Contains(result.Out, "1234") || len(clitest.Decode[report](t, result).Datagrams) != 13 {
			t.Error(result.Out)
		}
	}
	run(t, "decode", clitest.File(t, "empty.txt", nil)).Expect(t, cli.StatusUsage, "empty")
	run(t, "decode 5AA506019900615FF5").Expect(t, cli.StatusUndecided)
}

func TestCatalogue(t *testing.T) {
	got := clitest.Decode[struct {
		Commands []struct{ Function, Name, Risk string }
	}](t, run(t, "commands --json"))
	if len(got.Commands) != 60 || fmt.Sprint(got.Commands[4]) != "{06 beep C}" {
		t.Errorf("%v", got)
	}
	run(t, "commands 0b").Expect(t, cli.StatusPass, "direction=...", "needs --yes", "never sent again", "either, entry, exit")
}
