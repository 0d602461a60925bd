package command_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"farescope/decoders/iac500"
	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/iac/command"
)

// acknowledgement is the manual's example of 03.
const acknowledgement = "10EF19FF5AA50D01030000000000100179985FF50000"

// journals is all that the test's commands have recorded.
func journals(t *testing.T) (text string) {
	paths, _ := sessions.Files(os.Getenv("FARESCOPE_SESSIONS_DIR"))
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		text += string(content)
	}
	return text
}

func TestNoWayOfAskingAcknowledgesAnUnsavedEvent(t *testing.T) {
	g := newGate(t, accepted)
	const whole = acknowledgement
	for _, line := range []string{
		"acknowledge card=100179", "03 --data 0000000000100179", "--frame " + whole, "03 --data 000000000010017900 --probe",
		"--probe --frame " + strings.Replace(whole, "98", "99", 1), "--probe --frame " + whole[8:], "--probe --frame " + strings.Replace(whole, "19FF5AA5", "00000000", 1),
		"--probe --frame 09F619FF5AA50601014FB65FF50000" + whole,
	} {
		g.send(t, line+" --yes").Expect(t, cli.StatusUsage, "card 100179", "iac listen", "iac send poll")
	}
	g.send(t, "03 --data 100179 --probe --yes").Expect(t, cli.StatusUsage, "no whole card")
	g.run(t, "run", "--yes", clitest.File(t, "script", []byte("beep\nacknowledge card=100179"))).Expect(t, cli.StatusUsage, "line 2", "iac listen")
	g.expectReceived(t, 0)
}

func TestASavedEventIsAcknowledgedOnce(t *testing.T) {
	g := scriptedGate(t, func(number int) []string {
		return map[int][]string{1: {event, event}, 2: {accepted}, 3: {event}}[number]
	})
	const acknowledge = "acknowledge card=100179 --yes"
	g.send(t, "poll").Expect(t, cli.StatusPass, "83 event")
	g.send(t, "acknowledge card=100179").Expect(t, cli.StatusUsage, "--yes")
	g.send(t, "acknowledge card=10017 --yes").Expect(t, cli.StatusUsage, "no journal holds")
	g.send(t, acknowledge+" --host 127.0.0.2").Expect(t, cli.StatusUsage, "from 127.0.0.2")
	g.send(t, acknowledge+" --record=false").Expect(t, cli.StatusUsage, "recording is off")
	g.send(t, "--probe --yes --frame "+acknowledgement+acknowledgement).Expect(t, cli.StatusUsage, "one frame")
	g.send(t, "--probe --yes --frame "+strings.Replace(acknowledgement, "98", "D4", 1)).Expect(t, cli.StatusUsage, "one frame") // the checksum of a 4F
	g.send(t, acknowledge).Expect(t, cli.StatusPass, "81 accepted")
	g.send(t, acknowledge).Expect(t, cli.StatusUsage, "no journal holds")
	g.expectReceived(t, 2)

	t.Setenv("FARESCOPE_SESSIONS_DIR", filepath.Join(clitest.File(t, "not-a-folder", nil), "sessions"))
	g.send(t, "poll").Expect(t, cli.StatusPass, "cannot be recorded", "83 event")
	g.send(t, acknowledge).Expect(t, cli.StatusUsage, "nothing was sent")
	g.expectReceived(t, 3)
}

func TestNamedAndReadOnlyControllers(t *testing.T) {
	g := newGate(t, accepted, event)
	shell := clitest.Shell{T: t, Command: command.New, Settings: fmt.Sprintf(`iac:
  bind: 127.0.0.1
  port: 1
  reply_port: 0
  timeout: 20s
  controllers:
    - {name: north, host: 127.0.0.1, port: %d}
    - {name: guarded, host: 127.0.0.1, read_only: true}
`, g.port)}
	for _, host := range []string{"north", "GUARDED", "127.0.0.1"} {
		shell.Run("iac", "send", "beep", "--yes", "--host", host).Expect(t, cli.StatusUsage, "read_only of guarded")
		shell.Run("iac", "send", "01", "--data", "", "--probe", "--yes", "--host", host).Expect(t, cli.StatusUsage, "class D")
	}
	shell.Run("iac", "load", clitest.File(t, "cards", []byte("1\n2")), "--host", "north").Expect(t, cli.StatusUsage, "only class R")
	shell.Run("iac", "send", "poll", "--host", "nort").Expect(t, cli.StatusUsage, `did you mean "north"`)
	shell.Run("iac", "send", "poll", "--host", "north").Expect(t, cli.StatusPass)
	if g.expectReceived(t, 1); !strings.Contains(journals(t), `"controller":"north"`) {
		t.Error("the journal does not name the controller")
	}
	shell.Settings = "iac: {read_only: true}"
	shell.Run("iac", "send", "beep", "--host", "127.0.0.1").Expect(t, cli.StatusUsage, "iac.read_only")
	shell.Settings = "iac: {controllers: [{name: north, host: 127.0.0.256, read_only: true}]}"
	shell.Run("iac", "send", "beep", "--host", "127.0.0.1").Expect(t, cli.StatusUsage, "the host of north")
}

func TestStatus(t *testing.T) {
	g := scriptedGate(t, func(number int) []string {
		return map[int][]string{
			1: {event}, 2: {event},
			3: {"5A A5 06 01 8D 0A 7F 5F F5"}, // firmware without 13 06
			4: {"5A A5 09 01 8C 02 01 80 02 FA 5F F5"},
			5: {"5A A5 15 01 98 01 00 4E 20 00 00 03 E8 00 09 00 0A 01 40 00 40 F5 5F F5"},
		}[(number-1)%5+1]
	})
	g.run(t, "status", "--polls 2").Expect(t, cli.StatusPass, "is alive, with an event waiting", "may divert", "0 of 2 polls",
		"● IN1", "○ IN2", "● INEXP6", "● S2", "● EXP3", "256 of 20000", "events is 90% full", "firmware version could not be read")
	got := clitest.Decode[struct {
		Summary struct {
			Alive    bool
			Firmware *string
		}
		Inputs    []struct{ On bool }
		Datagrams []struct{ Function, Destination string }
	}](t, g.run(t, "status", "--polls 2 --json"))
	if !got.Summary.Alive || got.Summary.Firmware != nil || len(got.Inputs) != 10 || !got.Inputs[0].On {
		t.Errorf("%+v", got)
	}
	for _, datagram := range got.Datagrams {
		if datagram.Destination != "" && datagram.Function != "01" && datagram.Function != "13" {
			t.Errorf("the status sent %s", datagram.Function)
		}
	}
	newGate(t).run(t, "status", "--timeout 1ms").Expect(t, cli.StatusDevice, "no reply", "5 polls")
}

func TestAScriptIsCheckedWholeAndStopsAtTheFirstFailure(t *testing.T) {
	g := scriptedGate(t, func(number int) []string {
		return map[int][]string{1: {accepted}, 2: {"5A A5 06 01 8D 02 77 5F F5"}}[number]
	})
	script := func(text string) string { return clitest.File(t, "script.txt", []byte(text)) }
	g.run(t, "run", "", script("beep\nbeep count=300\n\nwait 5\nbep")).Expect(t, cli.StatusUsage, "line 2", "0 to 255", "line 4", "line 5")
	g.run(t, "run", "", script("beep\nrelease direction=entry")).Expect(t, cli.StatusUsage, "line 2", "--yes")
	g.run(t, "run", "--yes --dry-run", script("beep\n06 --data 00")).Expect(t, cli.StatusUsage, "line 2", "--probe")
	g.run(t, "run", "--dry-run", script(string(fixtures.GateScript()))).Expect(t, cli.StatusPass, "6 commands", `"GATE READY"`)
	g.expectReceived(t, 0)
	g.run(t, "run", "", script("beep # first\nadd-card card=1\nbeep")).Expect(t, cli.StatusFail, "Stopped at line 2, after 1 of 3")
	g.expectReceived(t, 2)
}

func TestALoadSaysWhichCardsAreIn(t *testing.T) {
	list := clitest.File(t, "cards.csv", fixtures.GateCards())
	for _, test := range []struct {
		second, flags string
		status        cli.Status
		want          string
	}{
		{accepted, "", cli.StatusPass, "250 0 0"},
		{"5A A5 06 01 8D 27 52 5F F5", "", cli.StatusFail, "100 0 150"},  // the batch does not fit
		{"5A A5 06 01 85 0C 71 5F F5", "", cli.StatusFail, "100 100 50"}, // a memory fault
		{"", "--timeout 2s", cli.StatusDevice, "100 100 50"},
	} {
		g := scriptedGate(t, func(number int) []string {
			if number == 2 {
				return strings.Split(test.second, ",")[:min(1, len(test.second))]
			}
			return []string{accepted}
		})
		cards := clitest.Decode[struct {
			Cards struct{ In, Unknown, Out []string }
		}](t, g.run(t, "load", "--json "+test.flags, list).Expect(t, test.status)).Cards
		if got := fmt.Sprint(len(cards.In), len(cards.Unknown), len(cards.Out)); got != test.want || cards.In[99] != "300100" {
			t.Errorf("after %q: %s, want %s", test.second, got, test.want)
		}
	}
}

func TestTheClockIsSentAgainOnlyWithAFreshTime(t *testing.T) {
	silent := newGate(t)
	for line, want := range map[string]int{"set-clock": 3, "set-clock time=2025-01-01T00:00:00": 1} {
		got := clitest.Decode[report](t, silent.send(t, line+" --timeout 1ms --json").Expect(t, cli.StatusDevice))
		if len(got.Datagrams) != want {
			t.Errorf("%s was sent %d times, want %d", line, len(got.Datagrams), want)
		}
	}
	before := time.Now().Format(time.DateTime)
	_, sent, _ := strings.Cut(run(t, "send set-clock --dry-run").Out, "day ")
	if sent = sent[:len(before)]; sent < before || sent > time.Now().Format(time.DateTime) {
		t.Errorf("the clock is set to %s at %s", sent, before)
	}
}

func TestListenKeepsEverythingAndSendsNothing(t *testing.T) {
	loopback := &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}
	gate, err := net.ListenUDP("udp4", loopback)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = gate.Close() }()
	t.Setenv("FARESCOPE_SESSIONS_DIR", t.TempDir())
	t.Setenv("FARESCOPE_CONFIG", clitest.File(t, "config.yaml", nil))
	var out strings.Builder
	app := cli.NewApp(nil, &out, writerFunc(func(text string) {
		if _, address, found := strings.Cut(text, "Listening on UDP "); found {
			listener, _ := net.ResolveUDPAddr("udp4", strings.Fields(address)[0])
			for _, hex := range []string{event, event, "5A A5 05 01 81 7B 5F F5", "5A A5 06 01 99 00 61 5F F5", "FF", "5A A5 06 01 96 01 6F 5F F5"} {
				frame, _ := iac500.ParseHex(hex)
				_, _ = gate.WriteToUDP(frame, listener)
			}
		}
	}))
	root := app.Root()
	root.AddCommand(command.New(app))
	status := app.Run(t.Context(), root, strings.Fields("iac listen --bind 127.0.0.1 --reply-port 0 --count 6 --for 20s --json"))
	var got []string
	for line := range strings.Lines(out.String()) {
		datagram := clitest.Decode[struct {
			Function string
			Findings []struct{ Code string }
		}](t, clitest.Result{Out: line})
		got = append(got, fmt.Sprint(datagram))
	}
	const want = "{83 []} {83 [{iac.resend}]} {81 [{iac.checksum}]} {99 [{iac.unknown_function}]} { [{iac.framing}]} {96 []}"
	if text := journals(t); status != cli.StatusPass || strings.Join(got, " ") != want || strings.Count(text, `"received"`) != 6 || strings.Contains(text, `"sent"`) {
		t.Errorf("status %d, %v, and in the journal:\n%s", status, got, text)
	}
}

type writerFunc func(string)

func (f writerFunc) Write(text []byte) (int, error) {
	f(string(text))
	return len(text), nil
}

func TestAStatusNamesWhyItFailed(t *testing.T) {
	// An 81 answers no poll, but shows that the way back is open.
	newGate(t, accepted).run(t, "status", "--polls 2 --timeout 700ms").Expect(t, cli.StatusDevice, "did pass the firewall", "longer timeout")
	scrambled := newGate(t, "11 22 33 44 55 66")
	scrambled.run(t, "status", "--polls 2 --timeout 700ms").Expect(t, cli.StatusFail, "cannot be understood", "encryption keys")
	scrambled.expectReceived(t, 2)
}

func TestWhatCannotWorkIsSaidAtOnce(t *testing.T) {
	run(t, "send 0B --data 07 --dry-run").Expect(t, cli.StatusPass, "needs --probe and --yes")
	run(t, "send 0B --data 01 --dry-run").Expect(t, cli.StatusPass, "sending it needs --yes")
	run(t, "listen --for -1s --bind 127.0.0.1 --reply-port 0").Expect(t, cli.StatusUsage, "above zero")
	run(t, "listen --for 1ms --bind 127.0.0.1 --reply-port 0").Expect(t, cli.StatusPass, "Nothing was heard")
	run(t, "simulate --port 0 --reply-port 0 --present 1,x --every 1h").Expect(t, cli.StatusUsage, "--present", "decimal digits")
	run(t, "decode capture").Expect(t, cli.StatusUsage, "names no file")
	run(t, "decode", "08:15:00.123 5aa50501817a5ff5").Expect(t, cli.StatusPass, "81 accepted")
	run(t, "decode --json", "00\nRX: "+accepted).Expect(t, cli.StatusFail, `"function":null`)
	run(t, "decode", clitest.File(t, "log", []byte(strings.Repeat("5AA55FF5", 500_001)))).Expect(t, cli.StatusUsage, "500001 frames")
	run(t, "load --dry-run", clitest.File(t, "cards", []byte(strings.Repeat("1\n", 100_001)))).Expect(t, cli.StatusUsage, "more than 100000 rows")
}
