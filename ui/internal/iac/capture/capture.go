// Package capture finds IAC-500 frames in text logs and in pcap and pcapng files.
// Its errors complete a sentence that begins with the file's name.
package capture

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

// Frame is a frame and its place in a file.
type Frame struct {
	Bytes  iac500.Frame
	Sent   bool  // to the controller
	Offset int64 // in a capture; in a log, of its line in the text

	Line int // in a log

	// In a capture.
	Packet     int // from 1, as Wireshark counts
	Time       time.Time
	Controller netip.AddrPort
}

// Place says where the frame is.
func (f Frame) Place() string {
	if f.Line > 0 {
		return fmt.Sprintf("line %d", f.Line)
	}
	return fmt.Sprintf("packet %d", f.Packet)
}

// Remark is about something in the file that gave no frame.
type Remark struct {
	Severity decoders.Severity // a warning if a frame may have been missed
	Message  string
	Line     int
}

// Unread counts the remarks that say a frame may have been missed.
func Unread(remarks []Remark) (count int) {
	for _, remark := range remarks {
		if remark.Severity == decoders.Warning {
			count++
		}
	}
	return count
}

// Content is what a file holds. It has at least one frame.
type Content struct {
	Frames  []Frame
	Remarks []Remark
}

func (c *Content) remark(severity decoders.Severity, line int, format string, args ...any) {
	c.Remarks = append(c.Remarks, Remark{severity, fmt.Sprintf(format, args...), line})
}

// Read finds the frames. In a capture they are the UDP datagrams that look like
// frames, and all those on some ports, however damaged.
func Read(data []byte, ports []uint16) (Content, error) {
	if isPcap(data) || isPcapng(data) {
		return readPackets(data, ports)
	}
	switch text, isText := logText(data); {
	case isText:
		return readLog(text)
	case iac500.Frame(data).Intact():
		return Content{Frames: []Frame{{Bytes: data, Sent: iac500.Frame(data).IsCommand(), Packet: 1}}}, nil
	default:
		return Content{}, errors.New("is neither text nor a pcap or pcapng capture; give frames in hex, or unpack the capture if it is compressed")
	}
}

// Recognises judges by a file's first bytes: a capture, or text with a frame in it.
func Recognises(head []byte) bool {
	if isPcap(head) || isPcapng(head) {
		return true
	}
	text, isText := logText(head)
	if !isText {
		return false
	}
	content, _ := readLog(text)
	for _, frame := range content.Frames {
		if beginsFrame(frame.Bytes) && frame.Bytes.Function().Message().Known() {
			return true
		}
	}
	return false
}

// IsTraffic tells text that can only be explained from one that may be meant for
// sending: it holds a whole response, or more than one frame.
func IsTraffic(data []byte) bool {
	content, _ := Read(data, nil)
	frames := slices.DeleteFunc(content.Frames, func(frame Frame) bool { return !beginsFrame(frame.Bytes) })
	return len(frames) > 1 || (len(frames) == 1 && !frames[0].Sent && frames[0].Bytes.HasFunction())
}

func beginsFrame(data iac500.Frame) bool {
	return data.IsCommand() || (len(data) >= 2 && data[0] == 0x5A && data[1] == 0xA5)
}
