package iac_test

import (
	"testing"

	"farescope/devices/controller"
	"farescope/ui/internal/iac"
)

func TestTheLogIsBoundedAndSnapshotsStay(t *testing.T) {
	var log iac.Log
	log.Add(controller.Datagram{Attempt: -1})
	first, _ := log.Snapshot()
	for i := range iac.LogLimit + 4 {
		log.Add(controller.Datagram{Attempt: i})
	}
	kept, dropped := log.Snapshot()
	if len(kept) != iac.LogLimit || dropped != 5 || kept[0].Attempt != 4 || first[0].Attempt != -1 {
		t.Errorf("%d kept from %d, %d dropped", len(kept), kept[0].Attempt, dropped)
	}
}

func TestAHostIsOneIPv4Device(t *testing.T) {
	for _, text := range []string{"", "gate", "127.0.0.1:26482", "::1", "0.0.0.0", "255.255.255.255", "224.0.0.1"} {
		if _, err := iac.ParseHost(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}
