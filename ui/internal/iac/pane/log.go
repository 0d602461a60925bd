package pane

import (
	"fmt"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/tui"
)

// logView is the log as it stood at the last message, for the Inspector.
type logView struct {
	datagrams []controller.Datagram
	dropped   int
	host      string // rows name any other peer
}

func (l *logView) Len() int { return len(l.datagrams) }

func (l *logView) Row(index int) tui.Row {
	datagram := l.datagrams[index]
	return tui.Row{Line: iac.LogLine(datagram, l.host), Problem: !datagram.Frame.Intact() || datagram.Frame.Failed()}
}

func (l *logView) Item(index int) tui.Item {
	datagram := l.datagrams[index]
	report := iac500.Decode(datagram.Frame)
	item := tui.Item{Title: "Received from " + datagram.Peer.String(), Fields: report.Fields, Bytes: report.Bytes}
	if datagram.Sent {
		item.Title = "Sent to " + datagram.Peer.String()
	} else if datagram.Match != iac500.Unrelated {
		item.Title = fmt.Sprintf("Answer from %s after %s", datagram.Peer, iac.Milliseconds(datagram.RoundTrip))
	}
	if len(report.Findings) == 0 {
		// Starting here scrolls the envelope away and the data into a short view.
		item.Select = decoders.Find(report.Fields, "checksum").Span
	}
	return item
}
