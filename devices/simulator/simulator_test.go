package simulator_test

import (
	"cmp"
	"net/netip"
	"strings"
	"testing"
	"time"

	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/devices/simulator"
)

// connect gives a way to ask a simulator, and the frames that came unasked.
func connect(t *testing.T) (ask func(iac500.Frame) iac500.Frame, unasked chan iac500.Frame) {
	free := netip.MustParseAddrPort("127.0.0.1:0")
	unasked = make(chan iac500.Frame, 10)
	client, err := controller.Listen(free, func(datagram controller.Datagram) error {
		if !datagram.Sent && datagram.Match == iac500.Unrelated {
			unasked <- datagram.Frame
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	running, err := simulator.Start(simulator.Config{Address: free, ReplyPort: client.Address().Port()})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = client.Close(), running.Close() })
	return func(frame iac500.Frame) iac500.Frame {
		answer, err := client.Send(t.Context(), controller.Request{To: running.Address(), Frame: frame, Timeout: 20 * time.Second, Confirmed: true, Probe: true})
		if err != nil {
			t.Fatal(err)
		}
		return answer.Frame
	}, unasked
}

// anyValid fills each needed field with the first of some values that it takes.
func anyValid(t *testing.T, command iac500.Message) iac500.Frame {
	candidates := []string{"1", "1s", "none", "01", "255.255.255.0", "08:00-12:00", "off,9600,8n1", "2025-12-31T23:59:55", strings.Repeat("00", 9)}
	values, tried := iac500.Values{}, map[string]int{}
	if command.Name == "add-cards" {
		values["card"] = "1,2"
	}
	for {
		frame, err := command.Encode(values)
		if err == nil {
			return frame
		}
		key, _, _ := strings.Cut(err.Error(), ":")
		for _, field := range command.Fields(values) {
			if field.Key == key {
				values[key] = append(field.Choices, candidates...)[tried[key]]
			}
		}
		if tried[key]++; tried[key] > len(candidates) {
			t.Fatal(err)
		}
	}
}

func TestEveryCommandDrawsTheManualsResponse(t *testing.T) {
	special := map[iac500.Function]iac500.Function{0x01: 0x82, 0x13: 0x8C, 0x3D: 0x8B, 0x4D: 0x92, 0x4F: 0x93}
	later := map[iac500.Function]iac500.Function{0x0B: 0x83, 0x3C: 0x8B}
	// These need a card, an event or a waiting passenger first.
	for _, name := range []string{"acknowledge", "change-card", "decide"} {
		command, _ := iac500.Lookup(name)
		special[command.Function] = 0x8D
	}
	for _, command := range iac500.Commands() {
		ask, unasked := connect(t)
		answer := ask(anyValid(t, command))
		if !answer.Intact() || answer.Function() != cmp.Or(special[command.Function], 0x81) {
			t.Errorf("%s draws % X", command.Name, answer)
		}
		if want, follows := later[command.Function]; follows && (<-unasked).Function() != want {
			t.Errorf("%s is not followed by %s", command.Name, want)
		}
	}
}

func TestRawCommands(t *testing.T) {
	ask, _ := connect(t)
	for hex, want := range map[string]string{
		"13 06": "8F versions", "13 07": "98 memory", "4D 01 16 00 00": "92 nitgen-result",
		"5B": "invalid function", "13 05": "invalid sub-function of a read", "0B 07": "8D error",
	} {
		raw, _ := iac500.ParseHex(hex)
		frame, _ := iac500.Function(raw[0]).Message().Frame(raw[1:])
		if got := iac500.Decode(ask(frame)).Headline; !strings.Contains(got, want) {
			t.Errorf("%s draws %s, want %s", hex, got, want)
		}
	}
}
