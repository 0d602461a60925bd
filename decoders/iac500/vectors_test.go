package iac500_test

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

func fromHex(t testing.TB, text string) iac500.Frame {
	t.Helper()
	frame, err := iac500.ParseHex(text)
	if err != nil {
		t.Fatal(err)
	}
	return frame
}

// parse reads "name key=value ...", in which ~ stands for a space.
func parse(t testing.TB, line string) (iac500.Message, iac500.Values) {
	t.Helper()
	words := strings.Fields(line)
	message, found := iac500.Lookup(words[0])
	if !found {
		t.Fatalf("there is no message %s", words[0])
	}
	values := iac500.Values{}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		values[key] = strings.ReplaceAll(value, "~", " ")
	}
	return message, values
}

func build(t testing.TB, line string) iac500.Frame {
	t.Helper()
	message, values := parse(t, line)
	frame, err := message.Encode(values)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return frame
}

// expectBothWays checks that typed fields give the frame, and the frame the fields.
func expectBothWays(t *testing.T, line string, want iac500.Frame) {
	t.Helper()
	if got := build(t, line); !bytes.Equal(got, want) {
		t.Errorf("%s\n gives % X\n  want % X", line, got, want)
	}
	report := iac500.Decode(want)
	if !want.Intact() || (len(report.Findings) > 0 && !want.Failed()) {
		t.Errorf("%s: %v", line, report.Findings)
	}
	_, values := parse(t, line)
	for key, typed := range values {
		var read []string
		for node := range decoders.Walk(decoders.Find(report.Fields, "data").Children) {
			if node.Key == key {
				read = append(read, strings.NewReplacer("true", "yes", "false", "no").Replace(node.Value.String()))
			}
		}
		if got := strings.Join(slices.Compact(read), ","); got != strings.TrimRight(typed, " ") {
			t.Errorf("%s: %s decodes as %q", line, key, got)
		}
	}
}

// manualCommands are the commands of testdata/frames.tsv, in order.
var manualCommands = []string{
	"beep on=100ms off=100ms count=3",
	"poll sequence=79",
	"acknowledge card=100179",
	"set-clock time=2000-12-31T23:59:55",
	"show-text line1=ABCDEFGHIJKLMNOP line2=abcdefghijklmnop time=8s",
	"beep on=1.4s off=500ms count=3",
	"add-card card=100179 visitor=no interlock=yes shift=2",
	"add-cards card=100001,100002,100003,100004,100005 interlock=yes shift=2",
	"change-card card=100179 saturday=yes sunday=yes holiday=yes blocked=no shift=5",
	"release direction=entry",
	"add-shift number=3 period1=08:00-12:00 period2=13:00-17:00 period3=18:00-22:00",
	"add-holiday number=4 day=25 month=12",
	"reset what=cards",
	"flow entry=free exit=card",
	"anti-passback time=20s",
	"set-outputs on=1,6,7",
	"mounting-side side=left",
	"device-type type=task",
	"passage-timeout time=8s",
	"reader-types reader1=aba-track2 reader2=wiegand26",
	"open-drop-box",
	"lock-pulse time=2.5s",
	"door-setup doors=2 reader1=entry button2=entry reader2=exit button1=exit block_button1=no block_button2=no",
	"messages mode=standard time=15s hide=none",
	"facility-code ignore1=no ignore2=no mute=no",
	"set-ip address=192.168.0.100",
	"resend-interval time=10s",
	"set-reply-port port=2551",
	"set-gateway address=192.168.0.1",
	"set-netmask mask=255.255.255.0",
	"monitor-inputs inputs=in1",
	"fire-group group=1",
	"fire-input input=in2",
	"encryption-keys key1=20 key2=02",
	"mode mode=mixed",
	"decide card=100179 decision=entry",
	"mixed-timeout time=1s",
	"serial-readers reader1=keep reader2=keep reader3=handkey,9600,8n1",
	"serial-readers reader1=handkey,9600,8n1 reader2=handkey,9600,8n1 reader3=handkey,9600,8n1",
	"handkey-enrol",
	"handkey-clock",
	"handkey-beep count=5",
	"require-drop-box state=on",
	"siren output=cn7.2",
	"drop-box-pulse time=1.5s",
	"maxpark-texts",
}

type vector struct {
	command          bool
	printed, correct iac500.Frame
}

func vectors(t testing.TB) (all []vector) {
	content, err := os.ReadFile("testdata/frames.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(content)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		all = append(all, vector{cells[0] == "TX", fromHex(t, cells[2]), fromHex(t, cmp.Or(cells[5], cells[2]))})
	}
	return all
}

func TestEveryFrameOfTheManualIsBuiltAndDecoded(t *testing.T) {
	remaining, damaged := manualCommands, 0
	for _, v := range vectors(t) {
		line := map[iac500.Function]string{0x81: "accepted", 0x82: "alive sequence=79"}[v.correct.Function()]
		if v.command {
			line, remaining = remaining[0], remaining[1:]
		}
		if line == "maxpark-texts" {
			for i, text := range slices.Collect(slices.Chunk(v.correct[9:649], 80)) {
				line += fmt.Sprintf(" text%d=%s", i+1, strings.ReplaceAll(string(text), " ", "~"))
			}
		}
		expectBothWays(t, line, v.correct)
		if !bytes.Equal(v.printed, v.correct) {
			if damaged++; v.printed.Intact() || iac500.Decode(v.printed).Verdict != decoders.Fail {
				t.Errorf("the misprint of %s passes", line)
			}
		}
	}
	if len(remaining) > 0 || damaged != 5 {
		t.Errorf("%d commands are left over, and %d frames are misprinted", len(remaining), damaged)
	}
}

// wrap frames a body (length, address, function, data) by the manual's formula.
func wrap(t testing.TB, header, body string) iac500.Frame {
	sum := byte(0)
	for _, b := range fromHex(t, body) {
		sum ^= b
	}
	if header == "" {
		return fromHex(t, fmt.Sprintf("5A A5 %s %02X 5F F5", body, ^sum))
	}
	return fromHex(t, fmt.Sprintf("%s 19 FF 5A A5 %s %02X 5F F5 00 00", header, body, ^sum))
}

// These have no example in the manual; their bytes are worked out from its tables.
func TestMessagesWithoutAnExample(t *testing.T) {
	finger := strings.Repeat("C3", 404)
	for _, c := range []struct{ line, header, body string }{
		{"read-status what=io", "09 F6", "06 01 13 04"},
		{"read-status what=versions", "09 F6", "06 01 13 06"},
		{"read-status what=memory", "09 F6", "06 01 13 07"},
		{"flow entry=card exit=free", "09 F6", "06 01 0F 20"},
		{"add-card card=9999999999999999 visitor=yes block_exit=yes outside_shift=yes master=yes shift=255", "13 EC", "10 01 08 9999999999999999 A8 01 FF"},
		{"add-cards card=1,2 blocked=yes,no block_entry=no,yes", "00 FF", "00 01 09 0000000000000001 00 02 00 0000000000000002 40 00 00"},
		{"power-on-text text=OLA", "18 E7", "15 01 15 4F4C41" + strings.Repeat("20", 13)},
		{"messages mode=system time=1s hide=exit,holiday,enter-pin", "0C F3", "09 01 25 01 01 02 21"},
		{"facility-code ignore1=no ignore2=yes mute=yes", "09 F6", "06 01 28 06"},
		{"decide card=7 decision=deny", "12 ED", "0F 01 39 0000000000000007 00 FF"},
		{"handkey-verify template=010203040506070809", "12 ED", "0F 01 3D 03 010203040506070809"},
		{"handkey-text time=2.5s text=A", "2A D5", "27 01 3F 03 05 41" + strings.Repeat("20", 31)},
		{"drop-box-pulse time=factory", "09 F6", "06 01 48 FF"},
		{"pulse-outputs action=toggle time=1s count=4 outputs=s1,picto4,l1bz,exp3", "0D F2", "0A 01 49 02 0A 04 84 81"},
		{"pulse-output action=on time=500ms count=0 output=l1bz", "0C F3", "09 01 4A 01 05 00 0A"},
		{"power-on-outputs change=s2,exp1 on=s2", "0C F3", "09 01 4B 20 02 00 02"},
		{"barcode-pause time=2s", "09 F6", "06 01 4C 14"},
		{"nitgen reader=2 action=status", "0A F5", "07 01 4D 02 01"},
		{"nitgen reader=1 action=compare template=" + finger, "00 FF", "00 01 4D 01 15 00" + finger},
		{"nitgen reader=3 action=capture", "0C F3", "09 01 4D 03 16 00 00"},
		{"nitgen reader=1 action=auto-identify state=on", "0B F4", "08 01 4D 01 1A 03"},
		{"nitgen-auto readers=1,3", "09 F6", "06 01 4E 05"},
		{"virdi reader=1 packet=5FF502", "00 FF", "00 01 4F 01 5F F5 02"},
		{"keypad mode=online digits=4 facility=123", "0C F3", "09 01 50 01 04 01 23"},
		{"demo-mode state=off", "09 F6", "06 01 56 FF"},
		{"alert-events state=on", "09 F6", "06 01 57 01"},
		{"maxpark-sensors sensors=totem,tamper", "09 F6", "06 01 58 21"},
		{"pulse-release direction=both", "09 F6", "06 01 5A 03"},

		{"alarm inputs=in2 latched=in1,in2", "", "07 01 80 02 03"},
		{"event card=100179 minute=59 hour=23 day=31 month=12 status=8F", "", "12 01 83 0000000000100179 59 23 31 12 8F"},
		{"bad-data code=06", "", "06 01 85 06"},
		{"card-presented card=42 reader=1", "", "0E 01 86 0000000000000042 00"},
		{"barcode code=AB1 reader=2", "", "09 01 89 41 42 31 02"},
		{"handkey-id id=1234", "", "0B 01 8A 03 0000001234"},
		{"handkey-template score=258 template=010203040506070809", "", "11 01 8B 03 01 02 010203040506070809"},
		{"io inputs=in1,inexp6 outputs=s4,exp3", "", "09 01 8C 02 01 80 08"},
		{"error code=24", "", "06 01 8D 24"},
		{"versions firmware=1 firmware_date=2 loader=3 loader_date=4", "", "29 01 8F 3120202020202020 32202020202020202020 3320202020202020 34202020202020202020"},
		{"handkey-timeout", "", "07 01 90 03 01"},
		{"nitgen-result reader=1 action=status status=01", "", "08 01 92 01 01 01"},
		{"nitgen-result reader=1 action=auto-capture status=01 template=" + finger, "", "00 01 92 01 1B 01" + finger},
		{"virdi-result reader=2 packet=02", "", "00 01 93 02 02"},
		{"keypad-pin pin=00001234", "", "09 01 94 00 00 12 34"},
		{"fire group=255", "", "06 01 96 FF"},
		{"memory sorted_cards=258 sorted_capacity=20000 unsorted_cards=3 unsorted_capacity=4 events=5 event_capacity=6 " +
			"shifts=7 shift_capacity=8 holidays=9 holiday_capacity=10", "", "15 01 98 0102 4E20 0003 0004 0005 0006 07 08 09 0A"},
	} {
		expectBothWays(t, c.line, wrap(t, c.header, c.body))
	}
}
