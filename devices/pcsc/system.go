package pcsc

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"farescope/devices/pcsc/internal/winscard"
)

const (
	// longestWait bounds one blocking wait. Not every service announces a new
	// reader, so the list is fetched again this often.
	longestWait = 2 * time.Second
	// shortPause separates retries, and waits that ended for no change of ours.
	shortPause = 50 * time.Millisecond
)

// System is this computer's PC/SC service. Nothing is loaded before it is used.
func System() Service { return &system{establish: winscard.Establish} }

// system makes a PC/SC context for each job. So a wait never blocks a read,
// and no context outlives a service that restarts.
type system struct {
	establish func() (winscard.Context, error)

	connected, disconnected atomic.Int64 // counts of our own connections
}

func (*system) Name() string { return winscard.Backend }

func (s *system) Readers() ([]Reader, error) {
	service, err := s.establish()
	if err != nil {
		return nil, translate(err)
	}
	defer func() { _ = service.Release() }()
	readers, _, err := s.look(service)
	if err == nil && len(readers) == 0 {
		return nil, ErrNoReader
	}
	return readers, translate(err)
}

func (s *system) look(service winscard.Context) ([]Reader, []winscard.ReaderState, error) {
	endedBefore := s.disconnected.Load()
	states, err := readerStates(service)
	if err != nil {
		return nil, nil, err
	}
	// A service may show a transaction as exclusive use. Our own must not look
	// like another program's, or its end would prompt another read, for ever.
	ours := s.connected.Load() > endedBefore
	readers := make([]Reader, len(states))
	for i, state := range states {
		flags := state.Event
		readers[i] = Reader{
			Name: state.Name, HasCard: flags.Has(winscard.Present),
			InUse: flags.Has(winscard.Exclusive) && !ours, Events: flags.Events(),
		}
		if flags.Has(winscard.Present) && !flags.Has(winscard.Mute) {
			readers[i].ATR = state.ATR
		}
	}
	return readers, states, nil
}

// readerStates gives the present states, ready to be waited on.
func readerStates(service winscard.Context) ([]winscard.ReaderState, error) {
	states, err := listStates(service)
	if errors.Is(err, winscard.UnknownReader) { // unplugged between the two calls
		states, err = listStates(service)
	}
	return slices.DeleteFunc(states, func(s winscard.ReaderState) bool { return s.Event.Has(winscard.Unknown) }), err
}

func listStates(service winscard.Context) ([]winscard.ReaderState, error) {
	names, err := service.ListReaders()
	if err != nil && !errors.Is(err, winscard.NoReaders) {
		return nil, err
	}
	if len(names) == 0 {
		return nil, nil
	}
	states := make([]winscard.ReaderState, len(names))
	for i, name := range names {
		states[i].Name = name
	}
	if err := service.GetStatusChange(states, 0); err != nil {
		return nil, err
	}
	for i := range states {
		states[i].Current = states[i].Event &^ winscard.Changed
	}
	return states, nil
}

func (s *system) Wait(ctx context.Context, known []Reader) error {
	service, err := s.establish()
	if err != nil {
		return translate(err)
	}
	defer func() { _ = service.Release() }()
	defer cancelWith(ctx, service)()

	plugs := winscard.ReaderState{Name: winscard.PlugAndPlay}
	for round := 0; ctx.Err() == nil; round++ {
		readers, states, err := s.look(service)
		if err != nil {
			return translate(err)
		}
		if !slices.EqualFunc(readers, known, Reader.Equal) {
			return nil
		}
		if round > 0 {
			pause(ctx, shortPause)
		}
		if err := block(ctx, service, states, &plugs); err != nil && ctx.Err() == nil {
			return translate(err)
		}
	}
	return ctx.Err()
}

// block sleeps in the service until something happens to a reader, or longestWait.
func block(ctx context.Context, service winscard.Context, states []winscard.ReaderState, plugs *winscard.ReaderState) error {
	announcesReaders := !plugs.Event.Has(winscard.Unknown)
	if announcesReaders {
		states = append(states, *plugs)
	} else if len(states) == 0 {
		pause(ctx, longestWait)
		return nil
	}
	err := service.GetStatusChange(states, longestWait)
	switch {
	case errors.Is(err, winscard.Timeout):
		return nil
	case err == nil && announcesReaders:
		plugs.Event = states[len(states)-1].Event
		plugs.Current = plugs.Event &^ winscard.Changed
	}
	return err
}

// cancelWith interrupts the service's waits once ctx ends, until stop is called.
func cancelWith(ctx context.Context, service winscard.Context) (stop func()) {
	needed, finish := context.WithCancel(context.Background())
	finished := make(chan struct{})
	prevent := context.AfterFunc(ctx, func() {
		defer close(finished)
		// A Cancel that comes just before a wait is lost, so it is repeated.
		for again := true; again; again = pause(needed, shortPause) {
			_ = service.Cancel()
		}
	})
	return func() {
		finish()
		if !prevent() {
			<-finished
		}
	}
}
