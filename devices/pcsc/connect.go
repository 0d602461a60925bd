package pcsc

import (
	"context"
	"errors"
	"time"

	"farescope/devices/pcsc/internal/winscard"
)

// busyPatience is how long another program may hold a card before it counts
// as in use. Windows, for one, probes each new card.
const busyPatience = 3 * time.Second

func (s *system) Connect(ctx context.Context, reader string) (Connection, error) {
	patient, cancel := context.WithTimeout(ctx, busyPatience)
	defer cancel()
	type result struct {
		connection Connection
		err        error
	}
	// PC/SC blocks, beyond the reach of Cancel, while another program is in a
	// transaction. So the attempt runs apart, and can be left behind.
	results := make(chan result)
	go func() {
		connection, err := s.connect(patient, reader)
		select {
		case results <- result{connection, err}:
		case <-patient.Done():
			if err == nil {
				_ = connection.Close()
			}
		}
	}()
	select {
	case r := <-results:
		if ctx.Err() == nil || r.err == nil {
			return r.connection, translate(r.err)
		}
	case <-patient.Done():
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, ErrInUse
}

func (s *system) connect(ctx context.Context, reader string) (Connection, error) {
	service, err := s.establish()
	if err != nil {
		return nil, err
	}
	for {
		card, err := s.takeCard(service, reader)
		if err == nil {
			return systemConnection{s, service, card}, nil
		}
		busy := errors.Is(err, winscard.SharingViolation) || errors.Is(err, winscard.ResetCard)
		if !busy || !pause(ctx, shortPause) {
			_ = service.Release()
			return nil, err
		}
	}
}

func (s *system) takeCard(service winscard.Context, reader string) (winscard.Card, error) {
	card, err := service.Connect(reader)
	if err != nil {
		return nil, err
	}
	s.connected.Add(1)
	if err := card.BeginTransaction(); err != nil {
		s.disconnect(card)
		return nil, err
	}
	return card, nil
}

func (s *system) disconnect(card winscard.Card) {
	_ = card.Disconnect()
	s.disconnected.Add(1)
}

// systemConnection is a card inside a transaction.
type systemConnection struct {
	system  *system
	service winscard.Context
	card    winscard.Card
}

func (c systemConnection) Transmit(command []byte) ([]byte, error) {
	// This is the only way to a real card, and it is open to any caller.
	if !isReadingCommand(command) {
		return nil, errNotReading
	}
	answer, err := c.card.Transmit(command)
	return answer, translate(err)
}

func (c systemConnection) Reset() error { return translate(c.card.Reconnect()) }

func (c systemConnection) Close() error {
	// These two fail once the card is gone, and there is then nothing to end.
	_ = c.card.EndTransaction()
	c.system.disconnect(c.card)
	return translate(c.service.Release())
}
