package iac_test

import (
	"bytes"
	"net/netip"
	"strconv"
	"sync"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/simulator"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/settings"
)

// Each assertion holds whatever the timing, so a loaded machine changes only how
// many commands are answered.
func TestOnABadNetwork(t *testing.T) {
	const timeout, share, rounds = 15 * time.Millisecond, 0.2, 30
	loopback := netip.MustParseAddrPort("127.0.0.1:0")
	var mutex sync.Mutex
	arrived, mishaps := map[string]int{}, map[string]int{}
	gate, err := simulator.Start(simulator.Config{
		Address: loopback,
		Faults:  simulator.Faults{Seed: 5, Loss: share, Duplicate: share, Corrupt: share, Late: share, Delay: 3 * timeout / 2},
		Observe: func(traffic simulator.Traffic) {
			mutex.Lock()
			defer mutex.Unlock()
			if mishaps[traffic.Mishap]++; !traffic.Sent {
				arrived[string(traffic.Frame)]++
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	link := iac.NewLink(settings.Defaults(), nil)
	t.Cleanup(func() { _, _ = link.Close(), gate.Close() })
	route := iac.Route{To: gate.Address(), Local: loopback, Timeout: timeout, Retries: 2}

	var unsafe []iac500.Frame
	for round := range rounds {
		number := strconv.Itoa(round + 1)
		values := map[string]iac500.Values{"add-card": {"card": number}, "beep": {"count": number}}
		for _, name := range []string{"poll", "poll", "add-card", "beep"} {
			command, _ := iac500.Lookup(name)
			order, _ := iac.NewOrder(command, values[name], time.Now())
			exchange := link.Send(t.Context(), route, order, false)
			verdict, headline := exchange.Outcome()
			answer := exchange.Answer.Frame
			switch {
			case verdict == decoders.Pass && !answer.Intact():
				t.Errorf("% X counts as success: %s", answer, headline)
			case verdict == decoders.Pass && name == "poll" && !bytes.Equal(answer.Data(), exchange.Command.Data()):
				t.Errorf("the poll % X took % X", exchange.Command, answer)
			case name != "poll":
				unsafe = append(unsafe, exchange.Command)
			}
		}
	}
	// A command that is safe to repeat gets through at last, after all the others.
	route.Timeout, route.Retries = 100*time.Millisecond, 200
	poll, _ := iac500.Lookup("poll")
	order, _ := iac.NewOrder(poll, nil, time.Now())
	if verdict, headline := link.Send(t.Context(), route, order, false).Outcome(); verdict != decoders.Pass {
		t.Fatal(headline)
	}
	mutex.Lock()
	defer mutex.Unlock()
	for _, frame := range unsafe {
		if count := arrived[string(frame)]; count != 1 {
			t.Errorf("% X was sent %d times", frame, count)
		}
	}
	for _, mishap := range []string{"lost", "duplicated", "corrupted", "late"} {
		if mishaps[mishap] == 0 {
			t.Errorf("no datagram was %s: %v", mishap, mishaps)
		}
	}
}
