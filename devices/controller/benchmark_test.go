package controller_test

import (
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"farescope/devices/controller"
)

// BenchmarkRoundTrip takes turns between a poll through the client and a bare
// write and read of the same bytes, both answered by one loopback socket.
func BenchmarkRoundTrip(b *testing.B) {
	gate, bare := socket(b, "127.0.0.1:0"), socket(b, "127.0.0.1:0")
	go func() {
		for buffer, reply := make([]byte, 100), frame(alive); ; {
			_, peer, err := gate.ReadFromUDPAddrPort(buffer)
			if err != nil {
				return
			}
			_, _ = gate.WriteToUDPAddrPort(reply, peer)
		}
	}()
	client, err := controller.Listen(netip.MustParseAddrPort("127.0.0.1:0"), func(controller.Datagram) error { return nil })
	if err != nil {
		b.Fatal(err)
	}
	defer func() { _ = client.Close() }()
	request := controller.Request{To: gate.LocalAddr().(*net.UDPAddr).AddrPort(), Frame: frame(poll), Timeout: time.Minute}
	buffer := make([]byte, 100)
	var ours, theirs []time.Duration
	for b.Loop() {
		start := time.Now()
		_, _ = bare.WriteToUDPAddrPort(request.Frame, request.To)
		_, _, _ = bare.ReadFromUDPAddrPort(buffer)
		middle := time.Now()
		if _, err := client.Send(b.Context(), request); err != nil {
			b.Fatal(err)
		}
		ours, theirs = append(ours, time.Since(middle)), append(theirs, middle.Sub(start))
	}
	median := func(times []time.Duration) float64 { slices.Sort(times); return float64(times[len(times)/2]) }
	b.ReportMetric(median(ours), "ns/poll")
	b.ReportMetric(median(theirs), "ns/echo")
	b.ReportMetric(median(ours)/median(theirs), "x-echo")
}
