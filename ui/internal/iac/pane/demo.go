package pane

import (
	"errors"
	"net/netip"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/devices/simulator"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// demo is the simulated controller behind the demo's pane.
type demo struct{ simulator *simulator.Simulator }

// NewDemo makes the pane on a simulator of its own. Both take free ports on
// loopback, so any number of demos can run at once.
func NewDemo(host *tui.Host) (*Pane, error) {
	loopback := netip.AddrFrom4([4]byte{127, 0, 0, 1})
	running, err := simulator.Start(simulator.Config{Address: netip.AddrPortFrom(loopback, 0)})
	if err != nil {
		return nil, err
	}
	p := New(host)
	p.demo = &demo{running}
	p.route.Host, p.route.Port = loopback.String(), running.Address().Port()
	p.route.Bind, p.route.ReplyPort = loopback.String(), 0
	p.log.host = p.route.Host
	return p, nil
}

// start listens as the controller's server would, and lets two people try the gate.
func (d *demo) start(link *link, route settings.IAC) tea.Cmd {
	const entryCompleted, notRegistered = 0x01, 0x0F
	return func() tea.Msg {
		client, err := link.open(route)
		if err == nil {
			d.simulator.ReportTo(client.Address())
			err = errors.Join(d.simulator.Raise("100179", entryCompleted), d.simulator.Raise("200345", notRegistered))
		}
		if err != nil {
			return outcomeMsg{link: link, err: err}
		}
		return nil
	}
}
