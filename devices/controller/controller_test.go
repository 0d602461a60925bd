package controller_test

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"farescope/decoders/iac500"
	"farescope/devices/controller"
)

// The frames are the manual's, or worked out from it.
const (
	poll     = "09 F6 19 FF 5A A5 06 01 01 4F B6 5F F5 00 00"
	beep     = "0B F4 19 FF 5A A5 08 01 06 0A 0A 03 F3 5F F5 00 00"
	release  = "09 F6 19 FF 5A A5 06 01 0B 01 F2 5F F5 00 00"
	alive    = "5A A5 06 01 82 4F 35 5F F5"
	stale    = "5A A5 06 01 82 4E 34 5F F5"
	accepted = "5A A5 05 01 81 7A 5F F5"
	damaged  = "5A A5 05 01 81 7B 5F F5"
	event    = "5A A5 12 01 83 00 00 00 00 00 10 01 79 59 23 31 12 01 5F 5F F5"
)

func frame(hex string) iac500.Frame {
	data, _ := iac500.ParseHex(hex)
	return data
}

// rig is a client and a socket that stands for the controller.
type rig struct {
	t      *testing.T
	client *controller.Client
	gate   *net.UDPConn

	mutex sync.Mutex
	seen  []string
	veto  error
}

func socket(t testing.TB, address string) *net.UDPConn {
	conn, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.MustParseAddrPort(address)))
	if err != nil {
		t.Skipf("this system has no loopback address %s: %v", address, err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t, gate: socket(t, "127.0.0.1:0")}
	var err error
	if r.client, err = controller.Listen(netip.MustParseAddrPort("127.0.0.1:0"), r.observe); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.client.Close() })
	return r
}

func (r *rig) observe(datagram controller.Datagram) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.seen = append(r.seen, datagram.Frame.Function().String())
	return r.veto
}

func (r *rig) log() string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return strings.Join(r.seen, " ")
}

func (r *rig) say(from *net.UDPConn, frames ...string) {
	for _, hex := range frames {
		_, _ = from.WriteToUDPAddrPort(frame(hex), r.client.Address())
	}
}

func (r *rig) onCommand(react func()) {
	go func() {
		if _, err := r.gate.Read(make([]byte, 100)); err == nil {
			react()
		}
	}()
}

func (r *rig) request(hex string, timeout time.Duration) controller.Request {
	return controller.Request{To: r.gate.LocalAddr().(*net.UDPAddr).AddrPort(), Frame: frame(hex), Timeout: timeout, Retries: 2}
}

func (r *rig) expectAnswer(command, want string) {
	r.t.Helper()
	answer, err := r.client.Send(r.t.Context(), r.request(command, time.Minute))
	if err != nil || !slices.Equal(answer.Frame, frame(want)) {
		r.t.Fatalf("got % X, %v; want %s", answer.Frame, err, want)
	}
}

// received counts what has reached the gate, by sending a last datagram after it.
func (r *rig) received() (count int) {
	_, _ = r.gate.WriteTo([]byte{0}, r.gate.LocalAddr())
	for buffer := make([]byte, 100); ; count++ {
		if size, err := r.gate.Read(buffer); err != nil || size == 1 {
			return count
		}
	}
}

func TestAnEventMidRequestIsSeenButNeitherAnswersNorIsAcknowledged(t *testing.T) {
	r := newRig(t)
	r.onCommand(func() { r.say(r.gate, event, damaged, accepted) })
	r.expectAnswer(beep, accepted)
	if !frame(event).Intact() || r.log() != "06 83 81 81" || r.received() != 0 {
		t.Errorf("log %s", r.log())
	}
}

func TestAnswersMatchByAddressNotPort(t *testing.T) {
	r := newRig(t)
	stranger, otherPort := socket(t, "127.0.0.2:0"), socket(t, "127.0.0.1:0")
	r.onCommand(func() { r.say(stranger, event); r.say(otherPort, stale, alive) })
	r.expectAnswer(poll, alive)
}

func TestAnEarlierFrameIsNotTheAnswer(t *testing.T) {
	r := newRig(t)
	for r.say(r.gate, accepted); r.log() == ""; {
		time.Sleep(time.Millisecond)
	}
	if answer, err := r.client.Send(t.Context(), r.request(beep, time.Millisecond)); err == nil {
		t.Errorf("took % X", answer.Frame)
	}
}

func TestOnlyARepeatableCommandIsResent(t *testing.T) {
	for command, want := range map[string]int{poll: 3, beep: 1} {
		r := newRig(t)
		_, err := r.client.Send(t.Context(), r.request(command, time.Millisecond))
		if _, timedOut := errors.AsType[*controller.NoReplyError](err); !timedOut {
			t.Fatal(err)
		}
		if got := r.received(); got != want {
			t.Errorf("%s was sent %d times, want %d", command, got, want)
		}
	}
}

func TestNothingIsSentUnconfirmedVetoedOrCancelled(t *testing.T) {
	r := newRig(t)
	if _, err := r.client.Send(t.Context(), r.request(release, time.Minute)); !errors.Is(err, controller.ErrUnconfirmed) {
		t.Error(err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := r.client.Send(cancelled, r.request(beep, time.Minute)); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	r.veto = errors.New("the disk is full")
	if _, err := r.client.Send(t.Context(), r.request(poll, time.Minute)); !errors.Is(err, r.veto) {
		t.Error(err)
	}
	if r.received() != 0 {
		t.Error("something was sent")
	}
}

func TestTheReplyPortIsNeverShared(t *testing.T) {
	r := newRig(t)
	if second, err := controller.Listen(r.client.Address(), r.observe); err == nil {
		_ = second.Close()
		t.Error("a second client took the port")
	}
}

func TestATimeOutSaysWhoWasHeard(t *testing.T) {
	for _, c := range []struct{ from, frame, want string }{
		{"127.0.0.1:0", stale, "longer timeout"},
		{"127.0.0.2:0", alive, "a reply from 127.0.0.2"},
		{"127.0.0.2:0", event, "the firewall lets that port in"},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Parallel()
			r := newRig(t)
			sender := socket(t, c.from)
			r.onCommand(func() { r.say(sender, c.frame) })
			request := r.request(poll, time.Second)
			request.Retries = 0
			if _, err := r.client.Send(t.Context(), request); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}
