package capture_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"farescope/decoders/iac500"
	"farescope/fixtures"
	"farescope/ui/internal/iac/capture"
)

const poll, alive = "09 F6 19 FF 5A A5 06 01 01 4F B6 5F F5 00 00", "5A A5 06 01 82 4F 35 5F F5"

// brief gives each frame's direction and function, with ! if it is damaged, and ? for each part unread.
func brief(data []byte) string {
	content, err := capture.Read(data, []uint16{26482, 2552})
	if err != nil {
		return err.Error()
	}
	var words []string
	for _, frame := range content.Frames {
		words = append(words, map[bool]string{true: ">", false: "<"}[frame.Sent]+frame.Bytes.Function().String()+map[bool]string{false: "!"}[frame.Bytes.Intact()])
	}
	return strings.Join(words, " ") + strings.Repeat("?", capture.Unread(content.Remarks))
}

func TestLogsAsPeopleKeepThem(t *testing.T) {
	for log, want := range map[string]string{
		poll + "\n" + alive:                                                       ">01 <82",
		"TX: " + poll + " RX: " + alive:                                           ">01 <82",
		poll + " " + alive + " 00 00 " + alive:                                    ">01 <82 <82",
		"tx:\n09 f6 19 ff 5a a5 06 01\n01 4f b6 5f\nf5 00 00\nrx: " + alive:       ">01 <82",
		"09 F6 19 FF\n5A A5\n06 01 01 4F B6\n5F F5\n00 00":                        ">01",
		"Gate 4\n2016-01-04 08:15:00.123 " + poll + "\n[08:15:01] <- " + alive:    ">01 <82",
		"04/01/2016 08:15:00 Recebido de 192.0.2.10: " + alive + " # good":        "<82",
		"{0x5A, 0xA5, 0x06, 0x01, 0x82, 0x4F, 0x35, 0x5F, 0xF5}":                  "<82",
		"5a:a5:06:01:82:4f:35:5f:f5":                                              "<82",
		"5A A5 06 01 82\n" + alive:                                                "<82! <82",
		"08:15:00 09 F6 19 FE 5A A5 06 01 01 4F B6 5F F5 00 00":                   ">01!",
		alive + "\n09 F6 19 FG 5A A5 06 01 01 4F B6 5F F5 00 00":                  "<82?",
		"0F F0 19 FF 5A A5 0C 01 5B 5F F5 5A A5 01 02 03 FC 5F F5 00 00 # inside": ">5B",
		"\x1b[2m08:15:00\x1b[0m \x1b[1;32mRX:\x1b(B\x1b[m " + alive + "\x1b[K":    "<82",
		"hello": "holds no frame in hex: on line 1, 'h' is not a hex digit; use 0 to 9 and A to F",
	} {
		if got := brief([]byte(log)); got != want {
			t.Errorf("%q gives %s, want %s", log, got, want)
		}
	}
}

// The packets are written out from the layouts of IPv4, UDP and each link.
const (
	ip       = "4500 0025 0000 0000 4011 0000 C000020A C0000201 6772 09F8 0011 0000" + alive
	ethernet = "020000000001 020000000002"
)

func pcap(link int, packets ...string) []byte {
	text := fmt.Sprintf("A1B2C3D4 0002 0004 00000000 00000000 0000FFFF %08X", link)
	for _, packet := range packets {
		data, _ := iac500.ParseHex(packet)
		text += fmt.Sprintf("568A2A04 00000000 %08X %08X %s", len(data), len(data), packet)
	}
	data, _ := iac500.ParseHex(text)
	return data
}

func TestCaptures(t *testing.T) {
	whole := pcap(1, ethernet+"0800"+ip+"000000000000000000", ethernet+"0806 0001", ethernet+"8100 0005 0800"+ip)
	for name, test := range map[string]struct {
		data []byte
		want string
	}{
		"padding, ARP and a VLAN": {whole, "<82 <82"},
		"cut short":               {whole[:len(whole)-3], "<82?"},
		"loopback":                {pcap(0, "02000000"+ip), "<82"},
		"raw":                     {pcap(101, ip), "<82"},
		"cooked":                  {pcap(113, "0000 0001 0006 0200000000010000 0800"+ip), "<82"},
		"cooked 2":                {pcap(276, "0800 0000 00000001 0001 00 06 0200000000010000"+ip), "<82"},
		"other ports":             {pcap(101, strings.Replace(ip, "6772 09F8", "1111 2222", 1)), "<82"},
		"scrambled":               {pcap(101, strings.Replace(ip, alive, "010203040506070809", 1)), "<00!"},
		"snapped":                 {pcap(101, ip, ip[:len(ip)-6]), "<82?"},
		"other traffic":           {pcap(1, ethernet+"0806 0001"), "holds 1 packet but no IAC-500 frame; capture UDP on the controller's network"},
		"pcapng":                  {pcapng(ethernet + "0800" + ip), "<82"},
	} {
		if got := brief(test.data); got != test.want {
			t.Errorf("%s: %s, want %s", name, got, test.want)
		}
	}
	content, _ := capture.Read(whole, nil)
	if last := content.Frames[1]; last.Controller.String() != "192.0.2.10:26482" || last.Packet != 3 || last.Time.Unix() != 0x568A2A04 || !bytes.Equal(whole[last.Offset:], last.Bytes) {
		t.Errorf("%+v", last)
	}
}

func pcapng(packet string) []byte {
	var file bytes.Buffer
	data, _ := iac500.ParseHex(packet)
	writer, _ := pcapgo.NewNgWriter(&file, 1)
	_ = writer.WritePacket(gopacket.CaptureInfo{CaptureLength: len(data), Length: len(data)}, data)
	_ = writer.Flush()
	return file.Bytes()
}

func FuzzRead(f *testing.F) {
	f.Add(fixtures.GateCapture())
	f.Add(fixtures.GateLog())
	f.Add(pcapng(ethernet + "0800" + ip))
	f.Fuzz(func(t *testing.T, data []byte) {
		content, err := capture.Read(data, []uint16{26482})
		size := 0
		for _, frame := range content.Frames {
			size += len(frame.Bytes)
		}
		if (err == nil) != (len(content.Frames) > 0) || size > len(data) || (capture.Recognises(data) && len(data) < 4) {
			t.Errorf("%d bytes give %d in %d frames, and %v", len(data), size, len(content.Frames), err)
		}
	})
}
