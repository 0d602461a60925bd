// Package simulator is a stand-in IAC-500 controller on a real UDP socket.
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

// Config says where a simulator listens and replies.
type Config struct {
	Address netip.AddrPort // port 0 takes a free one
	// ReplyPort is where replies go on the sender's address. With 0 they go to
	// the sender's own port, which no real controller does.
	ReplyPort uint16
	// Observe, if set, sees each frame received and sent, one at a time.
	Observe func(sent bool, peer netip.AddrPort, frame iac500.Frame)
}

// Simulator is a running stand-in controller.
type Simulator struct {
	config   Config
	socket   *net.UDPConn
	finished chan struct{}

	mutex  sync.Mutex
	board  board
	server netip.AddrPort // where events go: whoever spoke last
}

// Start binds the command port and answers until Close.
func Start(config Config) (*Simulator, error) {
	socket, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(config.Address))
	if err != nil {
		return nil, fmt.Errorf("the simulator cannot start (%w)", err)
	}
	simulator := &Simulator{config: config, socket: socket, finished: make(chan struct{}), board: board{now: time.Now}}
	go simulator.serve()
	return simulator, nil
}

// Address is where the simulator takes commands.
func (s *Simulator) Address() netip.AddrPort { return s.socket.LocalAddr().(*net.UDPAddr).AddrPort() }

// Close stops the simulator and frees its port.
func (s *Simulator) Close() error {
	err := s.socket.Close()
	<-s.finished
	return err
}

// ReportTo sends events to a server until another one sends a command.
func (s *Simulator) ReportTo(server netip.AddrPort) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.server = server
}

// Raise sends an event (83) for a card, with a status from the manual's table.
// It is lost if there is no server yet.
func (s *Simulator) Raise(card string, status byte) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	event, err := s.board.event(card, status)
	if err == nil && s.server.IsValid() {
		s.send(event)
	}
	return err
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
			s.receive(peer, slices.Clone(buffer[:size]))
		}
	}
}

func (s *Simulator) receive(peer netip.AddrPort, frame iac500.Frame) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.observe(false, peer, frame)
	if !frame.IsCommand() || !frame.Intact() {
		return // the manual does not say; silence is the harder case for a client
	}
	s.server = peer
	if s.config.ReplyPort != 0 {
		s.server = netip.AddrPortFrom(peer.Addr(), s.config.ReplyPort)
	}
	for _, reply := range s.board.obey(frame) {
		s.send(reply)
	}
}

// send is the only way out of the socket. Like the board, it never learns of a loss.
func (s *Simulator) send(frame iac500.Frame) {
	s.observe(true, s.server, frame)
	_, _ = s.socket.WriteToUDPAddrPort(frame, s.server)
}

func (s *Simulator) observe(sent bool, peer netip.AddrPort, frame iac500.Frame) {
	if s.config.Observe != nil {
		s.config.Observe(sent, peer, frame)
	}
}
