package iac_test

import (
	"testing"

	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/iac"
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
