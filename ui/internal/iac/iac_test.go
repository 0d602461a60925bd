package iac_test

import (
	"bytes"
	"context"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/settings"
)

func TestTheLogIsBoundedAndSnapshotsStay(t *testing.T) {
	var log iac.Log
	log.Add(&iac.Entry{Line: -1})
	first, _ := log.Snapshot()
	for i := range iac.LogLimit + 4 {
		log.Add(&iac.Entry{Line: i})
	}
	kept, dropped := log.Snapshot()
	if len(kept) != iac.LogLimit || dropped != 5 || kept[0].Line != 4 || first[0].Line != -1 {
		t.Errorf("%d kept from %d, %d dropped", len(kept), kept[0].Line, dropped)
	}
	huge := &iac.Entry{Datagram: controller.Datagram{Frame: make([]byte, 1<<16)}}
	for range 1000 {
		log.Add(huge)
	}
	if kept, _ = log.Snapshot(); len(kept) != 256 {
		t.Errorf("%d datagrams of 64 KiB are kept, want 16 MiB of them", len(kept))
	}
}

func TestAHostIsOneIPv4Device(t *testing.T) {
	for _, text := range []string{"", "gate", "127.0.0.1:26482", "::1", "0.0.0.0", "255.255.255.255", "224.0.0.1"} {
		if _, err := iac.ParseHost(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestRawHexIsAFrameOrAFunctionAndItsData(t *testing.T) {
	for hex, want := range map[string]iac500.Function{
		"5A 03":                      0x5A,
		"4F 01 5A A5 05 01 06 00 00": 0x4F,
		"5A A5 05 01 81 7A 5F F5":    0x81,
		"09 F6 19 FF 5A A5 06 01 0E 00 F6 5F F5 00 00": 0x0E,
	} {
		raw, _ := iac500.ParseHex(hex)
		if frame, err := iac.FrameOf(raw); err != nil || !frame.Intact() || frame.Function() != want {
			t.Errorf("%s gives % X, %v", hex, frame, err)
		}
	}
}

func TestAnInterruptedStatusCountsNoLoss(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	link := iac.NewLink(settings.Defaults(), nil)
	defer func() { _ = link.Close() }()
	link.Observe = func(*iac.Entry) { cancel() }
	route := iac.Route{Local: netip.MustParseAddrPort("127.0.0.1:0"), Timeout: time.Minute}
	client, err := link.Open(route.Local)
	if err != nil {
		t.Fatal(err)
	}
	route.To = client.Address() // its own command is no answer
	if health, err := link.Health(ctx, route, 5); err == nil || !strings.Contains(err.Error(), "interrupted") || health.Lost() != 0 {
		t.Errorf("%d lost, %v", health.Lost(), err)
	}
}

// FuzzFrameOf types any text into the pane's hex entry.
func FuzzFrameOf(f *testing.F) {
	for _, text := range []string{"06 0A 0A 03", "RX: 0x5a,0xa5,05-01:81 7A5FF5", "03", "4F 01 5A A5 05 01 06", "0"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		raw, err := iac500.ParseHex(text)
		if err != nil {
			return
		}
		if again, err := iac500.ParseHex(fmt.Sprintf("% X", raw)); err != nil || !bytes.Equal(again, raw) {
			t.Fatalf("% X reads back as % X, %v", raw, again, err)
		}
		frame, err := iac.FrameOf(raw)
		if err != nil {
			return
		}
		if !bytes.Equal(frame, raw) && (byte(frame.Function()) != raw[0] || !bytes.Equal(frame.Data(), raw[1:])) {
			t.Fatalf("% X would be sent as % X", raw, frame)
		}
		if (iac.Order{Frame: frame}).Acknowledges() && frame.Safety().Risk != iac500.RiskDestroy {
			t.Fatalf("% X may delete an event, but is of class %s", frame, frame.Safety().Risk)
		}
	})
}
