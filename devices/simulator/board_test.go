package simulator

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

// play runs a story on a board whose time starts on Wednesday 2025-01-01 at 08:00.
// A step is "action => what the board sends", each response as its function and,
// for an event or an error, its code. An action is a command with fields, "raw"
// and hex, "card", "pin", "input", "wait", or one of the looks "face" and "read".
func play(t *testing.T, story string) {
	t.Helper()
	now := time.Date(2025, 1, 1, 8, 0, 0, 0, time.UTC)
	b := newBoard(func() time.Time { return now }, 2552)
	var sent []iac500.Frame
	b.send = func(frame iac500.Frame) { sent = append(sent, frame) }
	for step := range strings.Lines(strings.TrimSpace(story)) {
		action, want, _ := strings.Cut(step, "=>")
		words, want := strings.Fields(action), strings.TrimSpace(want)
		var err error
		var got string
		sent = nil
		switch words[0] {
		case "card":
			err = b.present(words[1], len(words)-1) // a third word means the exit
		case "pin":
			err = b.typePIN(words[1])
		case "input":
			err = b.setInput(words[1], words[2] == "on")
		case "wait":
			span, _ := time.ParseDuration(words[1])
			for end := now.Add(span); now.Before(end); b.runTimers() {
				now = now.Add(100 * time.Millisecond)
			}
		case "face":
			got = strings.Join(strings.Fields(fmt.Sprint(b.face().Display[1], b.face().Entry, " ", b.face().Exit)), " ")
		case "read":
			b.readStatus(words[1])
			got, sent = decoders.Bytes{Data: sent[0].Data()}.Hex(), nil
		default:
			var command iac500.Frame
			if command, err = commandOf(words); err == nil {
				b.obey(command)
			}
		}
		if got += brief(sent); err != nil || got != want {
			t.Errorf("%s: got %q (%v), want %q", strings.TrimSpace(action), got, err, want)
		}
	}
}

func commandOf(words []string) (iac500.Frame, error) {
	if words[0] == "raw" {
		raw, _ := iac500.ParseHex(strings.Join(words[1:], ""))
		return iac500.Function(raw[0]).Message().Frame(raw[1:])
	}
	values := iac500.Values{}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		values[key] = value
	}
	return build(words[0], values)
}

func brief(frames []iac500.Frame) string {
	var words []string
	for _, frame := range frames {
		word := frame.Function().String()
		if data := frame.Data(); slices.Contains([]string{"83", "85", "8D"}, word) {
			word += fmt.Sprintf(":%02X", data[len(data)-1])
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func TestOfflineRules(t *testing.T) {
	play(t, `
		resend-interval time=255s => 81
		card 1 => 83:0F
		face => >>> VAZIA <<<< locked locked
		add-cards card=1,2,3,4,5 blocked=no,yes,no,no,no block_exit=no,no,yes,no,no shift=0,0,0,7,7 master=no,no,no,no,yes => 81
		card 01 => 83:01
		face => >> PERMITIDA << open locked
		wait 3s =>
		face => locked locked
		card 1 out => 83:83
		card 9 out => 83:8F
		card 2 => 83:10
		card 3 => 83:01
		card 3 out => 83:91
		add-shift number=7 period1=09:00-12:00 period2=22:00-02:00 period3=00:00-00:00 => 81
		card 4 => 83:07
		card 5 => 83:01
		set-clock time=2025-01-02T01:30:00 => 81
		card 4 => 83:01
		add-holiday number=1 day=2 month=1 => 81
		card 1 => 83:08
		set-clock time=2025-01-04T10:00:00 => 81
		card 1 => 83:0A
		set-clock time=2025-01-05T10:00:00 => 81
		card 1 => 83:09
		change-card card=1 sunday=yes blocked=no shift=0 => 81
		anti-passback time=10s => 81
		wait 10s =>
		card 1 => 83:01
		card 1 => 83:0E
		flow entry=blocked exit=free => 81
		card 5 => 83:05
		card 9 out => 83:83
		face => >> PERMITIDA << blocked free`)
}

func TestAnEventIsResentUntilAcknowledged(t *testing.T) {
	play(t, `
		poll => 82
		card 7 => 83:0F
		card 8 out => 83:8F
		wait 10s => 83:0F 83:0F
		poll => 83:0F
		acknowledge card=9 => 8D:0C
		acknowledge card=7 => 81 83:8F
		acknowledge card=8 => 81
		wait 20s =>
		poll => 82
		alert-events state=on => 81
		reset what=restart => 81 83:40`)
}

func TestOnlineAndMixedModes(t *testing.T) {
	play(t, `
		resend-interval time=255s => 81
		mode mode=online => 81
		card 7 => 86
		decide card=8 decision=entry => 8D:3D
		decide card=7 decision=entry => 81 83:01
		decide card=7 decision=entry => 8D:3D
		card 7 => 86
		decide card=7 decision=deny => 81
		card 7 => 86
		wait 11s =>
		mode mode=mixed => 81
		card 7 => 86
		wait 900ms =>
		wait 100ms => 83:0F
		keypad mode=online digits=4 facility=0 => 81
		pin 1234 => 94
		decide card=0 decision=exit => 81 83:03`)
}

func TestTheManualsErrors(t *testing.T) {
	const one, two = "0000000000000001000000", "0000000000000002000000"
	play(t, `
		raw 04 60 59 23 01 31 12 00 => 85:01
		raw 04 55 59 24 01 31 12 00 => 85:03
		raw 04 55 59 23 08 31 12 00 => 85:04
		raw 04 55 59 23 01 30 02 00 => 85:05
		raw 04 55 59 23 01 31 12 AA => 85:07
		raw 04 55 => 8D:00
		raw 5B => 8D:00
		raw 13 05 => 8D:0A
		raw 0E 09 => 8D:0D
		raw 0B 07 => 8D:1C
		raw 0F 03 => 8D:1E
		add-card card=50 => 81
		add-card card=50 => 8D:02
		change-card card=51 blocked=no shift=0 => 8D:04
		raw 09 `+two+one+` => 8D:23
		raw 09 `+one+` => 8D:25
		raw 09 `+one+two+`00 => 8D:26
		raw 09 => 8D:26
		add-cards card=5,6 => 81
		add-cards card=6,7 => 8D:24
		read memory => 00024E20000103E80000271000400040
		reset what=cards => 81
		add-cards card=1,2 => 81`)
}

func TestInputsOutputsAndDisplay(t *testing.T) {
	play(t, `
		pulse-output action=on time=1s count=0 output=s2 => 81
		input inexp6 on =>
		read io => 02000002
		wait 1s =>
		pulse-outputs action=on time=0s count=0 outputs=picto1,exp3 => 81
		read io => 02008010
		monitor-inputs inputs=in1 => 81
		input in1 on => 80
		fire-input input=in2 => 81
		input in2 on => 96
		show-text line1=A line2=HELLO time=2s => 81
		face => HELLO free free
		wait 2s =>
		input in2 off =>
		face => locked locked`)
}

func TestTheSameSeedGivesTheSameMishaps(t *testing.T) {
	mishaps := func(seed uint64) (all []string) {
		n := newNetwork(Faults{Seed: seed, Loss: 0.2, Duplicate: 0.2, Corrupt: 0.2, Late: 0.2, Delay: time.Second})
		accepted, _ := build("accepted", nil)
		for range 200 {
			fate := n.carry(accepted)
			if all = append(all, fate.mishap()); fate.corrupted == fate.frame.Intact() {
				t.Fatalf("% X is %s", fate.frame, fate.mishap())
			}
		}
		return all
	}
	first := mishaps(1)
	if !slices.Equal(first, mishaps(1)) || slices.Equal(first, mishaps(2)) {
		t.Error("the seed does not decide the mishaps")
	}
	for _, want := range []string{"", "lost", "duplicated", "corrupted", "late"} {
		if !slices.Contains(first, want) {
			t.Errorf("no datagram was %q", want)
		}
	}
}

func FuzzObey(f *testing.F) {
	f.Add(byte(0x09), []byte{})
	f.Add(byte(0x4D), []byte{1, 0x77})
	f.Add(byte(0x49), []byte{2, 1, 3, 0xFF, 0xFF})
	f.Add(byte(0x01), []byte{})
	f.Fuzz(func(t *testing.T, function byte, data []byte) {
		command, err := iac500.Function(function).Message().Frame(data)
		if err != nil || !wellWrapped(command) {
			return
		}
		b := newBoard(time.Now, 0)
		var replies []iac500.Frame
		b.send = func(frame iac500.Frame) { replies = append(replies, frame) }
		if b.obey(command); len(replies) == 0 || !replies[0].Intact() || command.Match(replies[0]) != iac500.Answer {
			t.Errorf("% X draws % X", command, replies)
		}
	})
}

func TestARefusalShutsTheGateBehindTheLastPassenger(t *testing.T) {
	play(t, `
		add-card card=1 => 81
		card 1 => 83:01
		card 2 => 83:0F
		face => >> ENCONTRADO <<locked locked`)
}
