// Package simulator is a stand-in IAC-500 controller on a real UDP socket. It
// keeps a controller's state, takes cards, and can be given a bad network.
package simulator

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"farescope/decoders/iac500"
)

// Config says where a simulator listens and replies, and how it starts.
type Config struct {
	Address netip.AddrPort // port 0 takes a free one
	// ReplyPort is where replies go on the sender's address. With 0 they go to
	// the sender's own port, which no real controller does.
	ReplyPort uint16
	// Setup is commands to obey before the first one from the network.
	Setup  []iac500.Frame
	Faults Faults
	// Observe, if set, sees each frame received and sent, and Show each change of
	// the face. They are called one at a time, and must not call the simulator.
	Observe func(Traffic)
	Show    func(Face)
}

// Traffic is a frame that reached the simulator or left it.
type Traffic struct {
	Sent   bool
	Peer   netip.AddrPort
	Frame  iac500.Frame
	Mishap string // what the faults did to it, such as "lost"; else empty
}

// Face is what someone standing at the gate sees.
type Face struct {
	Display     [2]string // 16 characters each
	Mode        string    // offline, online or mixed
	Entry, Exit Arm
}

// Arm is the state of one direction of the gate.
type Arm string

// The states of an arm.
const (
	Locked  Arm = "locked" // until a card or a release opens it
	Open    Arm = "open"   // for one passage
	Free    Arm = "free"
	Blocked Arm = "blocked"
)

// Simulator is a running stand-in controller.
type Simulator struct {
	config   Config
	socket   *net.UDPConn
	finished chan struct{}

	mutex   sync.Mutex
	board   *board
	network network
	alarm   *time.Timer    // runs the board's next timer
	server  netip.AddrPort // where events go: whoever spoke last
	shown   Face
	closed  bool
}

// Start binds the command port and answers until Close.
func Start(config Config) (*Simulator, error) {
	s := &Simulator{config: config, finished: make(chan struct{}), network: newNetwork(config.Faults)}
	s.board = newBoard(time.Now, config.ReplyPort)
	if err := errors.Join(config.Faults.check(), s.board.prepare(config.Setup)); err != nil {
		return nil, err
	}
	var err error
	if s.socket, err = net.ListenUDP("udp4", net.UDPAddrFromAddrPort(config.Address)); err != nil {
		return nil, fmt.Errorf("the simulator cannot start (%w)", err)
	}
	s.board.send = s.send
	s.change(func() { s.alarm = time.AfterFunc(time.Hour, func() { s.change(s.board.runTimers) }) })
	go s.serve()
	return s, nil
}

// Address is where the simulator takes commands.
func (s *Simulator) Address() netip.AddrPort { return s.socket.LocalAddr().(*net.UDPAddr).AddrPort() }

// Close stops the simulator and frees its port.
func (s *Simulator) Close() error {
	s.mutex.Lock()
	s.closed = true
	s.alarm.Stop()
	s.mutex.Unlock()
	err := s.socket.Close()
	<-s.finished
	return err
}

// ReportTo sends events to a server until another one sends a command.
func (s *Simulator) ReportTo(server netip.AddrPort) { s.change(func() { s.server = server }) }

// Present holds a card to reader 1 (the entry) or 2 (the exit).
func (s *Simulator) Present(card string, reader int) (err error) {
	s.change(func() { err = s.board.present(card, reader) })
	return err
}

// Type enters a PIN of up to eight digits at the keypad.
func (s *Simulator) Type(pin string) (err error) {
	s.change(func() { err = s.board.typePIN(pin) })
	return err
}

// Scan shows a barcode to reader 1.
func (s *Simulator) Scan(code string) (err error) {
	s.change(func() { err = s.board.scan(code) })
	return err
}

// SetInput closes or opens a contact: in1 to in4, or inexp1 to inexp6.
func (s *Simulator) SetInput(name string, on bool) (err error) {
	s.change(func() { err = s.board.setInput(name, on) })
	return err
}

// change is the only way to the board. Afterwards it shows the face, and sets
// the alarm for the board's next timer.
func (s *Simulator) change(act func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return
	}
	act()
	if _, due, set := s.board.nextTimer(); set {
		s.alarm.Reset(time.Until(due))
	}
	if s.config.Show == nil {
		return
	}
	if face := s.board.face(); face != s.shown {
		s.shown = face
		s.config.Show(face)
	}
}

func (s *Simulator) serve() {
	defer close(s.finished)
	buffer := make([]byte, 1<<16)
	for {
		size, peer, err := s.socket.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil {
			s.change(func() { s.receive(peer, slices.Clone(buffer[:size])) })
		}
	}
}

func (s *Simulator) receive(peer netip.AddrPort, frame iac500.Frame) {
	if s.network.losesCommand() {
		s.observe(Traffic{Peer: peer, Frame: frame, Mishap: lost})
		return
	}
	s.observe(Traffic{Peer: peer, Frame: frame})
	if !wellWrapped(frame) {
		return // the manual does not say; silence is the harder case for a client
	}
	s.server = peer
	if s.board.replyPort != 0 {
		s.server = netip.AddrPortFrom(peer.Addr(), s.board.replyPort)
	}
	s.board.obey(frame)
}

// send is the only way out of the socket. The board never learns of a loss.
func (s *Simulator) send(frame iac500.Frame) {
	server := s.server
	if !server.IsValid() {
		return
	}
	fate := s.network.carry(frame)
	s.observe(Traffic{Sent: true, Peer: server, Frame: fate.frame, Mishap: fate.mishap()})
	deliver := func() {
		for range fate.copies {
			_, _ = s.socket.WriteToUDPAddrPort(fate.frame, server)
		}
	}
	if fate.delay > 0 {
		time.AfterFunc(fate.delay, deliver)
	} else {
		deliver()
	}
}

func (s *Simulator) observe(traffic Traffic) {
	if s.config.Observe != nil {
		s.config.Observe(traffic)
	}
}
