package capture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket/pcapgo"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/ui/internal/render"
)

func isPcapng(data []byte) bool { return bytes.HasPrefix(data, []byte{0x0A, 0x0D, 0x0D, 0x0A}) }

// isPcap allows either byte order, and times in microseconds or nanoseconds.
func isPcap(data []byte) bool {
	return slices.ContainsFunc([]string{"\xA1\xB2\xC3\xD4", "\xD4\xC3\xB2\xA1", "\xA1\xB2\x3C\x4D", "\x4D\x3C\xB2\xA1"},
		func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) })
}

type packet struct {
	data []byte
	time time.Time
	link int
}

// openPackets gives a function that reads each packet in turn.
func openPackets(data []byte) (func() (packet, error), error) {
	if isPcap(data) {
		reader, err := pcapgo.NewReader(bytes.NewReader(data))
		return func() (packet, error) {
			data, info, err := reader.ReadPacketData()
			return packet{data, info.Timestamp, int(reader.LinkType())}, err
		}, err
	}
	reader, err := pcapgo.NewNgReader(bytes.NewReader(data), pcapgo.NgReaderOptions{WantMixedLinkType: true, SkipUnknownVersion: true})
	return func() (packet, error) {
		data, info, err := reader.ReadPacketData()
		if err != nil {
			return packet{}, err
		}
		source, err := reader.Interface(info.InterfaceIndex)
		return packet{data, info.Timestamp, int(source.LinkType)}, err
	}, err
}

// eachPacket stops at the first damage, on some of which pcapgo panics.
func eachPacket(data []byte, visit func(packet)) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("a block is malformed")
		}
	}()
	next, err := openPackets(data)
	for err == nil {
		var p packet
		if p, err = next(); err == nil {
			visit(p)
		} else if errors.Is(err, io.EOF) && len(p.data) == 0 {
			return nil
		}
	}
	return err
}

func readPackets(data []byte, ports []uint16) (Content, error) {
	var content Content
	var count, others, unreadable, position int
	err := eachPacket(data, func(p packet) {
		count++
		position += max(0, bytes.Index(data[position:], p.data)) + len(p.data)
		udp, err := datagramIn(p)
		switch {
		case errors.Is(err, errUnknownLink):
			unreadable++
		case err != nil || !udp.concerns(ports):
			others++
		case udp.partial:
			content.remark(decoders.Warning, 0, "Packet %d holds only part of its datagram; it was fragmented, or the capture's snap length is too short", count)
		default:
			content.Frames = append(content.Frames, udp.frame(ports, count, p.time, position-len(p.data)))
		}
	})
	if unreadable > 0 {
		content.remark(decoders.Warning, 0, "Not read: %s on a kind of link other than Ethernet, Linux cooked, loopback or raw IP", render.Count(unreadable, "packet"))
	}
	if err != nil {
		content.remark(decoders.Warning, 0, "The capture is cut short or damaged after packet %d (%v)", count, err)
	}
	switch {
	case len(content.Frames) == 0 && len(content.Remarks) > 0:
		return content, fmt.Errorf("holds no frame that can be read. %s; capture it again", content.Remarks[0].Message)
	case len(content.Frames) == 0:
		return content, fmt.Errorf("holds %s but no IAC-500 frame; capture UDP on the controller's network", render.Count(count, "packet"))
	case others > 0:
		content.remark(decoders.Info, 0, "Passed over: %s of other traffic", render.Count(others, "packet"))
	}
	return content, nil
}

// datagram is UDP over IPv4, which is all that a controller speaks.
type datagram struct {
	from, to netip.AddrPort
	payload  iac500.Frame
	offset   int // of the payload in the packet
	partial  bool
}

func (d datagram) concerns(ports []uint16) bool {
	onPort := func(port uint16) bool { return port != 0 && (port == d.from.Port() || port == d.to.Port()) }
	return slices.ContainsFunc(ports, onPort) || d.payload.IsCommand() || (beginsFrame(d.payload) && d.payload.Function().Message().IsResponse())
}

// frame tells the direction by the bytes, and failing that by the command port, which comes first.
func (d datagram) frame(ports []uint16, number int, at time.Time, packetOffset int) Frame {
	frame := Frame{Bytes: d.payload, Packet: number, Time: at.Local(), Controller: d.from, Offset: int64(packetOffset + d.offset)}
	if d.payload.IsCommand() || (!beginsFrame(d.payload) && len(ports) > 0 && d.to.Port() == ports[0]) {
		frame.Sent, frame.Controller = true, d.to
	}
	return frame
}

var errUnknownLink, errNotUDP = errors.New("unknown link type"), errors.New("not UDP over IPv4")

// networkAt gives where IPv4 starts in a packet. The numbers are tcpdump.org's link types.
func networkAt(p packet) (int, error) {
	const ipv4, vlan, outerVLAN = 0x0800, 0x8100, 0x88A8
	word := func(at int) uint16 {
		if at+2 > len(p.data) {
			return 0
		}
		return binary.BigEndian.Uint16(p.data[at:])
	}
	var typeAt, start int
	switch p.link {
	case 0, 108: // loopback
		return 4, nil
	case 12, 14, 101, 228: // raw IP
		return 0, nil
	case 1: // Ethernet
		typeAt, start = 12, 14
	case 113: // Linux cooked
		typeAt, start = 14, 16
	case 276: // Linux cooked, version 2
		typeAt, start = 0, 20
	default:
		return 0, errUnknownLink
	}
	for word(typeAt) == vlan || word(typeAt) == outerVLAN {
		typeAt, start = start+2, start+4
	}
	if word(typeAt) != ipv4 {
		return 0, errNotUDP
	}
	return start, nil
}

func datagramIn(p packet) (datagram, error) {
	const leastIPHeader, udpHeader, udpProtocol, fragmentOffset = 20, 8, 17, 0x1FFF
	start, err := networkAt(p)
	if err != nil {
		return datagram{}, err
	}
	ip := p.data[min(start, len(p.data)):]
	if len(ip) < leastIPHeader || ip[0]>>4 != 4 || ip[9] != udpProtocol || binary.BigEndian.Uint16(ip[6:])&fragmentOffset != 0 {
		return datagram{}, errNotUDP
	}
	ipHeader := int(ip[0]&0x0F) * 4
	if ipHeader < leastIPHeader || len(ip) < ipHeader+udpHeader {
		return datagram{}, errNotUDP
	}
	udp := ip[ipHeader:]
	end := func(addressAt, portAt int) netip.AddrPort {
		return netip.AddrPortFrom(netip.AddrFrom4([4]byte(ip[addressAt:])), binary.BigEndian.Uint16(udp[portAt:]))
	}
	// The stated length leaves out Ethernet's padding, which would pass for a trailer.
	length := max(udpHeader, int(binary.BigEndian.Uint16(udp[4:])))
	return datagram{from: end(12, 0), to: end(16, 2), payload: udp[udpHeader:min(length, len(udp))],
		offset: start + ipHeader + udpHeader, partial: length > len(udp)}, nil
}
