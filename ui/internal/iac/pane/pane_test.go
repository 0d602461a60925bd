package pane_test

import (
	"net/netip"
	"sync/atomic"
	"testing"
	"time"

	"farescope/devices/simulator"
	"farescope/ui/internal/iac/pane"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui/tuitest"
)

// start opens the pane on a simulator, and counts the datagrams that reach it.
func start(t *testing.T, adjust func(*settings.IAC)) (*tuitest.Driver, *atomic.Int32) {
	var received atomic.Int32
	running, err := simulator.Start(simulator.Config{
		Address: netip.MustParseAddrPort("127.0.0.1:0"),
		Observe: func(traffic simulator.Traffic) {
			if !traffic.Sent {
				received.Add(1)
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = running.Close() })
	host := tuitest.Host(t)
	host.Settings.IAC = settings.IAC{Host: "127.0.0.1", Bind: "127.0.0.1", Port: running.Address().Port(), Timeout: time.Minute}
	if adjust != nil {
		adjust(&host.Settings.IAC)
	}
	return tuitest.Start(t, host, pane.New(host)), &received
}

func choose(d *tuitest.Driver, name string) {
	d.Type("c" + name)
	d.Press("enter")
}

func TestTheFormPreviewsAsksForTheHostAndSends(t *testing.T) {
	d, received := start(t, func(route *settings.IAC) { route.Host = "" })
	d.ExpectAnySize()
	choose(d, "beep")
	d.Press("tab", "tab")
	d.Type("300")
	d.Expect("0 to 255")
	d.Press("enter", "backspace", "backspace")
	d.Expect("0B F4 19 FF 5A A5 08 01 06 0A 0A 03 F3 5F F5 00 00")
	d.Press("enter")
	d.Expect("IP address", "Enter sends to it")
	d.ExpectAnySize()
	d.Type("127.0.0.1")
	d.Press("enter")
	d.Expect("PASS", "→   06 beep", "81 accepted", " ms ", "found 7A, expected 7A")
	d.ExpectAnySize()
	if received.Load() != 1 {
		t.Errorf("%d datagrams were sent", received.Load())
	}
}

func TestADangerousCommandNeedsYes(t *testing.T) {
	d, received := start(t, nil)
	choose(d, "release")
	d.Press("enter")
	d.Expect("Give direction")
	d.Press("right", "right", "enter")
	d.Expect("release: entry", "lets one person through", "type yes")
	d.Press("enter", "esc", "esc")
	d.Paste("0e 05")
	d.Expect("reset: all", "class D")
	d.Press("enter")
	d.Type("yes")
	d.Press("enter")
	d.Expect("reset answered")
	if received.Load() != 1 {
		t.Errorf("%d datagrams were sent", received.Load())
	}
}

func TestADamagedFrameIsSentOnlyAsAProbe(t *testing.T) {
	d, received := start(t, nil)
	d.Paste("09 F6 19 FF 5A A5 06 01 01 4F B7 5F F5 00 00")
	d.Expect("found B7, expected B6", "4F B6 5F F5")
	d.ExpectAnySize()
	d.Press("enter")
	d.Expect("Nothing was sent", "ctrl+p")
	d.Press("ctrl+p", "enter")
	d.Expect("Class D")
	if received.Load() != 0 {
		t.Error("something was sent")
	}
	confirm(d)
	d.Expect("→ ✗ 01 poll, damaged")
	d.Press("esc")
	d.Expect("outcome unknown")
}

func confirm(d *tuitest.Driver) {
	d.Type("yes")
	d.Press("enter")
}

func TestReadOnlyRefusesAndStatusStillWorks(t *testing.T) {
	d, received := start(t, func(route *settings.IAC) {
		route.Controllers = []settings.Controller{{Name: "north", Host: "127.0.0.1", ReadOnly: true}}
	})
	choose(d, "beep")
	d.Press("enter")
	d.Expect("read_only of north")
	d.Press("esc", "s")
	d.Expect("may divert")
	if received.Load() != 0 {
		t.Error("something was sent")
	}
	d.Press("enter")
	d.Expect("is alive", "0 of 5 lost", "SIM 1.7", "IN1-4 ○○○○", "L1-3BZ ○○○", "0/20000", "holidays")
	d.ExpectAnySize()
	if received.Load() != 8 {
		t.Errorf("%d datagrams were sent", received.Load())
	}
}

func TestHistorySendsAgain(t *testing.T) {
	d, received := start(t, nil)
	choose(d, "set-clock")
	d.Press("enter")
	d.Expect("set-clock answered")
	d.Press("r")
	d.Expect("with this computer's clock")
	d.Press("enter")
	d.Expect("4/4")
	if received.Load() != 2 {
		t.Errorf("%d datagrams were sent", received.Load())
	}
}

func TestSecretsStayMasked(t *testing.T) {
	d, _ := start(t, nil)
	d.Paste("34 C3 D7")
	d.Reject("C3", "D7", "D9")
	d.Press("esc")
	choose(d, "encryption")
	d.Type("C3")
	d.Press("tab")
	d.Type("D7")
	d.Expect("34 ** ** ** 5F F5")
	d.Reject("C3", "D7")
	d.Press("enter")
	d.Type("yes")
	d.Press("enter")
	d.Expect("PASS")
	d.Press("up")
	d.Reject("C3", "D7", "D9")
	d.Press("R")
	d.Expect("C3[D7]D9")
}

func TestATakenReplyPortIsMetOnlyOnSending(t *testing.T) {
	d, received := start(t, func(route *settings.IAC) { route.ReplyPort = route.Port })
	d.Reject("FAIL")
	choose(d, "poll")
	d.Press("enter")
	d.Expect("FAIL", "reply port")
	if received.Load() != 0 {
		t.Error("something was sent")
	}
}

func TestTheLargestFormsFit(t *testing.T) {
	d, _ := start(t, nil)
	for _, name := range []string{"add-cards", "reader-types", "open-drop-box"} {
		choose(d, name)
		d.ExpectAnySize()
		d.Press("esc")
	}
}

func TestPastedTrafficIsExplainedNotOffered(t *testing.T) {
	d, received := start(t, nil)
	d.Paste("RX: 5A A5 09 01 8C 02 01 80 02 FA 5F F5")
	d.Expect("Pasted frames", "Outputs set", "s2,exp3")
	d.Paste("TX: 09 F6 19 FF 5A A5 06 01 01 4F B6 5F F5 00 00\nRX: 5A A5 09 01 94 48 15 16 23 0B 5F F5")
	d.Expect("2 frames, all sound", "94 keypad-pin")
	d.Press("down", "enter")
	d.Reject("48 15")
	d.Press("esc")
	d.Expect("Nothing has been sent")
	if received.Load() != 0 {
		t.Error("something was sent")
	}
}
