package iac500_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

func TestClassesAndRetries(t *testing.T) {
	classes, once := map[iac500.Risk]string{}, ""
	for _, command := range iac500.Commands() {
		if classes[command.Risk] += command.Function.String() + " "; !command.Repeatable && command.Risk != iac500.RiskDestroy {
			once += command.Function.String() + " "
		}
		if command.Risk.NeedsConsent() == (command.Consequence == "") || (command.Risk == iac500.RiskDestroy && command.Repeatable) {
			t.Errorf("%s: %+v", command.Name, command.Safety)
		}
		for _, field := range command.Fields(nil) {
			if command.Risk.NeedsConsent() && !field.Required {
				t.Errorf("%s has a default for %s", command.Name, field.Key)
			}
		}
	}
	for got, want := range map[string]string{
		classes[iac500.RiskRead]:    "01 13 ",
		classes[iac500.RiskPassage]: "0B 0F 14 1E 20 28 32 33 38 39 3B 49 4A 5A ",
		classes[iac500.RiskDestroy]: "03 0E 29 2D 2E 2F 34 4F 56 57 ",
		once:                        "04 06 08 09 0B 0C 0D 21 39 3C 3D 40 49 4A ",
		fmt.Sprint(len(iac500.Commands()), len(iac500.Responses())): "60 18",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSafetyFollowsTheBytes(t *testing.T) {
	for body, want := range map[string]string{
		"06 01 13 06": "R true", "06 01 13 05": "D false", "05 01 13": "D false", "06 01 5B 00": "D false",
		"07 01 11 00 00": "D false", "07 01 4D 01 01": "C true", "09 01 4D 01 16 00 00": "C false", "07 01 4D 01 20": "D false",
		"05 01 81": "D false",
	} {
		length := fromHex(t, body)[0] + 3
		safety := wrap(t, fmt.Sprintf("%02X %02X", length, ^length), body).Safety()
		if got := fmt.Sprintf("%s %t", safety.Risk, safety.Repeatable); got != want {
			t.Errorf("%s is %s, want %s", body, got, want)
		}
	}
}

func TestBadValuesAreRefusedWithWhatIsAllowed(t *testing.T) {
	for line, want := range map[string]string{
		"beep on=2.56s":                                         "0s to 2.55s in steps of 10ms",
		"beep on=15ms":                                          "steps of 10ms",
		"beep on=100":                                           "steps of 10ms",
		"beep count=256":                                        "0 to 255",
		"poll sequence=0":                                       "1 to 255",
		"mixed-timeout time=25.5s":                              "25.4s",
		"resend-interval time=0s":                               "1s to 255s",
		"release":                                               "either, entry, exit",
		"add-card card=12345678901234567":                       "16 decimal digits",
		"add-card card=-1":                                      "16 decimal digits",
		"add-cards card=1":                                      "2 to 100",
		"add-cards card=2,1":                                    "ascend",
		"add-cards card=2,2":                                    "repeats",
		"add-cards card=1,2,3 shift=1,2":                        "2 values do not suit 3 cards",
		"change-card card=1 shift=0":                            "blocked",
		"add-holiday number=1 day=30 month=2":                   "no such day",
		"set-clock time=1999-12-31T23:59:55":                    "2000 to 2099",
		"show-text line1=ação":                                  "without accents",
		"set-netmask mask=255.255.25.0":                         "run of ones",
		"pulse-outputs action=on time=1s count=1 outputs=s1,":   "any of s1",
		"serial-readers reader1=keep reader2=keep reader3=keep": "type,speed,format",
		"serial-readers reader1=keep reader2=keep reader3=lcd,300,8n1": "1200",
		"nitgen reader=1 action=status state=on":                       "does not apply",
	} {
		message, values := parse(t, line)
		if _, err := message.Encode(values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for hex, want := range map[string]string{
		"5A A5 05 01 81 7A 5F F5 00 00":                "pass",
		"5A A5 05 01 81 7B 5F F5":                      "fail iac.checksum:checksum",
		"5A A5 06 01 81 79 5F F5":                      "fail iac.framing:length",
		"5A A5 05 02 81 79 5F F5":                      "fail iac.framing:address",
		"5B A5 05 01 81 7A 5F F5":                      "fail iac.framing:start",
		"5A A5 05 01 81 7A 5F F6":                      "fail iac.framing:stop",
		"5A A5 05 01 81 7A 5F F5 01":                   "fail iac.framing:trailer",
		"5A A5 05 01 82 79 5F F5":                      "fail iac.framing:data",
		"5A A5 05":                                     "fail iac.framing:bytes",
		"09 F7 19 FF 5A A5 06 01 01 4F B6 5F F5 00 00": "fail iac.framing:header",
		"5A A5 06 01 01 4F B6 5F F5 00 00":             "fail iac.framing:header",
		"09 F6 19 FF 5A A5 06 01 01 4F B6 5F F5":       "pass iac.framing:trailer",
		"5A A5 06 01 8D 02 77 5F F5":                   "fail iac.controller_error:function",
		"5A A5 06 01 8D 39 4C 5F F5":                   "pass",
		"5A A5 06 01 8C 00 00 00 00 74 5F F5":          "pass iac.framing:length",
		"5A A5 06 01 99 00 61 5F F5":                   "undecided iac.unknown_function:function",
		"5A A5 0E 01 86 000000000000001A 00 6C 5F F5":  "pass iac.field:card",
	} {
		report := iac500.Decode(fromHex(t, hex))
		got := string(report.Verdict)
		for _, finding := range report.Findings {
			got += " " + finding.Code + ":" + finding.Field
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", hex, got, want)
		}
	}
}

func TestAHeaderThatLooksLikeAStartIsStillACommand(t *testing.T) {
	frame, err := iac500.Function(0x5B).Message().Frame(make([]byte, 82))
	if err != nil || !bytes.HasPrefix(frame, []byte{0x5A, 0xA5, 0x19, 0xFF}) || !frame.Intact() || frame.Function() != 0x5B {
		t.Errorf("% X, %v", frame, err)
	}
}

// Two frames that differ only in a secret must look the same masked, cut or damaged.
func TestMaskingHidesEverySecret(t *testing.T) {
	shown := func(frame iac500.Frame) string {
		report := iac500.Decode(frame).Masked()
		text := report.Headline + report.Bytes.Hex()
		for node := range decoders.Walk(slices.Concat(report.Fields, report.Summary)) {
			text += node.Text + node.Value.String()
		}
		for _, f := range report.Findings {
			text += f.Message + f.Found + f.Expected
		}
		return text
	}
	for _, line := range []string{
		"encryption-keys key1=# key2=11", "keypad-pin pin=000000#", "handkey-verify template=1111111111111111#",
		"handkey-template score=1 template=1111111111111111#", "virdi reader=1 packet=#", "virdi-result reader=1 packet=#",
		"nitgen reader=1 action=compare template=#" + strings.Repeat("11", 403), "nitgen-result reader=1 action=capture status=01 template=#",
	} {
		a, b := build(t, strings.ReplaceAll(line, "#", "C3")), build(t, strings.ReplaceAll(line, "#", "D7"))
		function := bytes.IndexByte(a, 0xA5) + 3
		for i := range min(len(a), 30) {
			flipped := func(frame iac500.Frame) iac500.Frame { frame = slices.Clone(frame); frame[i] ^= 0x04; return frame }
			if shown(a[:len(a)-i]) != shown(b[:len(b)-i]) || (i != function && shown(flipped(a)) != shown(flipped(b))) {
				t.Errorf("%.40s shows its secret when cut or damaged at %d", line, i)
			}
		}
	}
}

func TestMatching(t *testing.T) {
	const event = "event card=1 minute=0 hour=0 day=1 month=1 status=01"
	for _, c := range []struct {
		command, reply string
		want           iac500.Match
	}{
		{"poll sequence=7", "alive sequence=7", iac500.Answer},
		{"poll sequence=7", "alive sequence=6", iac500.Unrelated},
		{"poll", "accepted", iac500.Unrelated},
		{"poll", event, iac500.Answer},
		{"poll", "fire group=1", iac500.Unrelated},
		{"poll", "poll", iac500.Unrelated},
		{"beep", event, iac500.Unrelated},
		{"beep", "accepted", iac500.Answer},
		{"beep", "error code=00", iac500.Answer},
		{"beep", "error code=39", iac500.Unrelated},
		{"beep", "bad-data code=0C", iac500.Answer},
		{"read-status what=memory", "io inputs=none outputs=none", iac500.Unrelated},
		{"read-status what=io", "io inputs=none outputs=none", iac500.Answer},
		{"handkey-verify template=000000000000000000", "accepted", iac500.Provisional},
		{"handkey-verify template=000000000000000000", "handkey-timeout", iac500.Answer},
		{"nitgen reader=1 action=status", "nitgen-result reader=2 action=status status=01", iac500.Unrelated},
		{"nitgen reader=1 action=capture", "nitgen-result reader=1 action=auto-capture status=01 template=00", iac500.Unrelated},
	} {
		if got := build(t, c.command).Match(build(t, c.reply)); got != c.want {
			t.Errorf("%s, then %s: got %d, want %d", c.command, c.reply, got, c.want)
		}
	}
}

func TestParseHex(t *testing.T) {
	for _, text := range []string{"5aa5", "RX: 5A\r\nA5", "0x5A, 0xa5", "5a:a5", "5A-A5", "5A\u00a0A5"} {
		if got := fromHex(t, text); !bytes.Equal(got, []byte{0x5A, 0xA5}) {
			t.Errorf("%q gives % X", text, got)
		}
	}
	for _, text := range []string{"5 A", "5AO5", "5AA"} {
		if _, err := iac500.ParseHex(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestReferenceHasALayoutForEachMessageAndSubFunction(t *testing.T) {
	if got, want := len(iac500.Reference().Layouts), 60+3+18+4; got != want {
		t.Errorf("%d layouts, want %d", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	for _, v := range vectors(f) {
		f.Add([]byte(v.printed))
	}
	f.Add([]byte(wrap(f, "", "08 01 92 01 16 07")))
	poll, nitgen := build(f, "poll"), build(f, "nitgen reader=1 action=status")
	f.Fuzz(func(t *testing.T, data []byte) {
		frame := iac500.Frame(data)
		report := iac500.Decode(frame).Masked()
		if !frame.Intact() && (report.Verdict != decoders.Fail || frame.Safety().Risk != iac500.RiskDestroy ||
			poll.Match(frame) == iac500.Answer || nitgen.Match(frame) == iac500.Answer) {
			t.Fatalf("a damaged frame is trusted: %s", report.Headline)
		}
		next := int64(0)
		for _, node := range report.Fields {
			if node.Span.Start != next {
				t.Fatalf("%s starts at bit %d, not %d", node.Key, node.Span.Start, next)
			}
			next = node.Span.End()
		}
		if next != int64(len(data))*8 {
			t.Fatalf("the fields end at bit %d of %d bytes", next, len(data))
		}
	})
}

// FuzzEncode types any text into any field of the manual's commands.
func FuzzEncode(f *testing.F) {
	for i, text := range []string{"1s", "0x10", "nitgen,9600,8é", "all", "08:00-12:00", "1,2"} {
		f.Add(uint8(7*i), uint8(i), text)
	}
	f.Fuzz(func(t *testing.T, command, field uint8, text string) {
		message, values := parse(t, manualCommands[int(command)%len(manualCommands)])
		if fields := message.Fields(values); len(fields) > 0 {
			values[fields[int(field)%len(fields)].Key] = text
		}
		if frame, err := message.Encode(values); err == nil && len(iac500.Decode(frame).Findings) > 0 {
			t.Fatalf("%v gives the faulty frame % X", values, frame)
		}
	})
}
