package pane

import (
	"errors"
	"net/netip"
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/simulator"
	"farescope/fixtures"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// demo is the simulated controller behind the demo's pane.
type demo struct {
	simulator *simulator.Simulator
	face      atomic.Pointer[simulator.Face]
}

// The demo's gate resends slowly, so that its log stays readable.
const demoSetup = `
	resend-interval time=60s
	power-on-text text="FARESCOPE DEMO"
	keypad mode=online digits=8 facility=0
	monitor-inputs inputs=all
	add-card card=100179 saturday=yes sunday=yes holiday=yes
	add-card card=100200 blocked=yes`

// NewDemo makes the pane on a simulator of its own, and writes sample files to a
// folder. Both ends take free ports on loopback, so any number of demos can run at once.
func NewDemo(host *tui.Host, folder string) (*Pane, error) {
	if err := input.WriteSamples(folder, map[string][]byte{
		"gate.pcap": fixtures.GateCapture(), "gate-log.txt": fixtures.GateLog(), "gate-setup.txt": fixtures.GateScript(), "gate-cards.csv": fixtures.GateCards(),
	}); err != nil {
		return nil, err
	}
	setup, err := iac.ParseScript("the demo's setup", []byte(demoSetup), host.Now())
	if err != nil {
		return nil, err
	}
	p, loopback := New(host), netip.AddrFrom4([4]byte{127, 0, 0, 1})
	p.demo, p.folder = new(demo), folder
	if err := p.demo.start(loopback, setup.Frames(), p.signal); err != nil {
		return nil, err
	}
	chosen := p.chosen
	chosen.Host, chosen.Port, chosen.Bind, chosen.ReplyPort = loopback.String(), p.demo.simulator.Address().Port(), loopback.String(), 0
	p.choose(chosen)
	return p, nil
}

func (d *demo) start(address netip.Addr, setup []iac500.Frame, changed func()) (err error) {
	d.simulator, err = simulator.Start(simulator.Config{Address: netip.AddrPortFrom(address, 0), Setup: setup,
		Show: func(face simulator.Face) { d.face.Store(&face); changed() }})
	return err
}

// startDemo listens as the controller's server would, and lets two people try the gate.
func (p *Pane) startDemo() tea.Cmd {
	route, _ := iac.Resolve(p.chosen)
	gate := p.demo.simulator
	p.listening = true
	return p.background(func() func() tea.Cmd {
		client, err := p.link.Open(route.Local)
		if err == nil {
			gate.ReportTo(client.Address())
			err = errors.Join(gate.Present("100179", 1), gate.Present("200345", 1))
		}
		return func() tea.Cmd {
			if err != nil {
				p.live.banner = render.Verdict(decoders.Fail, err.Error())
			}
			return nil
		}
	})
}

func (p *Pane) askAct() {
	p.host.Ask(tui.Prompt{
		Title: "At the simulated gate", Placeholder: "100179",
		Explain: func(_ string, width int) []render.Line {
			return render.Paragraphs(render.Plain, "Give "+iac.GateActs+".", width)
		},
		Accept: func(text string) (tea.Cmd, error) {
			if text == "" {
				text = "100179"
			}
			p.live.inspector.Select(p.live.Len() - 1)
			return p.background(func() func() tea.Cmd {
				err := iac.ActAtGate(p.demo.simulator, text)
				return func() tea.Cmd {
					if err != nil {
						p.host.Notify(render.MarkWarning, err.Error())
					}
					return nil
				}
			}), nil
		},
	})
}
