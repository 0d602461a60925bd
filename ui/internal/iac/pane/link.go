package pane

import (
	"context"
	"net"
	"sync"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/devices/controller"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/settings"
)

// link is the pane's side of the network. Commands use it from their own goroutines.
type link struct {
	log     iac.Log
	changed chan struct{} // holds one signal, however many datagrams came
	ctx     context.Context
	stop    context.CancelFunc

	mutex  sync.Mutex
	client *controller.Client
}

// trafficMsg says that a link's log has grown.
type trafficMsg struct{ link *link }

func newLink() *link {
	ctx, stop := context.WithCancel(context.Background())
	return &link{changed: make(chan struct{}, 1), ctx: ctx, stop: stop}
}

// open binds the reply port the first time that it is needed.
func (l *link) open(chosen settings.IAC) (*controller.Client, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.ctx.Err() != nil {
		return nil, net.ErrClosed
	}
	if l.client != nil {
		return l.client, nil
	}
	local, err := iac.Local(chosen.Bind, chosen.ReplyPort)
	if err == nil {
		l.client, err = iac.Listen(local, l.observe)
	}
	return l.client, err
}

func (l *link) observe(datagram controller.Datagram) error {
	l.log.Add(datagram)
	select {
	case l.changed <- struct{}{}:
	default:
	}
	return nil
}

func (l *link) send(chosen settings.IAC, request controller.Request) (controller.Datagram, error) {
	client, err := l.open(chosen)
	if err != nil {
		return controller.Datagram{}, err
	}
	return client.Send(l.ctx, request)
}

func (l *link) awaitTraffic() tea.Msg {
	select {
	case <-l.changed:
		return trafficMsg{l}
	case <-l.ctx.Done():
		return nil
	}
}

func (l *link) close() error {
	l.stop()
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.client == nil {
		return nil
	}
	return l.client.Close()
}
