//go:build windows || (darwin && cgo) || (linux && cgo && scard)

package winscard

import (
	"errors"
	"time"

	"github.com/ebfe/scard"
)

// Backend names the way that this build reaches PC/SC.
const Backend = "ebfe/scard"

// Establish connects to the PC/SC service.
func Establish() (Context, error) {
	context, err := scard.EstablishContext()
	if err != nil {
		return nil, asCode(err)
	}
	return scardContext{context}, nil
}

func asCode(err error) error {
	if code, ok := errors.AsType[scard.Error](err); ok {
		return Code(code)
	}
	return err
}

type scardContext struct{ context *scard.Context }

func (c scardContext) Cancel() error  { return asCode(c.context.Cancel()) }
func (c scardContext) Release() error { return asCode(c.context.Release()) }

func (c scardContext) ListReaders() (names []string, err error) {
	// scard panics when the service gives an empty list and no error.
	defer func() {
		if recover() != nil {
			names, err = nil, NoReaders
		}
	}()
	names, err = c.context.ListReaders()
	return names, asCode(err)
}

func (c scardContext) GetStatusChange(states []ReaderState, timeout time.Duration) error {
	asked := make([]scard.ReaderState, len(states))
	for i, state := range states {
		asked[i] = scard.ReaderState{Reader: state.Name, CurrentState: scard.StateFlag(state.Current)}
	}
	if err := c.context.GetStatusChange(asked, timeout); err != nil {
		return asCode(err)
	}
	for i, answer := range asked {
		states[i].Event, states[i].ATR = Flags(answer.EventState), answer.Atr
	}
	return nil
}

func (c scardContext) Connect(reader string) (Card, error) {
	card, err := c.context.Connect(reader, scard.ShareShared, scard.ProtocolAny)
	if err != nil {
		return nil, asCode(err)
	}
	return scardCard{card}, nil
}

type scardCard struct{ card *scard.Card }

func (c scardCard) BeginTransaction() error { return asCode(c.card.BeginTransaction()) }
func (c scardCard) EndTransaction() error   { return asCode(c.card.EndTransaction(scard.LeaveCard)) }
func (c scardCard) Disconnect() error       { return asCode(c.card.Disconnect(scard.LeaveCard)) }

func (c scardCard) Reconnect() error {
	return asCode(c.card.Reconnect(scard.ShareShared, scard.ProtocolAny, scard.ResetCard))
}

func (c scardCard) Transmit(command []byte) ([]byte, error) {
	// scard panics on any other protocol.
	if protocol := c.card.ActiveProtocol(); protocol != scard.ProtocolT0 && protocol != scard.ProtocolT1 {
		return nil, Code(scard.ErrProtoMismatch)
	}
	answer, err := c.card.Transmit(command)
	return answer, asCode(err)
}
